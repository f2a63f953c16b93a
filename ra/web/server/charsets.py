"""Keeps a bad `charset` in Content-Type from garbling the query string or failing the request."""

from wsgiref.types import WSGIEnvironment

from django.utils.http import parse_header_parameters

from schemas.text.encoding import text_codec


def drop_unusable_charset(environ: WSGIEnvironment | None = None, **_: object) -> None:
    """Remove a Content-Type's charset unless it names a character set that extends ASCII.

    Django decodes the query string with any codec that is named, even `hex`. It does so as it
    builds the request, which is too early for a middleware, so this receives `request_started`.
    """
    if environ is None or ";" not in environ.get("CONTENT_TYPE", ""):
        return
    stated = environ["CONTENT_TYPE"]
    try:
        parameters = parse_header_parameters(stated)[1]
    except (LookupError, ValueError):
        parameters = {}  # A parameter in RFC 2231's form names such a codec.
    else:
        if "charset" not in parameters or text_codec(parameters["charset"]):
            return
    environ["CONTENT_TYPE"] = stated.partition(";")[0]
    if boundary := parameters.get("boundary"):
        environ["CONTENT_TYPE"] += f'; boundary="{boundary}"'
