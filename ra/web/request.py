"""The class of the web server's requests."""

import string
from typing import Any

from django.core.handlers.wsgi import WSGIRequest


class Request(WSGIRequest):
    """Keeps the charset of a body from garbling the query string, or from failing the request.

    Django reads both with any codec that Content-Type names, even `hex` or `utf-16`, and does so
    before any middleware. The header itself is left for the readers of uploads.
    """

    def __setattr__(self, name: str, value: Any) -> None:
        if name != "encoding" or value is None or _extends_ascii(value):
            super().__setattr__(name, value)


def _extends_ascii(charset: str) -> bool:
    try:
        return string.printable.encode().decode(charset, "replace") == string.printable
    except (LookupError, ValueError):
        return False
