"""Lays out each kind of record, and the message round them."""

from collections.abc import Callable, Sequence
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from lxml import etree
from msgspec.structs import replace

from schemas.dictionary import shipped
from schemas.model.bibliographic import bibliographic, publisher_of
from schemas.model.parts import Parts
from schemas.model.people import Identifier, Organization
from schemas.model.work import OnixCodes, Work
from schemas.onix import codes, messages
from schemas.onix.works import COVER_DATE
from schemas.onix.writer import elements
from schemas.onix.writer import parts as part_elements
from schemas.onix.writer.builder import add, add_identifiers, add_if
from schemas.xml.elements import Element, local_name

_NAMESPACE = messages.NAMESPACE_STEM + "2.0"
# The type of record for each type of work, and so for all the narrower ones.
_RECORD_TYPES = {
    "JournalArticle": "JournalArticle",
    "Article": "JournalArticle",
    "JournalIssue": "JournalIssue",
    "JournalVolume": "JournalIssue",
    **dict.fromkeys(("Journal", "Serial", "BookSeries"), "Journal"),
    **dict.fromkeys(("Book", "ConferenceProceedings", "Report", "Thesis"), "Book"),
    **dict.fromkeys(("BookChapter", "Chapter", "ConferencePaper"), "BookChapter"),
}
_STRUCTURAL_TYPES = {"Digital": "DigitalFixation", "Physical": "PhysicalFixation"}
# The codes of list 7 for a version of which only the medium is known.
_SERIAL_FORMS = {"print": "JB", "electronic": "JD"}
_BOOK_FORMS = {"print": "BA", "electronic": "DA"}


class NoRecordKindError(Exception):
    """None of ONIX's kinds of record can describe a work. The message says why."""


class Header(NamedTuple):
    """Who sends a message to whom, and when."""

    company: str
    email: str
    recipient: str
    sent: datetime


def record_name(work: Work) -> str:
    """Return the name of the element that describes a work. Raises NoRecordKindError."""
    lineage = shipped().lineage("creationType", work.type)
    record_type = next((_RECORD_TYPES[t.name] for t in lineage if t.name in _RECORD_TYPES), None)
    if record_type is None:
        raise NoRecordKindError(
            f"ONIX for DOI has no place for the type {work.type}. It describes articles, issues, "
            "serials, books and chapters."
        )
    needs_container = record_type in ("JournalArticle", "JournalIssue", "BookChapter")
    if needs_container and _whole_of(work) is None:
        raise NoRecordKindError("ONIX for DOI requires the journal or the book that it is in.")
    return codes.code_for(messages.KINDS, messages.Kind(record_type, bool(work.structural_type)))


def record_element(doi: str, url: str, work: Work, parts: Parts, agency: str) -> Element:
    """Return the record of a DOI that is registered with `agency`. Raises NoRecordKindError."""
    name = record_name(work)
    kind = messages.KINDS[name]
    onix = work.onix or OnixCodes()
    record = etree.Element(f"{{{_NAMESPACE}}}{name}", nsmap={None: _NAMESPACE})
    add(record, "NotificationType", "07")
    add(record, "DOI", doi)
    add(record, "DOIWebsiteLink", url)
    part_elements.add_collections(record, parts)
    part_elements.add_licences(record, parts)
    add(record, "DOIStructuralType", _STRUCTURAL_TYPES.get(work.structural_type, "Abstraction"))
    add_if(record, "DOIMode", onix.mode)
    add_if(record, "RegistrantName", work.registrant)
    add(record, "RegistrationAuthority", agency)
    if kind.type != "Journal":
        _add_own_identifiers(record, work, kind)
    add_if(record, "ProductForm", onix.product_form)
    if kind.type != "Journal" and work.formats:
        elements.add_format(record, work.formats[0])
    holder = _LAYOUTS[kind.type](record, work)
    part_elements.add_relations(holder, parts)
    part_elements.add_references(holder, parts)
    return record


def message_file(header: Header, records: Sequence[Element]) -> bytes:
    """Return a message that holds these records, which must all be of one kind."""
    name = messages.root_name(local_name(records[0]))
    root = etree.Element(f"{{{_NAMESPACE}}}{name}", nsmap={None: _NAMESPACE})
    holder = add(root, "Header")
    add(holder, "FromCompany", header.company)
    add(holder, "FromEmail", header.email)
    add(holder, "ToCompany", header.recipient)
    add(holder, "SentDate", f"{header.sent:%Y%m%d%H%M}")
    root.extend(records)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _whole_of(work: Work) -> Work | None:
    """Return the journal or the book that a work is in. ONIX lets its title be empty."""
    if work.source == messages.SOURCE:
        return next((each for each in work.containers if each.genre != "journal-issue"), None)
    return bibliographic(work).container


def _add_own_identifiers(record: Element, work: Work, kind: messages.Kind) -> None:
    numbers = list(work.identifiers)
    if work.article_number:
        numbers.insert(0, Identifier("local", work.article_number, codes.ARTICLE_NUMBER))
    # A number that has no medium would take that of the record's form.
    medium = codes.medium_of(work.onix.product_form) if work.onix else ""
    for number in numbers:
        is_of_product = kind.is_version
        if medium and number.scheme in ("ISSN", "ISBN"):
            is_of_product = bool(number.medium)
        add_identifiers(record, "Product" if is_of_product else "Work", [number])


def _article(record: Element, work: Work) -> Element:
    cited = bibliographic(work)
    issues = (container for container in work.containers if container.genre == "journal-issue")
    issue = next(issues, Work("JournalIssue"))
    _add_serial(record, _with_publisher(_whole_of(work), work))
    _add_issue(record, replace(issue, volume=cited.volume, issue=cited.issue))
    return _add_content_item(record, work)


def _issue(record: Element, work: Work) -> Element:
    cited = bibliographic(work)
    _add_serial(record, _with_publisher(_whole_of(work), work))
    _add_issue(record, replace(work, volume=cited.volume, issue=cited.issue, descriptions=()))
    elements.add_descriptions(record, work)
    return record


def _serial(record: Element, work: Work) -> Element:
    _add_serial(record, _with_publisher(work, work))
    _add_content(record, work)
    elements.add_extents(record, work)
    _add_status(record, work)
    elements.add_coded_date(record, "DateFirstPublished", elements.publication_date(work.dates))
    elements.add_copyrights(record, work)
    return record


def _book(record: Element, work: Work) -> Element:
    _add_book(record, _with_publisher(work, work), next(iter(work.containers), None))
    return record


def _chapter(record: Element, work: Work) -> Element:
    whole = _whole_of(work)
    series = next((each for each in work.containers if each is not whole), None)
    book = _with_publisher(whole, work)
    publication = add(record, "MonographicPublication")
    abstract = add(publication, "MonographicWork")
    add_identifiers(abstract, "Work", _of_the_work(book))
    _add_book(abstract, book, series)
    _add_versions(publication, "MonographicProduct", book, _BOOK_FORMS)
    return _add_content_item(record, work)


def _with_publisher(whole: Work | None, work: Work) -> Work:
    """Return a journal or a book with the publisher that another format states for its part."""
    assert whole is not None
    if whole.publishers or work.source == messages.SOURCE:
        return whole
    name, place = publisher_of(work)
    return replace(whole, publishers=(Organization(name, places=(place,) if place else ()),))


def _of_the_work(whole: Work) -> list[Identifier]:
    """Return those identifiers of a journal or a book that belong to none of its versions."""
    doi = [Identifier("DOI", whole.doi)] if whole.doi else []
    return doi + [number for number in whole.identifiers if number.medium not in _SERIAL_FORMS]


def _add_serial(record: Element, serial: Work) -> None:
    publication = add(record, "SerialPublication")
    abstract = add(publication, "SerialWork")
    add_identifiers(abstract, "Work", _of_the_work(serial))
    elements.add_titles(abstract, serial)
    add_if(abstract, "EditionNumber", serial.edition)
    elements.add_publishers(abstract, serial)
    _add_versions(publication, "SerialVersion", serial, _SERIAL_FORMS)


def _add_versions(publication: Element, name: str, whole: Work, forms: dict[str, str]) -> None:
    """Add a version for each medium that has a number, and for each format that is left over."""
    formats = iter(whole.formats)
    numbers = [number for number in whole.identifiers if number.medium in forms]
    for medium, group in groupby(numbers, lambda number: number.medium):
        version = add(publication, name)
        add_identifiers(version, "Product", group)
        add(version, "ProductForm", forms[medium])
        if medium == "electronic" and (stated := next(formats, None)):
            elements.add_format(version, stated)
    for stated in formats:
        version = add(publication, name)
        add(version, "ProductForm", forms["electronic"])
        elements.add_format(version, stated)


def _add_issue(record: Element, issue: Work) -> None:
    composite = add(record, "JournalIssue")
    add_if(composite, "JournalVolumeNumber", issue.volume)
    add_if(composite, "JournalIssueNumber", issue.issue)
    add_if(composite, "JournalIssueDesignation", issue.special_numbering)
    published = elements.publication_date(issue.dates)
    cover = next((date for date in issue.dates if date.kind == COVER_DATE), None)
    elements.add_coded_date(composite, "JournalIssueDate", cover or published)
    if cover:
        elements.add_plain_date(composite, published)
    elements.add_titles(composite, issue, required=False)
    elements.add_extents(composite, issue)
    _add_content(composite, issue)
    _add_status(composite, issue)
    elements.add_copyrights(composite, issue)
    if not len(composite) and messages.KINDS[local_name(record)].type != "JournalIssue":
        record.remove(composite)


def _add_book(parent: Element, book: Work, series: Work | None) -> None:
    if series is not None:
        composite = add(parent, "Series")
        doi = [Identifier("DOI", series.doi)] if series.doi else []
        add_identifiers(composite, "Series", [*doi, *series.identifiers], codes.SERIES_SCHEMES)
        elements.add_titles(composite, series, required=False)
        add_if(composite, "NumberWithinSeries", series.series_number)
    elements.add_titles(parent, book)
    elements.add_contributors(parent, book)
    add_if(parent, "EditionNumber", book.edition)
    elements.add_languages(parent, book)
    elements.add_extents(parent, book)
    elements.add_subjects(parent, book)
    elements.add_descriptions(parent, book)
    elements.add_publishers(parent, book)
    _add_status(parent, book)
    elements.add_plain_date(parent, elements.publication_date(book.dates))
    elements.add_copyrights(parent, book)


def _add_content_item(record: Element, work: Work) -> Element:
    onix = work.onix or OnixCodes()
    item = add(record, "ContentItem")
    add_if(item, "SequenceNumber", onix.sequence_number)
    runs = _page_runs(work)
    if runs or onix.text_item_type:
        text_item = add(item, "TextItem")
        add_if(text_item, "TextItemType", onix.text_item_type)
        for first, last in runs:
            run = add(text_item, "PageRun")
            add(run, "FirstPageNumber", first)
            add_if(run, "LastPageNumber", last)
    elements.add_extents(item, work)
    add_if(item, "ComponentNumber", work.chapter)
    elements.add_titles(item, work)
    _add_content(item, work)
    _add_status(item, work)
    elements.add_plain_date(item, elements.publication_date(work.dates))
    elements.add_copyrights(item, work)
    return item


def _page_runs(work: Work) -> list[tuple[str, str]]:
    runs = [(work.first_page, work.last_page)] if work.first_page or work.last_page else []
    for pages in filter(None, work.other_pages.split(", ")):
        first, _, last = pages.partition("-")
        runs.append((first, last) if first and last else (pages, ""))
    return runs


def _add_content(parent: Element, work: Work) -> None:
    elements.add_contributors(parent, work)
    elements.add_languages(parent, work)
    elements.add_subjects(parent, work)
    elements.add_descriptions(parent, work)


def _add_status(parent: Element, work: Work) -> None:
    if work.onix:
        add_if(parent, "PublishingStatus", work.onix.publishing_status)


# Each adds what follows the start of a record, and returns where its relations and references go.
_LAYOUTS: dict[str, Callable[[Element, Work], Element]] = {
    "JournalArticle": _article,
    "JournalIssue": _issue,
    "Journal": _serial,
    "Book": _book,
    "BookChapter": _chapter,
}
