"""Crossref XML: a deposit file, and the two wrappers in which Crossref serves the same elements."""

from email.utils import parseaddr

from django.conf import settings
from lxml import etree

from metadata.finding import declaration_named
from metadata.formats.item import Item
from metadata.formats.xml import add, as_text
from metadata.models import Declaration
from metadata.references import cited_by
from ra.handles.values import first_url
from schemas.crossref.writer import (
    BatchHead,
    InexpressibleError,
    Registered,
    deposit_file,
    record_body,
)
from schemas.xml.elements import Element, local_name, namespace_of

_QUERY_RESULT = "http://www.crossref.org/qrschema/3.0"
_UNIXREF = "http://www.crossref.org/xschema/1.1"
# What a query result calls each type of work. The others have no name there.
DOI_TYPES = {
    "Journal": "journal_title",
    "JournalVolume": "journal_volume",
    "JournalIssue": "journal_issue",
    "JournalArticle": "journal_article",
    "ConferenceProceedings": "conference_title",
    "ConferencePaper": "conference_paper",
    "Book": "book_title",
    "BookSeries": "book_series",
    "BookChapter": "book_content",
    "Thesis": "dissertation",
    "Report": "report-paper_title",
    "Standard": "standard_title",
    "SupplementalResource": "component",
}


def registered(declaration: Declaration, *, with_timestamp: bool = False) -> Registered:
    """Return a stored record as the writer takes it. Raises InexpressibleError for a mirrored one."""
    handle, description = declaration.handle, declaration.description
    if handle is None:
        raise InexpressibleError("A record that is mirrored from another agency has no URL here.")
    timestamp = int(handle.timestamp or 0) if with_timestamp else None
    url = first_url(handle.values)
    return Registered(declaration.name, url, description.work, description.parts, timestamp)


def write_deposit(item: Item) -> str:
    """Return a <doi_batch> that registers the record. Raises InexpressibleError."""
    declaration = _stored(item)
    body = _body(declaration)
    handle = declaration.handle
    assert handle is not None
    address = parseaddr(settings.DEFAULT_FROM_EMAIL)[1]
    head = BatchHead(
        batch_id=declaration.name,
        timestamp=int(handle.timestamp or 0),
        depositor=settings.RA_NAME,
        email=address if "." in address.partition("@")[2] else f"{address}.localdomain",
        registrant=declaration.description.work.registrant or handle.owner.name,
    )
    return deposit_file(head, [body]).decode()


def write_unixref(item: Item) -> str:
    """Return the record as <doi_records>, with no namespace on Crossref's own elements."""
    root = etree.Element("doi_records")
    root.append(doi_record(_stored(item)))
    return as_text(root)


def doi_record(declaration: Declaration) -> Element:
    """Return one <doi_record> of unixref. Raises InexpressibleError."""
    changed = f"{declaration.changed_at:%Y-%m-%d %H:%M:%S}"
    record = etree.Element("doi_record", owner=declaration.prefix, timestamp=changed)
    _move_content(_body(declaration), etree.SubElement(record, "crossref"))
    return record


def write_unixsd(item: Item) -> str:
    """Return the record as a query result, after what the agency knows about it."""
    root = etree.Element(
        f"{{{_QUERY_RESULT}}}crossref_result", version="3.0", nsmap={None: _QUERY_RESULT}
    )
    result = add(root, "query_result")
    add(add(result, "head"), "doi_batch_id", "none")
    fill_query(add(add(result, "body"), "query", status="resolved"), _stored(item))
    return as_text(root)


def fill_query(query: Element, declaration: Declaration) -> None:
    """Add the DOI, the agency's facts and the record to a <query>. Raises InexpressibleError."""
    body, handle = _body(declaration), declaration.handle
    assert handle is not None
    add(query, "doi", declaration.name, type=DOI_TYPES.get(declaration.card.type, ""))
    for name, kind, value in (
        ("publisher-name", "string", handle.owner.name),
        ("prefix-name", "string", handle.owner.name),
        ("member-id", "number", handle.owner_id),
        ("citation-id", "number", declaration.id),
        ("deposit-timestamp", "number", handle.timestamp or 0),
        ("owner-prefix", "string", declaration.prefix),
        ("last-update", "date", f"{declaration.changed_at:%Y-%m-%dT%H:%M:%SZ}"),
        ("created", "date", f"{handle.allocated_at:%Y-%m-%dT%H:%M:%SZ}"),
        ("citedby-count", "number", cited_by.citers_of(declaration).count()),
    ):
        item = add(query, "crm-item", value, type=kind)
        item.set("name", name)
    holder = add(query, "doi_record")
    _move_content(body, etree.SubElement(holder, f"{{{_UNIXREF}}}crossref", nsmap={None: _UNIXREF}))


def _stored(item: Item) -> Declaration:
    if item.declaration is None:
        raise InexpressibleError("Crossref's schema has no place for a profile or a service.")
    return item.declaration


def _body(declaration: Declaration) -> Element:
    return record_body(registered(declaration), _find)


def _find(doi: str) -> Registered | None:
    declaration = declaration_named(doi)
    return registered(declaration) if declaration and declaration.handle else None


def _move_content(body: Element, wrapper: Element) -> None:
    """Move a body's content into a wrapper, and Crossref's own elements into its namespace."""
    namespace = namespace_of(wrapper)
    for element in body.iterdescendants():
        own = namespace_of(element) == namespace_of(body)
        if own or (not namespace and "crossref.org" in namespace_of(element)):
            element.tag = (
                f"{{{namespace}}}{local_name(element)}" if namespace else local_name(element)
            )
    wrapper.extend(list(body))
    etree.cleanup_namespaces(wrapper)
