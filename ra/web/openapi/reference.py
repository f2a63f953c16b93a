"""Turns the OpenAPI description into what the API's page shows, with a form for each GET."""

from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple
from urllib.parse import quote, urlencode

from django.conf import settings
from drf_spectacular.generators import SchemaGenerator

# The heading for each of the description's tags, in the page's order. Any other follows them.
_HEADINGS = {
    "api": "Reading records",
    "deposits": "Depositing",
    "queries": "Finding DOIs",
    "references": "Finding DOIs",
    "export": "Exporting",
    "dois": "DataCite's REST API",
    "mds": "DataCite's MDS",
}


class Parameter(NamedTuple):
    """A parameter in an operation's path or query string."""

    name: str
    in_path: bool
    description: str
    choices: list[str]


class Operation(NamedTuple):
    """One method on one path."""

    name: str
    method: str
    path: str
    summary: str
    description: str
    parameters: list[Parameter]
    # The media types of its body, if it takes one.
    body_types: list[str]
    takes_login: bool

    @property
    def command(self) -> str:
        """An example for curl, with capitals for what the reader must fill in."""
        words = ["curl"]
        if self.takes_login:
            words.append("-u LOGIN:KEY")
        if self.method not in ("GET", "POST"):
            words.append(f"-X {self.method}")
        if self.body_types:
            words.append(f"-H 'Content-Type: {self.body_types[0]}' --data-binary @FILE")
        capitals = {one.name: one.name.upper() for one in self.parameters if one.in_path}
        return " ".join([*words, settings.RA_BASE_URL + self.address(capitals)])

    def address(self, values: Mapping[str, Any]) -> str:
        """Return the path and the query string for these values. Empty ones are left out."""
        path, query = self.path, {}
        for parameter in self.parameters:
            value = values.get(parameter.name, "").strip()
            if parameter.in_path:
                path = path.replace(f"{{{parameter.name}}}", quote(value))
            elif value:
                query[parameter.name] = value
        return f"{path}?{urlencode(query)}" if query else path


@cache
def sections() -> list[tuple[str, list[Operation]]]:
    """Return each heading with its operations. It is slow, so a process does it once."""
    description = SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call]
    found: dict[str, list[Operation]] = {heading: [] for heading in _HEADINGS.values()}
    for path, methods in description["paths"].items():
        for method, stated in methods.items():
            tag = stated["tags"][0]
            heading = _HEADINGS.get(tag, tag)
            found.setdefault(heading, []).append(_operation(path, method, stated))
    return list(found.items())


def read_operation(name: str) -> Operation | None:
    """Return the GET operation with this id, if there is one."""
    every = (operation for _, operations in sections() for operation in operations)
    return next((one for one in every if (one.name, one.method) == (name, "GET")), None)


def _operation(path: str, method: str, stated: dict[str, Any]) -> Operation:
    parameters = [
        Parameter(
            one["name"],
            one["in"] == "path",
            one.get("description", ""),
            one.get("schema", {}).get("enum", []),
        )
        for one in stated.get("parameters", ())
        if one["in"] in ("path", "query")
    ]
    return Operation(
        stated["operationId"],
        method.upper(),
        path,
        stated.get("summary", ""),
        stated.get("description", ""),
        parameters,
        list(stated.get("requestBody", {}).get("content", ())),
        any(stated.get("security", ())),
    )
