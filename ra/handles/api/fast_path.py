"""Answers the ordinary `GET /api/handles/{doi}` with one prepared statement, and no Django at all.

Even a request and a response object would halve its speed. Whatever is not ordinary, or goes wrong,
is left to `reads.read`, which gives the same answers from the same functions.
"""

import json
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIEnvironment

import msgspec
from django.db import DEFAULT_DB_ALIAS

from ra.db.prepared import Statement
from ra.handles import records
from ra.handles.api import reads
from ra.handles.values import Values
from ra.web import caching
from ra.web.server import direct

_ROUTE = "/api/handles/"
_START = f"{_ROUTE}10."
_JSON = "application/json"
_HEADERS = [
    *direct.headers_of_middleware().items(),
    ("Content-Type", _JSON),
    ("Access-Control-Allow-Origin", "*"),
    ("Cache-Control", caching.FOR_ANYONE),
]
# Withdrawal and profiles change the values as they are read.
_STORED = Statement("""
    SELECT "values" FROM handles_handle WHERE key = %(key)s AND withdrawal = '' AND profiles = '{}'
""")
_decode_values = msgspec.json.Decoder(Values).decode


def read(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes] | None:
    """Answer an ordinary request for a DOI's values, or return None to leave it to the view."""
    path: str = environ["PATH_INFO"]
    if not path.startswith(_START) or environ.get("QUERY_STRING"):
        return None
    if "HTTP_IF_NONE_MATCH" in environ or not direct.is_ordinary(environ):
        return None
    # WSGI gives the path's bytes as Latin-1, and the `upper` of bytes folds a to z only.
    name = path[len(_ROUTE) :].encode("latin-1")
    rows = _STORED.try_prepared(DEFAULT_DB_ALIAS, [name.upper()])
    if not rows:
        return None
    values = records.public_among(_decode_values(rows[0][0]))
    body = json.dumps(reads.document(name.decode(), values)).encode()
    tag = caching.tag_of(_JSON, body)
    start_response("200 OK", [*_HEADERS, ("ETag", tag), ("Content-Length", str(len(body)))])
    return [body]
