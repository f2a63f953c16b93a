"""Serves the OpenAPI description, the page that shows it, and our XSDs."""

from typing import Any, NamedTuple

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiJsonRenderer2, OpenApiYamlRenderer
from drf_spectacular.views import SpectacularAPIView

from ra.web.api import wants_json
from ra.web.cors import allow_any_site, public_read
from ra.web.openapi import reference
from schemas.kernel.validation import XSD_FOLDER

# No schema of ours has a longer name, and the file system refuses a very long one.
_LONGEST_XSD_NAME = 40


class _PlainRoute(NamedTuple):
    """A GET route whose view is not DRF's, so that drf-spectacular does not find it."""

    path: str
    summary: str
    query_parameters: tuple[str, ...] = ()
    media_type: str = "application/json"


_PLAIN_ROUTES = (
    _PlainRoute(
        "/metadata/{doi}",
        "A DOI's metadata in the negotiated format",
        ("format", "style", "locale"),
        "*/*",
    ),
    _PlainRoute("/api/handles/{doi}", "A DOI's handle values", ("type", "index")),
    _PlainRoute("/doiRA/{doi}", "Whether names, with commas between, are this agency's"),
    _PlainRoute("/api/dictionary", "The data dictionary, as JSON or Turtle", ("list", "format")),
)


class Description(SpectacularAPIView):
    """The OpenAPI description, as JSON or YAML, which a script on any site may read."""

    renderer_classes = [OpenApiJsonRenderer2, OpenApiJsonRenderer, OpenApiYamlRenderer]

    def finalize_response(self, request: Any, response: Any, *args: Any, **kwargs: Any) -> Any:
        allow_any_site(request, response)
        return super().finalize_response(request, response, *args, **kwargs)


class BasicScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    """Describes HTTP Basic to drf-spectacular, which finds this class once it is imported."""

    target_class = "ra.members.authentication.Basic"
    name = "basic"

    def get_security_definition(self, auto_schema: Any) -> dict[str, Any]:
        return {
            "type": "http",
            "scheme": "basic",
            "description": "A login, with its password or an API key",
        }


def add_other_routes(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """Add the plain Django routes to the description, and an error response to every operation.

    This is a postprocessing hook of drf-spectacular.
    """
    for route in _PLAIN_ROUTES:
        result["paths"][route.path] = {"get": _operation(route)}
    for operations in result["paths"].values():
        for operation in operations.values():
            operation["responses"]["default"] = {
                "description": "A refusal, which says what to change"
            }
    return result


def _operation(route: _PlainRoute) -> dict[str, Any]:
    parameters: list[dict[str, Any]] = [
        {"name": name, "in": "query"} for name in route.query_parameters
    ]
    if "{doi}" in route.path:
        parameters.append({"name": "doi", "in": "path", "required": True})
    return {
        "operationId": "_".join(part for part in route.path.split("/") if part.isalpha()),
        "summary": route.summary,
        "tags": ["api"],
        "parameters": [{**parameter, "schema": {"type": "string"}} for parameter in parameters],
        "responses": {"200": {"description": route.summary, "content": {route.media_type: {}}}},
    }


@public_read
def docs(request: HttpRequest) -> HttpResponse:
    """Show the API's page, or answer with the description itself if JSON is asked for.

    A form on the page cannot put a value in a path, so it comes here with `try`, and is sent on.
    """
    if "try" in request.GET:
        operation = reference.read_operation(request.GET["try"])
        if operation is None:
            raise Http404
        return HttpResponseRedirect(operation.address(request.GET))
    if wants_json(request):
        return Description.as_view()(request)
    if "console" in request.GET:
        return render(request, "api_console.html")
    return render(request, "api_docs.html", {"sections": reference.sections()})


@public_read
def xsd(request: HttpRequest, name: str) -> HttpResponse:
    """Answer with one of our own XML schemas."""
    file = XSD_FOLDER / f"{name[:_LONGEST_XSD_NAME]}.xsd"
    if not file.exists():
        raise Http404
    return HttpResponse(file.read_bytes(), "application/xml")
