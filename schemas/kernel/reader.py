"""Reads our own batch format: each record's URL, kernel or DataCite resource, and further handle values."""

from collections.abc import Iterator
from typing import NamedTuple

from msgspec.structs import replace

from schemas.datacite import xml_reader as datacite
from schemas.datacite.to_record import description_of
from schemas.faults import FaultList, quoted, use_one_of
from schemas.groups import in_groups
from schemas.kernel.details import read_details
from schemas.kernel.profile_elements import read_profile_elements
from schemas.kernel.referents import read_referent
from schemas.kernel.validation import BatchValidator, batch_schema
from schemas.model.description import Description
from schemas.model.kernel import NAMESPACE as KERNEL
from schemas.model.parts import Parts, Relation
from schemas.model.records import Entry, Reading, Record, Value
from schemas.options import Options
from schemas.validation import handle_values
from schemas.validation.record_checks import RecordChecks
from schemas.xml.document import Document, Outline
from schemas.xml.elements import Element, collapse, local_name, namespace_of

NAMESPACE = "urn:doi-ra:batch:1.0"
ROOT = f"{{{NAMESPACE}}}batch"

_HEAD = f"{{{NAMESPACE}}}head"
_RECORD = f"{{{NAMESPACE}}}record"
_DECLARATION = f"{{{KERNEL}}}kernelMetadata"
_VALIDATION = "kernel-xsd"
_OUTLINE = Outline(containers=frozenset({"batch"}), repeating=frozenset({"record"}))


class _Extras(NamedTuple):
    """What a record holds after its kernel."""

    values: tuple[Value, ...]
    profiles: tuple[str, ...]
    parts: Parts
    # The children of its <details>, which can be read only together with the kernel.
    details: tuple[Element, ...]


_NO_EXTRAS = _Extras((), (), Parts(relations=()), ())


def read(document: Document, options: Options, faults: FaultList) -> Reading:
    """Open a batch. What is invalid in it goes into `faults` as its entries are read."""
    checks = RecordChecks(document, options)
    resources = datacite.ResourceReader(checks, options, faults)
    return Reading(
        "kernel batch 1.0",
        _VALIDATION,
        _entries(checks, resources, faults),
        final_validation=lambda: resources.validation or _VALIDATION,
    )


def _entries(
    checks: RecordChecks, resources: datacite.ResourceReader, faults: FaultList
) -> Iterator[Entry]:
    validator = BatchValidator(batch_schema(), checks.document, faults, _doi_near)
    timestamp = 0
    for window in checks.document.windows(_OUTLINE, validator.check):
        for group in in_groups(window):
            found = []
            for part in group:
                if faults:
                    # The file will be refused. Its resources are still checked, to list every fault.
                    for resource in part.iterchildren(*datacite.ROOTS):
                        checks.reject(resources.read(resource)[0])
                elif part.tag == _RECORD:
                    found.append((_read_entry(part, timestamp, checks, resources), part))
                elif part.tag == _HEAD:
                    timestamp = int(part[1].text or "")
            yield from [checks.with_source(entry, part) for entry, part in found]


def _read_entry(
    element: Element, batch_timestamp: int, checks: RecordChecks, resources: datacite.ResourceReader
) -> Entry:
    timestamp = int(element.get("timestamp", batch_timestamp))
    if element[1].tag == _DECLARATION:
        return _read_record(element, timestamp, checks)
    return _read_resource_record(element, timestamp, checks, resources)


def _read_record(element: Element, timestamp: int, checks: RecordChecks) -> Entry:
    target, declaration, *others = element
    url = checks.url(target)
    doi = checks.doi(declaration[0])
    kernel = read_referent(declaration, checks)
    extras = _read_extras(others, checks) if others else _NO_EXTRAS
    if kernel is None:
        return checks.reject(doi)
    description = Description(kernel, parts=extras.parts)
    if extras.details:
        description = read_details(extras.details, description, checks)
    return checks.conclude(Record(doi, timestamp, url, description, extras.values, extras.profiles))


def _read_resource_record(
    element: Element, timestamp: int, checks: RecordChecks, resources: datacite.ResourceReader
) -> Entry:
    target, resource, *others = element
    doi, properties = resources.read(resource)
    url = checks.url(target)
    extras = _read_extras(others, checks) if others else _NO_EXTRAS
    if extras.details:
        message = "<details> may stand only beside a kernel; say the same inside the <resource>."
        checks.fail("bad-details", extras.details[0], message)
    if not resources.is_valid:
        return checks.reject(doi)
    description = description_of(doi, properties)
    if others:
        parts = replace(
            description.parts,
            relations=(*(description.parts.relations or ()), *(extras.parts.relations or ())),
            profile_elements=extras.parts.profile_elements,
        )
        description = replace(description, parts=parts)
    return checks.conclude(Record(doi, timestamp, url, description, extras.values, extras.profiles))


def _read_extras(elements: list[Element], checks: RecordChecks) -> _Extras:
    values, profiles, relations = [], [], []
    details: list[Element] = []
    locations: list[dict[str, str]] = []
    choose_by = ""
    foreign = [element for element in elements if namespace_of(element) != NAMESPACE]
    own = [element for element in elements if namespace_of(element) == NAMESPACE]
    for element in own:
        match local_name(element):
            case "details":
                details.extend(element)
            case "value":
                values.append(_read_value(element, checks))
            case "location":
                locations.append(_read_location(element, checks))
            case "locations":
                locations.extend(_read_location(child, checks) for child in element)
                choose_by = _read_choose_by(element, choose_by, checks)
            case "profile":
                profiles.append(checks.doi(element))
            case _:
                relations.append(_read_relation(element, checks))
    if len(values) > handle_values.MOST_DEPOSITED:
        message = f"A record may have {handle_values.MOST_DEPOSITED} <value> elements; remove some."
        checks.fail("bad-value", elements[-1], message)
    if locations:
        data = handle_values.locations_xml(locations, choose_by)
        values.append(Value(handle_values.LOCATIONS, data))
    parts = Parts(
        relations=tuple(relations), profile_elements=read_profile_elements(foreign, checks) or None
    )
    return _Extras(tuple(values), tuple(profiles), parts, tuple(details))


def _read_relation(element: Element, checks: RecordChecks) -> Relation:
    relator = checks.term(element, "relator", "relator")
    scheme = collapse(element.get("scheme", "doi"))
    if scheme == "doi":
        target = checks.doi(element)
    elif scheme == "uri":
        target = checks.url(element)
    else:
        target = checks.filled(element)
    return Relation(relator, target, scheme, collapse(element.get("description")))


def _read_value(element: Element, checks: RecordChecks) -> Value:
    value = Value(checks.term(element, "valueType", "type"), (element.text or "").strip())
    if problem := handle_values.problem_with(value.type, value.data, checks.limits):
        checks.fail("bad-value", element, f"<value> {quoted(value.data)} {problem}.")
    return value


def _read_location(element: Element, checks: RecordChecks) -> dict[str, str]:
    """Return the attributes by local name. One in a namespace gives way to one in none."""
    location: dict[str, str] = {}
    for name, value in element.items():
        local = name.rpartition("}")[2]
        if local == name or (local != "xmlns" and local not in location):
            location[local] = value.strip()
    if problem := handle_values.problem_with_location(location, checks.limits):
        checks.fail("bad-location", element, f"<location> {problem}.")
    return location


def _read_choose_by(element: Element, earlier: str, checks: RecordChecks) -> str:
    """Return the methods that choose among the record's locations, which form one list."""
    methods = collapse(element.get("chooseby"))
    if earlier and methods and methods != earlier:
        message = "The record has two <locations> with different chooseby; join them into one."
        checks.fail("bad-location", element, message)
    for method in methods.replace(",", " ").split():
        if method not in handle_values.CHOICE_METHODS:
            advice = use_one_of(method, handle_values.CHOICE_METHODS)
            message = f"<locations> has the chooseby {quoted(method)}, which is ignored; {advice}."
            checks.warn("unknown-method", element, message)
    return methods or earlier


def _doi_near(element: Element) -> str:
    """Return the DOI of the record that an element is in, or "", for a fault's message."""
    record = element if element.tag == _RECORD else next(element.iterancestors(_RECORD), None)
    if record is None:
        return ""
    name = record.findtext(f".//{{{KERNEL}}}referentDoiName")
    if not name:
        name = record.findtext(".//{*}referentDoiName") or record.findtext(
            "{*}resource/{*}identifier"
        )
    return (name or "").strip()
