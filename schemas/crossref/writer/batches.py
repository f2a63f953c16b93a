"""Writes whole <doi_batch> files."""

from collections.abc import Sequence
from dataclasses import dataclass

from lxml import etree

from schemas.crossref import versions
from schemas.crossref.writer import grants, parts
from schemas.crossref.writer.builder import Context, FindRecord, Registered, add
from schemas.crossref.writer.nesting import add_record
from schemas.text.rich.xml import JATS, MATHML, XLINK
from schemas.xml.elements import Element

_PREFIXES = {
    "jats": JATS,
    "mml": MATHML,
    "xlink": XLINK,
    "fr": parts.FUNDING,
    "ai": parts.LICENCES,
    "rel": parts.RELATIONS,
    "ct": parts.TRIALS,
}


@dataclass(frozen=True)
class BatchHead:
    batch_id: str
    timestamp: int
    depositor: str
    email: str
    registrant: str


def record_body(
    record: Registered, find: FindRecord, *, prefers_own_records: bool = False
) -> Element:
    """Return a <body> that holds one record and its containers. Raises InexpressibleError.

    It is in schema 5.4.0, unless the record has something that only 5.5.0 can state. With
    `prefers_own_records`, a container that has a DOI is written from its own record.
    """
    if record.work.genre == "grant":
        body = _new("body", versions.GRANT + grants.grant_version(record.work))
        grants.add_grant(body, record)
        return body
    for version in _versions_for(record):
        body = _new("body", versions.DEPOSIT + version)
        context = Context(version, find, prefers_own_records)
        add_record(body, record, context)
        if not context.needs_newer_version:
            break
    return body


def deposit_file(head: BatchHead, bodies: Sequence[Element]) -> bytes:
    """Return a file with the content of these bodies, which it empties.

    Crossref allows one kind of work in a file, so their children must all have the same tag.
    """
    namespace = etree.QName(bodies[0]).namespace or ""
    root = _new("doi_batch", namespace)
    if namespace.startswith(versions.DEPOSIT):
        root.set("version", namespace.rpartition("/")[2])
    holder = add(root, "head")
    add(holder, "doi_batch_id", head.batch_id)
    add(holder, "timestamp", head.timestamp)
    depositor = add(holder, "depositor")
    add(depositor, "depositor_name", head.depositor)
    add(depositor, "email_address", head.email)
    add(holder, "registrant", head.registrant)
    add(root, "body").extend([child for body in bodies for child in body])
    _remove_repeated_ids(root)
    etree.cleanup_namespaces(root)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _versions_for(record: Registered) -> tuple[str, ...]:
    """Return the schemas to try. A crawler that Crossref has dropped needs the last one that has it."""
    resources = (one for group in record.parts.collections or () for one in group.resources)
    if any(resource.crawler == "altavista" for resource in resources):
        return "4.4.1", "5.5.0"
    return "5.4.0", "5.5.0"


def _new(tag: str, namespace: str) -> Element:
    prefixes: dict[str | None, str] = {None: namespace}
    prefixes.update(_PREFIXES.items())
    return etree.Element(f"{{{namespace}}}{tag}", nsmap=prefixes)


def _remove_repeated_ids(root: Element) -> None:
    """An abstract's ids were unique in its own file, and must be so in this one."""
    seen = set()
    for element in root.iterfind(".//*[@id]"):
        if element.get("id") in seen:
            del element.attrib["id"]
        seen.add(element.get("id"))
