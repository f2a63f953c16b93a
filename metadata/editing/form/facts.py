"""The form's single fields: a work's title and date, its place in a journal or book, and the rest."""

from collections.abc import Callable
from typing import Any

from msgspec.structs import replace

from metadata.editing import placement
from metadata.editing.alignment import Alignment
from metadata.editing.form import choices, values
from metadata.editing.form.elements import Field, InvalidError, Registration, Widget, attribute
from metadata.editing.references import typed_line, typed_reference, with_references
from metadata.editing.wholes import whole_of
from schemas import names
from schemas.model.bibliographic import bibliographic, chain_of, event_of, issued_date, publisher_of
from schemas.model.conversions.kernel_to_work import split_pages
from schemas.model.people import Identifier
from schemas.model.work import Date, Event, Subject, Title, Work
from schemas.text.rich import NO_TEXT, from_plain, to_plain
from schemas.text.rich.typed import from_typed, to_typed

_NO_TITLE = Title(NO_TEXT)


def _of_work(
    name: str,
    label: str,
    get: Callable[[Work], str],
    put: Callable[[Work, str], Work],
    **options: Any,
) -> Field:
    return Field(
        name,
        label,
        lambda record: get(record.work),
        lambda record, text: replace(record, work=put(record.work, text)),
        **options,
    )


def _title_field(name: str, label: str, part: str, **options: Any) -> Field:
    def put(work: Work, text: str) -> Work:
        edited = placement.with_main_title(
            work, **{"text": _title(work).text, part: from_typed(text)}
        )
        return replace(
            edited, titles=tuple(one for one in edited.titles if one.text or one.subtitle)
        )

    def get(work: Work) -> str:
        return to_typed(getattr(_title(work), part))

    return _of_work(name, label, get, put, takes_markup=True, **options)


def _title(work: Work | None) -> Title:
    return (work and work.main_title) or _NO_TITLE


def _date(work: Work) -> str:
    issued = issued_date(work)
    return issued.iso if issued else ""


def _with_date(work: Work, text: str) -> Work:
    """Return the work with this date. An issue or a book with a DOI of its own keeps its date."""
    if values.date(text) and not work.dates and any(one.doi for one in work.containers):
        work = replace(work, dates=(Date("published", text),))
    return placement.with_date(work, text)


def _abbreviation(work: Work) -> Title | None:
    container = bibliographic(work).container
    titles = container.titles if container else ()
    return next((title for title in titles if title.kind == "abbreviated"), None)


def _with_abbreviation(work: Work, text: str) -> Work:
    container, shown = bibliographic(work).container, _abbreviation(work)
    if container is None and not text:
        return work
    if container is None:
        raise InvalidError("Give the full title too.")
    titles = [title for title in container.titles if title is not shown]
    if text:
        titles.append(replace(shown or _NO_TITLE, text=from_plain(text), kind="abbreviated"))
    return placement.with_holder(work, container, replace(container, titles=tuple(titles)))


def _number(name: str, label: str) -> Field:
    """Return the field for a number that may stand on the work or on a container."""
    return _of_work(
        name,
        label,
        lambda work: next(filter(None, (getattr(one, name) for one in chain_of(work))), ""),
        lambda work, text: placement.with_number(work, name, text),
        width=1,
    )


def _standard_numbers(name: str, label: str, scheme: str, medium: str) -> Field:
    def put(work: Work, text: str) -> Work:
        numbers = placement.split_numbers(text)
        return placement.with_standard_numbers(work, scheme, numbers, medium)

    def get(work: Work) -> str:
        return ", ".join(placement.standard_numbers(work, scheme, medium))

    return _of_work(name, label, get, put, width=1)


def _with_pages(work: Work, text: str) -> Work:
    first_page, last_page = split_pages(text)
    return replace(work, first_page=first_page, last_page=last_page)


def _publisher_place(work: Work) -> str:
    holder = next((one for one in (work, *work.containers) if one.publishers), None)
    return next(iter(holder.publishers[0].places), "") if holder else ""


def _with_publisher_place(work: Work, place: str) -> Work:
    for holder in (work, *work.containers):
        if holder.publishers:
            first, *others = holder.publishers
            first = replace(first, places=tuple(filter(None, (place, *first.places[1:]))))
            return placement.with_holder(work, holder, replace(holder, publishers=(first, *others)))
    if place:
        raise InvalidError("Name the publisher too.")
    return work


def _event_field(part: str, label: str, read: Callable[[str], str], width: int) -> Field:
    def put(work: Work, text: str) -> Work:
        holder = next((one for one in chain_of(work) if one.event), work)
        event = replace(holder.event or Event(""), **{part: read(text)})
        edited = replace(holder, event=None if event == Event("") else event)
        return placement.with_holder(work, holder, edited)

    def get(work: Work) -> str:
        return str(getattr(event_of(work), part, ""))

    return _of_work(f"event_{part}", label, get, put, width=width)


def _with_keywords(work: Work, text: str) -> Work:
    """Return the work with these keywords. One that stays keeps its scheme and its language."""
    shown = [subject for subject in work.subjects if subject.text]
    earlier = [values.tidied(subject.text, Widget.LINE) for subject in shown]
    known = set(earlier)
    typed: list[str] = []
    lines = text.split("\n")
    for line in filter(None, lines):
        if line in known:
            typed.append(line)
        elif ";" in line or len(lines) > 1:
            typed += filter(None, map(str.strip, line.split(";")))
        else:
            typed += values.listed(line)
    pairs = Alignment(earlier, typed).pairs
    subjects = [shown[pairs[n]] if n in pairs else Subject(word) for n, word in enumerate(typed)]
    unnamed = [subject for subject in work.subjects if not subject.text]
    return replace(work, subjects=(*subjects, *unnamed))


def _with_references(record: Registration, text: str) -> Registration:
    lines = text.split("\n") if text else []
    return replace(record, parts=with_references(record.parts, lines, typed_line, typed_reference))


def _with_report_number(work: Work, text: str) -> Work:
    number = Identifier("local", text, "report-number")
    return replace(work, identifiers=(number, *work.identifiers))


def _has_no_number(record: Registration) -> bool:
    """Return whether a report lacks a number. One that it has is among its other identifiers."""
    numbers = [one for one in record.work.identifiers if one.scheme == "local"]
    return record.work.type == "Report" and not numbers


def _with_whole(work: Work, text: str) -> Work:
    nearest, *others = work.containers
    return replace(work, containers=(replace(nearest, doi=values.doi(text), url=""), *others))


def _name(text: str) -> str:
    """Return a new DOI's name, or a prefix and a slash if its suffix is still to be generated."""
    name = names.as_typed(text)
    if names.PREFIX.fullmatch(name.removesuffix("/")):
        return f"{name.removesuffix('/')}/"
    return values.doi(name)


DOI = attribute(
    "doi",
    "DOI",
    _name,
    help="Your prefix, a slash and a suffix. Leave the suffix out to have one generated.",
    suggestions="prefixes",
    width=3,
)
# In the order in which changes are made: a container is named before anything is put on it.
FIELDS = (
    attribute("url", "URL", values.url, help="The page that readers are sent to."),
    _of_work(
        "type",
        "Type",
        lambda work: work.type,
        lambda work, text: replace(work, type=text, genre="", subtype=""),
        choices=choices.types,
        width=2,
    ),
    _title_field(
        "title",
        "Title",
        "text",
        help="Mark up as in <i>Fucus</i>, CO<sub>2</sub> and m<sup>2</sup>.",
    ),
    _title_field("subtitle", "Subtitle", "subtitle"),
    attribute(
        "work.language",
        "Language",
        values.language,
        values.language_name,
        suggestions="languages",
        width=1,
    ),
    _of_work(
        "whole",
        "DOI of what it is part of",
        whole_of,
        _with_whole,
        applies_to=lambda record: bool(whole_of(record.work)),
    ),
    _of_work(
        "container",
        "Journal, book or series",
        lambda work: to_typed(_title(bibliographic(work).container).text),
        lambda work, text: placement.with_container_title(work, from_typed(text)),
    ),
    _of_work(
        "abbreviation",
        "Abbreviated title",
        lambda work: to_plain((_abbreviation(work) or _NO_TITLE).text),
        _with_abbreviation,
        width=2,
    ),
    _standard_numbers("online_issn", "Online ISSN", "ISSN", "electronic"),
    _standard_numbers("print_issn", "Print ISSN", "ISSN", "print"),
    _standard_numbers("issn", "ISSN", "ISSN", ""),
    _standard_numbers("online_isbn", "E-book ISBN", "ISBN", "electronic"),
    _standard_numbers("print_isbn", "Print ISBN", "ISBN", "print"),
    _standard_numbers("isbn", "ISBN", "ISBN", ""),
    _number("volume", "Volume"),
    _number("issue", "Issue"),
    _number("edition", "Edition"),
    _number("series_number", "Number in the series"),
    _number("chapter", "Chapter number"),
    _of_work(
        "pages",
        "Pages",
        lambda work: "-".join(filter(None, (work.first_page, work.last_page))),
        _with_pages,
        width=1,
    ),
    attribute("work.article_number", "Article number", width=1),
    attribute("work.version", "Version", width=1),
    _of_work(
        "publisher",
        "Publisher",
        lambda work: publisher_of(work)[0],
        placement.with_publisher,
        width=2,
    ),
    _of_work(
        "place",
        "Place of publication",
        _publisher_place,
        _with_publisher_place,
        width=2,
        applies_to=lambda record: not any(one.standards_body for one in chain_of(record.work)),
    ),
    _of_work(
        "date",
        "Date of publication",
        _date,
        _with_date,
        help="2026, 2026-05 or 2026-05-31",
        width=2,
    ),
    attribute("work.degrees", "Degree", values.listed, "; ".join, width=1),
    _of_work(
        "number",
        "Report number",
        lambda work: "",
        _with_report_number,
        width=1,
        applies_to=_has_no_number,
    ),
    _event_field("name", "Conference", str, 3),
    _event_field("acronym", "Acronym", str, 1),
    _event_field("location", "Where it was held", str, 2),
    _event_field("start", "First day", values.date, 1),
    _event_field("end", "Last day", values.date, 1),
    attribute(
        "work.sizes",
        "Size, such as 12 MB",
        lambda text: tuple(filter(None, map(str.strip, text.split(";")))),
        "; ".join,
        width=2,
    ),
    _of_work(
        "keywords",
        "Keywords",
        lambda work: "\n".join(values.tidied(one.text, Widget.LINE) for one in work.subjects),
        _with_keywords,
        help="One on each line, or with semicolons between them.",
        widget=Widget.LINES,
    ),
    Field(
        "references",
        "References",
        lambda record: "\n".join(map(typed_line, record.parts.references or ())),
        _with_references,
        help="One on each line, in any style. End a line with the DOI if you know it.",
        widget=Widget.LINES,
        takes_markup=True,
    ),
)
