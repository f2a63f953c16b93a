"""Reads the `attributes` of a record in DataCite's JSON. As at DataCite, unknown names are ignored."""

from collections.abc import Mapping
from typing import Any

from schemas import names
from schemas.datacite import schema
from schemas.datacite.results import Resource
from schemas.datacite.schema import Node, Properties, Value
from schemas.datacite.to_record import description_of
from schemas.datacite.warnings import NO_TITLE, has_no_title, orcid_warning
from schemas.faults import Fault, FaultList, Refused, quoted
from schemas.options import Options
from schemas.text.characters import NOT_IN_XML
from schemas.xml.elements import collapse

# Other names that clients use, by the usual one. Each also takes a final `URI` for `Uri`.
_OTHER_NAMES = {
    "affiliation": "affiliations",
    "geoLocationPolygon": "geoLocationPolygons",
    "identifier": "alternateIdentifier",
    "identifiers": "alternateIdentifiers",
    "identifierType": "alternateIdentifierType",
}
_LARGEST_NUMBER = 10**100
_DEFAULT_OPTIONS = Options()


def read_attributes(
    attributes: object, options: Options = _DEFAULT_OPTIONS, *, doi: str = "", draft: bool = False
) -> Resource:
    """Read a record's attributes, already parsed. Raises `Refused`, with every fault.

    `doi` takes the place of the attribute of that name. A draft may lack any required property.
    """
    if not isinstance(attributes, dict):
        raise Refused(Fault("invalid", "The attributes must be a JSON object."))
    reader = _Reader(options, draft=draft)
    name = reader.read_doi(doi or attributes.get("doi"))
    properties = reader.read(attributes)
    if reader.faults:
        raise reader.faults.refusal()
    if not attributes.get("alternateIdentifiers"):
        _drop_own_doi(properties, name)
    return Resource(name, description_of(name, properties), tuple(reader.warnings))


def merge_attributes(stored: Mapping[str, Any], sent: Mapping[str, Any]) -> dict[str, Any]:
    """Return the attributes after an update: each that is sent replaces the stored one whole."""
    merged = dict(stored)
    if "identifiers" in sent or "alternateIdentifiers" in sent:
        merged.pop("identifiers", None)
        merged.pop("alternateIdentifiers", None)
    return {**merged, **sent}


class _Reader:
    """Checks one record's attributes against the schema, and gathers the faults and warnings."""

    def __init__(self, options: Options, *, draft: bool) -> None:
        self._limits = options.limits
        self._draft = draft
        self._entries = 0
        self.faults = FaultList(options.limits.faults)
        self.warnings: list[Fault] = []

    def read_doi(self, written: object) -> str:
        if not written and self._draft:
            return ""
        if not written or not isinstance(written, str):
            self._invalid("doi", "must be the DOI name, such as 10.5555/abc")
            return ""
        doi = written.strip()
        if not names.looks_like_name(doi) and names.looks_like_name(names.as_typed(doi)):
            doi = names.as_typed(doi)
        if problem := names.problem_with(doi, self._limits.doi_bytes):
            self.faults.add(Fault("bad-doi", f"doi {quoted(doi)} {problem}.", path="doi"))
        return doi

    def read(self, attributes: Properties) -> Properties:
        properties: Properties = {}
        for node in schema.RESOURCE.children:
            if node is schema.IDENTIFIER:
                continue
            if self._draft and node.fewest and _is_blank(attributes.get(node.key or node.tag)):
                continue
            self._read_child(attributes, node, "", properties)
        if has_no_title(properties):
            self._warn("no-title", "titles", NO_TITLE)
        return properties

    def _read_child(self, parent: Properties, node: Node, path: str, found: Properties) -> None:
        if not node.key:
            if node.fewest or any(
                _get(parent, value.key) not in (None, "") for value in node.values
            ):
                self._read_object(parent, node, path, found)
            return
        written, path = _get(parent, node.key), _step(path, node.key)
        if written in (None, "", [], {}):
            if node.fewest:
                self._invalid(path, "is missing; add it")
        elif node.repeats:
            found[node.key] = self._read_list(written, node, path)
        else:
            found[node.key] = self._read_entry(written, node, path)

    def _read_list(self, written: object, node: Node, path: str) -> list[Properties]:
        if node is schema.POLYGON:
            written = _polygons(written)
        if not isinstance(written, list):
            entries = [self._read_entry(written, node, path)]
        else:
            entries = [
                self._read_entry(entry, node, f"{path}[{position}]")
                for position, entry in enumerate(written)
                if entry is not None
            ]
        if len(entries) < node.fewest:
            self._invalid(path, f"has {len(entries)} entries; give it at least {node.fewest}")
        return entries

    def _read_entry(self, written: object, node: Node, path: str) -> Properties:
        self._entries += 1
        if self._entries > self._limits.record_nodes:
            limit = f"{self._limits.record_nodes:,} entries"
            message = f"The record holds more than the limit of {limit}; shorten it."
            raise Refused(Fault("too-large", message, path=path))
        entry: Properties = {}
        if node.text and isinstance(written, str | int | float):
            written = {node.text.key: written}
        if not isinstance(written, dict):
            self._invalid(path, "must be text or an object" if node.text else "must be an object")
        elif node.fewest or not _is_blank(written):
            self._read_object(written, node, path, entry)
        return entry

    def _read_object(self, written: Properties, node: Node, path: str, found: Properties) -> None:
        if node.tag in ("creator", "contributor"):
            written = _with_name(written)
        for value in node.values:
            keeps_lines = node is schema.DESCRIPTION and value is node.text
            if text := self._read_value(written, value, path, keeps_lines=keeps_lines):
                found[value.key] = text
        for child in node.children:
            self._read_child(written, child, path, found)
        if node is schema.NAME_IDENTIFIER and (warning := orcid_warning(found)):
            self._warn("bad-check-digit", path, warning)

    def _read_value(self, holder: Properties, value: Value, path: str, *, keeps_lines: bool) -> str:
        written = _get(holder, value.key)
        if written is None and not value.required:
            return ""
        path = _step(path, value.key)
        text = _as_text(written)
        if text is None:
            self._invalid(path, "must be text")
            return ""
        if found := NOT_IN_XML.search(text):
            self._invalid(path, f"holds the character U+{ord(found[0]):04X}; remove it")
            return ""
        text = _with_line_breaks(text) if keeps_lines else collapse(text)
        if not text and value.required:
            self._invalid(path, "is missing; add it")
        elif text and value.check and (advice := value.check(text)):
            self._invalid(path, f"is {quoted(text)}; {advice}")
        return text

    def _invalid(self, path: str, problem: str) -> None:
        ending = "" if problem.endswith("?") else "."
        self.faults.add(Fault("invalid", f"{path} {problem}{ending}", path=path))

    def _warn(self, code: str, path: str, message: str) -> None:
        if len(self.warnings) < self._limits.faults:
            self.warnings.append(Fault(code, message, path=path))


def _get(holder: Properties, key: str) -> object:
    """Return the value under a name, or else under the other name that clients use for it."""
    written = holder.get(key)
    if written is not None:
        return written
    if key.endswith("Uri"):
        return holder.get(key.removesuffix("Uri") + "URI")
    return holder.get(_OTHER_NAMES.get(key, key))


def _step(path: str, key: str) -> str:
    return f"{path}.{key}" if path else key


def _is_blank(written: object) -> bool:
    """Return whether a value says nothing, as the unfilled parts of a form do."""
    if isinstance(written, dict):
        return all(inner in (None, "", [], {}) for inner in written.values())
    return written in (None, "", [])


def _as_text(written: object) -> str | None:
    """Return a string or a number as text, and None for a value of any other type."""
    if written is None:
        return ""
    if isinstance(written, str):
        return written
    if isinstance(written, bool) or not isinstance(written, int | float):
        return None
    return repr(written) if abs(written) < _LARGEST_NUMBER else None


def _with_line_breaks(text: str) -> str:
    lines = text.strip().split(schema.LINE_BREAK)
    return schema.LINE_BREAK.join(line.replace("\r", "\n") for line in lines)


def _with_name(person: Properties) -> Properties:
    """Return a person with a whole name. JSON may give only its parts, but XML needs it."""
    if person.get("name"):
        return person
    parts = (person.get("familyName"), person.get("givenName"))
    name = ", ".join(part for part in parts if isinstance(part, str) and part.strip())
    return {**person, "name": name}


def _polygons(written: object) -> object:
    """Return a location's polygons in the schema's form.

    DataCite writes one polygon as a list of `{polygonPoint}` and `{inPolygonPoint}`, and several as
    a list of such lists.
    """
    if not isinstance(written, list):
        return written
    if any(isinstance(entry, dict) and "polygonPoint" in entry for entry in written):
        return [_polygon(written)]
    return [_polygon(entry) if isinstance(entry, list) else entry for entry in written]


def _polygon(entries: list[object]) -> Properties:
    polygon: Properties = {"polygonPoints": []}
    for entry in entries:
        if not isinstance(entry, dict):
            polygon["polygonPoints"].append(entry)
        elif "inPolygonPoint" in entry:
            polygon["inPolygonPoint"] = entry["inPolygonPoint"]
        else:
            polygon["polygonPoints"].append(entry.get("polygonPoint", entry))
    return polygon


def _drop_own_doi(properties: Properties, doi: str) -> None:
    """Remove the record's own DOI from `identifiers`, where older clients repeat it."""
    properties["identifiers"] = [
        entry
        for entry in properties.get("identifiers", ())
        if entry.get("identifierType") != "DOI"
        or names.key_of(names.as_typed(entry.get("identifier", ""))) != names.key_of(doi)
    ]
