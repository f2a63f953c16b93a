"""The resolution floor: a bare WSGI function that does one prepared SELECT."""

import os
import threading

import psycopg

_own = threading.local()


def application(environ, start_response):
    if not hasattr(_own, "connection"):
        _own.connection = psycopg.connect(os.environ["FLOOR_DATABASE_URL"], autocommit=True)
    key = environ["PATH_INFO"][1:].encode("latin-1").upper().decode()
    row = _own.connection.execute(
        "SELECT url FROM handles_handle WHERE key = %s", [key], prepare=True
    ).fetchone()
    start_response("302 Found" if row else "404 Not Found", [("Location", row[0])] if row else [])
    return [b""]
