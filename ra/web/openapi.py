"""The OpenAPI description, its page, and our XSDs."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiJsonRenderer2, OpenApiYamlRenderer
from drf_spectacular.views import SpectacularAPIView

from ra.web.api import wants_json
from ra.web.cors import allow_any_site, public_read
from schemas.kernel.validation import XSD_FOLDER

# The routes that are plain Django views, by their path, summary, query parameters and media type.
_OTHER_ROUTES = (
    (
        "/metadata/{doi}",
        "A DOI's metadata in the negotiated format",
        ("format", "style", "locale"),
        "*/*",
    ),
    ("/api/handles/{doi}", "A DOI's handle values", ("type", "index"), "application/json"),
    (
        "/doiRA/{doi}",
        "Whether names, with commas between, are this agency's",
        (),
        "application/json",
    ),
    (
        "/api/dictionary",
        "The data dictionary, as JSON or Turtle",
        ("list", "format"),
        "application/json",
    ),
)


class Description(SpectacularAPIView):
    renderer_classes = [OpenApiJsonRenderer2, OpenApiJsonRenderer, OpenApiYamlRenderer]

    def finalize_response(self, request: Any, response: Any, *args: Any, **kwargs: Any) -> Any:
        allow_any_site(request, response)
        return super().finalize_response(request, response, *args, **kwargs)


class BasicScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = "ra.members.authentication.Basic"
    name = "basic"

    def get_security_definition(self, auto_schema: Any) -> dict[str, Any]:
        return {
            "type": "http",
            "scheme": "basic",
            "description": "A login, with its password or an API key",
        }


def add_other_routes(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    for path, summary, names, media_type in _OTHER_ROUTES:
        parameters: list[dict[str, Any]] = [{"name": name, "in": "query"} for name in names]
        parameters += [{"name": "doi", "in": "path", "required": True}] if "{doi}" in path else []
        operation = {
            "operationId": "_".join(part for part in path.split("/") if part.isalpha()),
            "summary": summary,
            "tags": ["api"],
            "parameters": [{**parameter, "schema": {"type": "string"}} for parameter in parameters],
            "responses": {"200": {"description": summary, "content": {media_type: {}}}},
        }
        result["paths"][path] = {"get": operation}
    for operations in result["paths"].values():
        for described in operations.values():
            described["responses"]["default"] = {
                "description": "A refusal, which says what to change"
            }
    return result


@public_read
def docs(request: HttpRequest) -> HttpResponse:
    return (
        Description.as_view()(request) if wants_json(request) else render(request, "api_docs.html")
    )


@public_read
def xsd(request: HttpRequest, name: str) -> HttpResponse:
    file = XSD_FOLDER / f"{name[:40]}.xsd"
    if not file.exists():
        raise Http404
    return HttpResponse(file.read_bytes(), "application/xml")
