"""Reads the work of an ONIX record, with the journal, issue, book or series that it is in."""

from collections.abc import Callable, Iterator
from typing import Any

from msgspec.structs import replace

from schemas.faults import quoted
from schemas.model.people import Identifier
from schemas.model.work import Date, Format, OnixCodes, Title, Work
from schemas.names import key_of
from schemas.onix import codes, dates, identifiers, messages, people, texts
from schemas.onix.composites import Composite
from schemas.text.rich import from_plain

# Some of a work's fields, by name.
Fields = dict[str, Any]

# The kind of an issue's nominal date, where it also states the day on which it came out.
COVER_DATE = "cover"
_NO_CODES = OnixCodes()


def read_work(record: Composite, kind: messages.Kind, doi: str) -> tuple[Work, Composite]:
    """Return a record's work, and the composite that describes it, in which its parts stand too."""
    work, item = _READERS[kind.type](record)
    product_form = record.code("ProductForm")
    medium = codes.medium_of(product_form)
    numbers = [*identifiers.identifiers_in(record, medium), *work.identifiers]
    numbers = [number for number in numbers if not _is_doi(number, doi)]
    article_number = next((each for each in numbers if each.label == codes.ARTICLE_NUMBER), None)

    structural_type = ""
    is_physical = record.text("DOIStructuralType") == "PhysicalFixation" or medium == "print"
    if kind.is_version:
        structural_type = "Physical" if is_physical else "Digital"
    onix = replace(work.onix or _NO_CODES, product_form=product_form, mode=record.text("DOIMode"))
    whole = replace(
        work,
        source=messages.SOURCE,
        # With no genre, the work is arranged afresh when it is given as Crossref's XML.
        genre="",
        structural_type=structural_type,
        registrant=record.text("RegistrantName"),
        identifiers=identifiers.distinct(each for each in numbers if each is not article_number),
        article_number=article_number.value if article_number else "",
        formats=(*_formats(record), *work.formats),
        containers=tuple(_with_its_doi(container, doi) for container in work.containers),
        onix=None if onix == _NO_CODES else onix,
    )
    return whole, item


def _article(record: Composite) -> tuple[Work, Composite]:
    journal = _journal(record)
    issue = _issue(record.within("JournalIssue"))
    containers = (journal,) if issue == Work(issue.type, genre=issue.genre) else (issue, journal)
    return _content_item(record, "JournalArticle", containers)


def _issue_record(record: Composite) -> tuple[Work, Composite]:
    journal = _journal(record)
    record.require("JournalIssue", "the issue's number or date")
    issue = _issue(record.within("JournalIssue"), record)
    return replace(issue, containers=(journal,)), record


def _serial_record(record: Composite) -> tuple[Work, Composite]:
    return _journal(record, record), record


def _book_record(record: Composite) -> tuple[Work, Composite]:
    record.require("Title", "the book's title")
    fields = _described_in(record) | _published_in(record)
    return Work("Book", containers=_series_in(record), **fields), record


def _chapter(record: Composite) -> tuple[Work, Composite]:
    record.require("MonographicPublication", "the book that the chapter is in")
    publication = record.within("MonographicPublication")
    abstract, products = (
        publication.within("MonographicWork"),
        publication.each("MonographicProduct"),
    )
    holders = [holder for holder in (abstract, *products) if holder]
    if not any("Title" in holder for holder in holders):
        publication.require("MonographicWork", "the book's <Title>")
        abstract.require("Title", "the book's title")
    # A product repeats its work's title and publisher. Each fact comes from the first to state it.
    fields: Fields = {}
    series: tuple[Work, ...] = ()
    for holder in holders:
        fields = _described_in(holder) | _published_in(holder) | fields
        series = series or _series_in(holder)
    book = Work("Book", genre="book", **fields, **_versions(abstract, products))
    return _content_item(record, "BookChapter", (book, *series))


def _content_item(
    record: Composite, work_type: str, containers: tuple[Work, ...]
) -> tuple[Work, Composite]:
    record.require("ContentItem", "the work's <Title>")
    item = record.within("ContentItem")
    item.require("Title", "the work's title")
    text_item = item.within("TextItem")
    fields = _described_in(item) | _pages(text_item)
    fields["sizes"] = (*fields.get("sizes", ()), *_sizes(text_item))
    fields["onix"] = replace(
        fields.get("onix", _NO_CODES),
        text_item_type=text_item.code("TextItemType"),
        sequence_number=item.text("SequenceNumber"),
    )
    chapter = item.text("ComponentNumber")
    return Work(work_type, containers=containers, chapter=chapter, **fields), item


def _journal(record: Composite, own: Composite | None = None) -> Work:
    """Return a record's serial. If the record is about the serial, `own` describes it further."""
    record.require("SerialPublication", "the journal or series")
    publication = record.within("SerialPublication")
    publication.require("SerialWork", "the journal's <Title>")
    serial = publication.within("SerialWork")
    serial.require("Title", "the journal's title")
    fields = _published_in(serial) | _versions(serial, publication.each("SerialVersion"))
    if own is not None:
        fields |= _described_in(own, with_titles=False)
        fields["dates"] = dates.coded_date(own, "DateFirstPublished") or fields.get("dates", ())
    return Work("Journal", genre="journal", titles=texts.titles_in(serial), **fields)


def _issue(issue: Composite, own: Composite | None = None) -> Work:
    """Return an issue. If the record is about the issue, `own` describes it further."""
    fields = _described_in(issue)
    if own is not None:
        for name, value in _described_in(own).items():
            if name in fields and isinstance(value, tuple):
                fields[name] += value
            else:
                fields[name] = value
    published: tuple[Date, ...] = fields.pop("dates", ())[:1]
    nominal = dates.coded_date(issue, "JournalIssueDate")
    if published:
        nominal = tuple(replace(date, kind=COVER_DATE) for date in nominal)
    return Work(
        "JournalIssue",
        genre="journal-issue",
        volume=issue.text("JournalVolumeNumber"),
        issue=issue.text("JournalIssueNumber"),
        special_numbering=issue.text("JournalIssueDesignation"),
        dates=published + nominal,
        **fields,
    )


def _series_in(book: Composite) -> tuple[Work, ...]:
    series = book.within("Series")
    if not series:
        return ()
    titles = texts.titles_in(series)
    if name := series.text("TitleOfSeries"):
        titles = (Title(from_plain(name)), *titles)
    numbers = identifiers.of_kind(series, "Series", codes.SERIES_SCHEMES)
    found = Work(
        "BookSeries",
        genre="book-series",
        titles=titles,
        identifiers=identifiers.distinct(numbers),
        series_number=series.text("NumberWithinSeries"),
    )
    return (found,)


def _described_in(holder: Composite, *, with_titles: bool = True) -> Fields:
    """Return what a composite states of the facts that any kind of work may have."""
    language, other_languages = texts.languages_in(holder)
    onix = OnixCodes(
        publishing_status=holder.code("PublishingStatus"), other_languages=other_languages
    )
    return _stated(
        titles=texts.titles_in(holder) if with_titles else (),
        contributors=people.contributors_in(holder),
        descriptions=texts.descriptions_in(holder),
        subjects=texts.subjects_in(holder),
        language=language,
        dates=dates.plain_date(holder, "PublicationDate"),
        sizes=tuple(_sizes(holder)),
        copyrights=people.copyrights_in(holder),
        onix=None if onix == _NO_CODES else onix,
    )


def _published_in(holder: Composite) -> Fields:
    """Return what a composite states of the facts that only a book or a serial has."""
    return _stated(
        publishers=people.publishers_in(holder),
        country=holder.text("CountryOfPublication").upper(),
        edition=holder.text("EditionNumber"),
    )


def _stated(**fields: object) -> Fields:
    return {name: value for name, value in fields.items() if value}


def _versions(abstract: Composite, versions: list[Composite]) -> Fields:
    """Return the identifiers of a serial or a book, with those and the formats of its versions."""
    numbers = identifiers.identifiers_in(abstract)
    formats: list[Format] = []
    for version in versions:
        numbers += identifiers.identifiers_in(version, codes.medium_of(version.code("ProductForm")))
        formats += _formats(version)
    return {"identifiers": identifiers.distinct(numbers), "formats": tuple(formats)}


def _formats(holder: Composite) -> list[Format]:
    code, text = holder.code("EpubFormat"), holder.text("EpubFormatDescription")
    media_type = codes.MEDIA_TYPES.get(code, "")
    if code and not (media_type or text):
        text = f"ONIX format {code}"
    return [Format(text, media_type)] if text or media_type else []


def _sizes(holder: Composite) -> Iterator[str]:
    for extent in holder.each("Extent"):
        extent.ignore("ExtentType")  # It follows from the unit.
        value, unit = extent.text("ExtentValue"), extent.code("ExtentUnit")
        if unit not in codes.EXTENT_UNITS:
            extent.skip(f"we do not know the unit {quoted(unit)}")
        elif value:
            yield f"{value} {codes.EXTENT_UNITS[unit][0]}"
    if pages := holder.text("NumberOfPages"):
        yield f"{pages} pages"


def _pages(text_item: Composite) -> Fields:
    runs = [
        (run.text("FirstPageNumber"), run.text("LastPageNumber"))
        for run in text_item.each("PageRun")
    ]
    runs = [run for run in runs if any(run)]
    if not runs:
        return {}
    first_page, last_page = runs[0]
    other_pages = ", ".join("-".join(filter(None, run)) for run in runs[1:])
    return {"first_page": first_page, "last_page": last_page, "other_pages": other_pages}


def _with_its_doi(container: Work, own_doi: str) -> Work:
    """Return a container with its DOI, if it has one. Some files give it the DOI of its part."""
    numbers = [number for number in container.identifiers if not _is_doi(number, own_doi)]
    doi = next((number.value for number in numbers if number.scheme == "DOI"), "")
    others = tuple(number for number in numbers if not _is_doi(number, doi))
    return replace(container, doi=doi, identifiers=others)


def _is_doi(identifier: Identifier, doi: str) -> bool:
    return identifier.scheme == "DOI" and key_of(identifier.value) == key_of(doi)


_READERS: dict[str, Callable[[Composite], tuple[Work, Composite]]] = {
    "JournalArticle": _article,
    "JournalIssue": _issue_record,
    "Journal": _serial_record,
    "Book": _book_record,
    "BookChapter": _chapter,
}
