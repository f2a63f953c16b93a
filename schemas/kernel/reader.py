"""The reader for our own batch format."""

from collections.abc import Iterator

from schemas.faults import FaultList, quoted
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
from schemas.xml.elements import Element, line_of, local_name, source_of

NAMESPACE = "urn:doi-ra:batch:1.0"
ROOT = f"{{{NAMESPACE}}}batch"

_HEAD = f"{{{NAMESPACE}}}head"
_RECORD = f"{{{NAMESPACE}}}record"
_OUTLINE = Outline(containers=frozenset({"batch"}), repeating=frozenset({"record"}))


def read(document: Document, options: Options, faults: FaultList) -> Reading:
    return Reading("kernel batch 1.0", "kernel-xsd", _entries(document, options, faults))


def _entries(document: Document, options: Options, faults: FaultList) -> Iterator[Entry]:
    validator = BatchValidator(batch_schema(), document, faults, _doi_near)
    checks = RecordChecks(document, options)
    timestamp = 0
    for part in document.parts(_OUTLINE, validator.check):
        if faults:
            continue
        if part.tag == _RECORD:
            yield _record(part, int(part.get("timestamp", timestamp)), checks)
        elif part.tag == _HEAD:
            timestamp = int(part[1].text or "")


def _record(element: Element, timestamp: int, checks: RecordChecks) -> Entry:
    target, declaration, *extras = element
    url = checks.url(target)
    doi = checks.doi(declaration[0])
    kernel = read_referent(declaration, checks)
    further, profiles, relations = _extras(extras, checks) if extras else ((), (), ())
    if kernel is None:
        return checks.reject(doi)
    record = Record(
        doi=doi,
        timestamp=timestamp,
        url=url,
        description=Description(kernel, parts=Parts(relations=relations)),
        values=further,
        profiles=profiles,
        source=source_of(element),
        line=line_of(element),
        path=checks.document.path_of(element),
    )
    return checks.finish(record)


def _extras(
    elements: list[Element], checks: RecordChecks
) -> tuple[tuple[Value, ...], tuple[str, ...], tuple[Relation, ...]]:
    further, locations, profiles, relations = [], [], [], []
    for element in elements:
        match local_name(element):
            case "value":
                further.append(_value(element, checks))
            case "location":
                locations.append(_location(element, checks))
            case "profile":
                profiles.append(checks.doi(element))
            case _:
                relator = checks.term(element, "relator", "relator")
                relations.append(Relation(relator, checks.doi(element)))
    if len(further) > handle_values.MOST_DEPOSITED:
        message = f"A record may have {handle_values.MOST_DEPOSITED} <value> elements; remove some."
        checks.fail("bad-value", elements[-1], message)
    if locations:
        further.append(Value(handle_values.LOCATIONS, handle_values.locations_xml(locations)))
    return tuple(further), tuple(profiles), tuple(relations)


def _value(element: Element, checks: RecordChecks) -> Value:
    value = Value(checks.term(element, "valueType", "type"), (element.text or "").strip())
    if problem := handle_values.problem_with(value.type, value.data, checks.limits):
        checks.fail("bad-value", element, f"<value> {quoted(value.data)} {problem}.")
    return value


def _location(element: Element, checks: RecordChecks) -> dict[str, str]:
    """The attributes by local name. One in a namespace gives way to one in none."""
    location: dict[str, str] = {}
    for name, value in element.items():
        local = name.rpartition("}")[2]
        if local == name or (local != "xmlns" and local not in location):
            location[local] = value.strip()
    if problem := handle_values.problem_with_location(location, checks.limits):
        checks.fail("bad-location", element, f"<location> {problem}.")
    return location


def _doi_near(element: Element) -> str:
    record = element if element.tag == _RECORD else next(element.iterancestors(_RECORD), None)
    if record is None:
        return ""
    name = record.findtext(f".//{{{KERNEL}}}referentDoiName") or record.findtext(
        ".//{*}referentDoiName"
    )
    return (name or "").strip()
