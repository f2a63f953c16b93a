"""Describes DataCite's routes in OpenAPI. Their views are not DRF's, so they are listed here."""

from typing import Any, NamedTuple

from deposits.api.datacite import filters
from deposits.api.datacite.documents import SHAPE_PARAMETERS
from deposits.api.datacite.paging import PAGE_PARAMETERS
from deposits.api.datacite.rest import JSON_API
from deposits.api.datacite.states import Event

_TEXT = {"type": "string"}
_ATTRIBUTES = {
    "type": "object",
    "description": "These, and DataCite's metadata properties, such as titles and creators",
    "properties": {
        "doi": _TEXT,
        "prefix": {**_TEXT, "description": "Without doi, a suffix is generated under it"},
        "event": {**_TEXT, "enum": [event.value for event in Event]},
        "url": _TEXT,
        "contentUrl": {"type": "array", "items": _TEXT},
        "xml": {**_TEXT, "format": "byte", "description": "A DataCite document, in base64"},
    },
}
_DOCUMENT = {
    "type": "object",
    "required": ["data"],
    "properties": {"data": {"type": "object", "properties": {"attributes": _ATTRIBUTES}}},
}
_JSON_BODY = {JSON_API: {"schema": _DOCUMENT}, "application/json": {"schema": _DOCUMENT}}
_XML_BODY = {
    "application/xml": {"example": '<resource xmlns="http://datacite.org/schema/kernel-4">…'}
}
_URL_BODY = {"text/plain": {"schema": _TEXT, "example": "doi=10.5555/a\nurl=https://example.org/a"}}
_MEDIA_BODY = {"text/plain": {"schema": _TEXT, "example": "text/csv=https://example.org/a.csv"}}

_SHAPE = tuple(sorted(SHAPE_PARAMETERS - {"detail"}))
_PAGES = tuple(sorted(PAGE_PARAMETERS - {"page[cursor]"}))
_LIST = (*filters.parameter_names(), "sort", *sorted(PAGE_PARAMETERS | SHAPE_PARAMETERS))


class _Operation(NamedTuple):
    """One method of one path."""

    method: str
    path: str
    status: int
    summary: str
    body: dict[str, Any] | None = None
    query_parameters: tuple[str, ...] = ()
    is_public: bool = False


_OPERATIONS = (
    _Operation("get", "/dois", 200, "List DOIs, and your drafts", None, _LIST, is_public=True),
    _Operation("post", "/dois", 201, "Create a draft or a DOI", _JSON_BODY, _SHAPE),
    _Operation("get", "/dois/random", 200, "Suggest unused names", None, ("prefix", "size")),
    _Operation("post", "/dois/validate", 200, "Check a record, and store nothing", _JSON_BODY),
    _Operation("get", "/dois/{doi}", 200, "Read a DOI or a draft", None, _SHAPE, is_public=True),
    _Operation(
        "put", "/dois/{doi}", 200, "Change the attributes that are sent", _JSON_BODY, _SHAPE
    ),
    _Operation("patch", "/dois/{doi}", 200, "The same as PUT", _JSON_BODY, _SHAPE),
    _Operation("delete", "/dois/{doi}", 204, "Delete a draft"),
    _Operation("get", "/dois/{doi}/activities", 200, "List changes", None, _PAGES, is_public=True),
    _Operation("get", "/dois/{doi}/get-url", 200, "Read the URL", is_public=True),
    _Operation("post", "/mds/metadata", 201, "Store the XML of the DOI that it names", _XML_BODY),
    _Operation("get", "/mds/metadata/{doi}", 200, "Read the XML"),
    _Operation("put", "/mds/metadata/{doi}", 201, "Store the XML of this DOI", _XML_BODY),
    _Operation("delete", "/mds/metadata/{doi}", 200, "Hide the metadata"),
    _Operation("get", "/mds/doi", 200, "List the names of your DOIs"),
    _Operation("post", "/mds/doi", 201, "Set a URL, and make the DOI findable", _URL_BODY),
    _Operation("get", "/mds/doi/{doi}", 200, "Read the URL"),
    _Operation("put", "/mds/doi/{doi}", 201, "Set the URL, and make the DOI findable", _URL_BODY),
    _Operation("delete", "/mds/doi/{doi}", 200, "Delete a draft"),
    _Operation("get", "/mds/media/{doi}", 200, "Read the media"),
    _Operation("post", "/mds/media/{doi}", 200, "Set the URLs of some media types", _MEDIA_BODY),
)


def add_routes(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """Add DataCite's routes to the description. This is a postprocessing hook of drf-spectacular."""
    for operation in _OPERATIONS:
        result["paths"].setdefault(operation.path, {})[operation.method] = _described(operation)
    return result


def _described(operation: _Operation) -> dict[str, Any]:
    parameters: list[dict[str, Any]] = [
        {"name": name, "in": "query", "schema": _TEXT} for name in operation.query_parameters
    ]
    if "{doi}" in operation.path:
        parameters.append({"name": "doi", "in": "path", "required": True, "schema": _TEXT})
    words = operation.path.replace("{doi}", "one").replace("-", "/").strip("/").split("/")
    security: list[dict[str, list[str]]] = [{"basic": []}]
    if operation.is_public:
        security.append({})
    described = {
        "operationId": "_".join([*words, operation.method]),
        "summary": operation.summary,
        "tags": [words[0]],
        "parameters": parameters,
        "security": security,
        "responses": {str(operation.status): {"description": "Success"}},
    }
    if operation.body:
        described["requestBody"] = {"required": True, "content": operation.body}
    return described
