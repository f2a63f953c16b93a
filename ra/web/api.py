"""What the HTTP interfaces share: errors in words, and the choice between JSON and the rest."""

from collections.abc import Iterable, Mapping
from tempfile import SpooledTemporaryFile
from typing import Any

from django.http import FileResponse, Http404, HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.utils.http import content_disposition_header
from rest_framework.exceptions import APIException
from rest_framework.negotiation import BaseContentNegotiation
from rest_framework.views import APIView

from ra.web.cors import allow_any_site

PLAIN_TEXT = "text/plain; charset=utf-8"

_IN_MEMORY_BYTES = 2_000_000
_BLOCK_BYTES = 256 * 1024


class ProblemError(APIException):
    """A refusal of the request itself, with a stable code and a sentence on what to change."""

    def __init__(
        self, status: int, code: str, message: str, headers: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(message, code)
        self.status_code = status
        self.code = code
        self.message = message
        self.headers = dict(headers or {})


class AnyAccept(BaseContentNegotiation):
    """Content negotiation that ignores Accept, for views that choose their own format."""

    def select_parser(self, request: Any, parsers: Iterable[Any]) -> Any:
        return next(iter(parsers), None)

    def select_renderer(
        self, request: Any, renderers: Iterable[Any], format_suffix: Any = None
    ) -> Any:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type


# A view with no docstring of its own shows this one in the OpenAPI description.
class PublicView(APIView):
    """JSON that anyone may read, from any site."""

    content_negotiation_class = AnyAccept

    def finalize_response(self, request: Any, response: Any, *args: Any, **kwargs: Any) -> Any:
        allow_any_site(request, response)
        return super().finalize_response(request, response, *args, **kwargs)


def wants_json(request: HttpRequest) -> bool:
    """Return whether the caller asks for JSON, by `?format=json` or by Accept."""
    if request.GET.get("format") == "json":
        return True
    offered = ["application/xml", "text/plain", "application/json"]
    return request.get_preferred_type(offered) == "application/json"


def problem(
    request: HttpRequest,
    status: int,
    code: str,
    message: str,
    headers: Mapping[str, str] | None = None,
) -> HttpResponse:
    """Return an error response: JSON under /api/ or if the caller wants it, and otherwise text."""
    if request.path.startswith("/api/") or wants_json(request):
        return JsonResponse({"code": code, "detail": message}, status=status, headers=headers)
    return HttpResponse(message + "\n", PLAIN_TEXT, status, headers=headers)


def handle_exception(error: Exception, context: dict[str, Any]) -> HttpResponse | None:
    """Return the `problem` response for an API view's error, or None if the error is our fault.

    This is DRF's EXCEPTION_HANDLER.
    """
    request = context["request"]
    if isinstance(error, ProblemError):
        return problem(request, error.status_code, error.code, error.message, error.headers)
    if isinstance(error, Http404):
        return problem(request, 404, "not-found", str(error) or "There is nothing here.")
    if not isinstance(error, APIException):
        return None
    wait = getattr(error, "wait", None)
    headers = {"Retry-After": str(wait)} if wait else {}
    code = error.default_code.replace("_", "-")
    return problem(request, error.status_code, code, _detail_text(error.detail), headers)


def spooled_response(
    pieces: Iterable[str | bytes], content_type: str, status: int = 200
) -> HttpResponseBase:
    """Return a response with these pieces as its body, which waits on disk if it is large.

    So it holds neither much memory nor a database connection while it is sent.
    """
    spool = SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115  # The response closes it.
    for piece in pieces:
        spool.write(piece.encode() if isinstance(piece, str) else piece)
    size = spool.tell()
    spool.seek(0)
    if size > _IN_MEMORY_BYTES:
        response = FileResponse(spool, content_type=content_type, status=status)
        response.block_size = _BLOCK_BYTES
        return response
    with spool:
        return HttpResponse(spool.read(), content_type, status)


def download(name: str, pieces: Iterable[str | bytes], content_type: str) -> HttpResponseBase:
    """Return a `spooled_response` that a browser saves as a file of this name."""
    response = spooled_response(pieces, content_type)
    response["Content-Disposition"] = content_disposition_header(True, name) or "attachment"
    return response


def _detail_text(detail: Any) -> str:
    """Return DRF's nested error details as one text."""
    if isinstance(detail, dict):
        return " ".join(f"{name}: {_detail_text(value)}" for name, value in detail.items())
    if isinstance(detail, list):
        return " ".join(map(_detail_text, detail))
    return str(detail)
