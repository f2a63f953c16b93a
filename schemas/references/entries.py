"""One entry of a reference list, and the work that the fields of a BibTeX or RIS entry describe."""

import re
from dataclasses import dataclass, field

import pycountry

from schemas import names
from schemas.crossref.dates import iso_date
from schemas.dictionary import shipped
from schemas.model.people import Contributor, Identifier, Organization
from schemas.model.work import Date, Subject, Text, Title, Work
from schemas.references.wrapping import wording
from schemas.text.rich import NO_TEXT, RichText, from_plain

# A longer entry is not read. The longest real ones list a few thousand authors.
LONGEST_ENTRY = 200_000
TOO_LONG = f"The entry is longer than {LONGEST_ENTRY:,} characters; shorten it."
# How much of an entry that cannot be read is shown, so that its owner can find it.
_SHOWN_OF_BROKEN_ENTRY = 200
# A database's or a program's note between entries is shorter than this, or has no year.
_SHORTEST_STRAY = 50

MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()
# A date in figures: `2020`, `2020-05-31`, `2020/05//`.
_DATE = re.compile(r"(?<!\d)(\d{4})(?:[-/](\d\d?)(?:[-/](\d\d?))?)?(?!\d)", re.ASCII)
_DAY = re.compile(r"(?<!\d)\d\d?(?!\d)", re.ASCII)
_DASHES = re.compile(r"[-‐‑‒–—−]+")
_ISSN = re.compile(r"(?<![\d-])\d{4}-?\d{3}[\dXx](?![\d-])", re.ASCII)
_ISBN = re.compile(r"(?<![\d-])(?:97[89]-?)?(?:\d-?){9}[\dXx](?![\d-])", re.ASCII)
# The face markup that publishers leave in the titles that they export, once it has been escaped.
_FACE_MARKUP = re.compile(r"&lt;(i|b|em|sub|sup|scp)&gt;([^<&]*)&lt;/\1&gt;")
# The type of what each type of work is published in. Any other type can only be in a series.
_CONTAINER_TYPES = {
    "JournalArticle": "Journal",
    "BookChapter": "Book",
    "EncyclopaediaEntry": "Book",
    "ConferencePaper": "ConferenceProceedings",
    "Preprint": "WebResource",
    "WebResource": "WebResource",
    "BlogEntry": "WebResource",
}


@dataclass(frozen=True, slots=True)
class Entry:
    """One reference of a list. That of a BibTeX or RIS file has a `work`, or else a `problem`."""

    # The line on which it starts.
    line: int
    # The reference as a person would read it, or the start of an entry that cannot be read.
    text: str
    # Why it cannot be read, as a sentence; empty if it can.
    problem: str = ""
    work: Work | None = None
    # BibTeX's citation key, or RIS's ID.
    key: str = ""
    doi: str = ""
    url: str = ""


def broken(line: int, source: str, problem: str, key: str = "") -> Entry:
    """Return the entry that stands in the place of one that cannot be read."""
    shown = " ".join(source[:_SHOWN_OF_BROKEN_ENTRY].split())
    return Entry(line, shown, problem, key=key[:_SHOWN_OF_BROKEN_ENTRY])


def is_stray_reference(line: str) -> bool:
    """Return whether a line outside any entry is a reference in free text, and not a comment."""
    text = line.strip()
    is_tagged = " = " in text[:_SHORTEST_STRAY] or text[2:5] == "  -"
    return len(text) >= _SHORTEST_STRAY and not is_tagged and wording.could_stand_alone(text)


@dataclass(slots=True)
class Stated:
    """What an entry states, in terms that BibTeX and RIS share."""

    source: str
    # A creation type from the data dictionary.
    type: str
    title: RichText = NO_TEXT
    subtitle: RichText = NO_TEXT
    abstract: RichText = NO_TEXT
    people: list[Contributor] = field(default_factory=list)
    container: str = ""
    series: str = ""
    date: str = ""
    volume: str = ""
    issue: str = ""
    pages: str = ""
    article_number: str = ""
    chapter: str = ""
    edition: str = ""
    publisher: str = ""
    place: str = ""
    institution: str = ""
    degree: str = ""
    report_number: str = ""
    # Any ISSNs and ISBNs, with anything between them.
    standard_numbers: str = ""
    language: str = ""
    keywords: list[str] = field(default_factory=list)


def work_of(stated: Stated) -> Work:
    """Return the work, with each fact on the work or the container that it belongs to."""
    containers = _containers(stated)
    in_a_book = bool(containers) and containers[0].type in ("Book", "ConferenceProceedings")
    first_page, _, last_page = _DASHES.sub("-", stated.pages.partition(",")[0]).partition("-")
    title = Title(_with_face_markup(stated.title), _with_face_markup(stated.subtitle))
    identifiers = () if containers and containers[0].identifiers else _standard_numbers(stated)
    if stated.report_number:
        identifiers += (Identifier("local", stated.report_number, "report-number"),)
    return Work(
        stated.type,
        source=stated.source,
        genre=_genre(stated.type),
        titles=(title,) if title.text else (),
        contributors=tuple(one for one in stated.people if not (in_a_book and _is_editor(one))),
        descriptions=(Text(stated.abstract, "abstract"),) if stated.abstract else (),
        dates=(Date("published", stated.date),) if stated.date else (),
        language=_language_tag(stated.language),
        identifiers=identifiers,
        subjects=tuple(map(Subject, dict.fromkeys(filter(None, map(str.strip, stated.keywords))))),
        publishers=_organizations(stated.publisher, stated.place),
        institutions=_organizations(stated.institution, stated.place),
        containers=containers,
        volume=stated.volume,
        issue=stated.issue,
        first_page=first_page.strip(),
        last_page=last_page.strip(),
        other_pages=stated.pages.partition(",")[2].strip(),
        article_number=stated.article_number,
        chapter=stated.chapter,
        edition=stated.edition,
        degrees=(stated.degree,) if stated.degree else (),
    )


def date_of(text: str, month: str = "") -> str:
    """Return the first date in the text, in ISO 8601. `month` may add its name or its number."""
    found = _DATE.search(text)
    if not found:
        return ""
    year, month_number, day = (int(part or 0) for part in found.groups())
    if not month_number:
        words = (month or text[found.end() :]).strip().lower()
        figures = _DAY.search(words)
        if words[:3] in MONTHS:
            month_number, day = MONTHS.index(words[:3]) + 1, int(figures[0]) if figures else 0
        elif month and figures:
            month_number = int(figures[0])
    return iso_date(year, month_number, day)


def doi_in(*texts: str) -> str:
    """Return the first of these texts that is a DOI or a link to one, as a bare name."""
    return next(filter(names.looks_like_name, map(names.as_typed, texts)), "")


def _containers(stated: Stated) -> tuple[Work, ...]:
    container_type = _CONTAINER_TYPES.get(stated.type, "")
    found = []
    if container_type and stated.container:
        is_book = container_type in ("Book", "ConferenceProceedings")
        found.append(
            Work(
                container_type,
                genre=_genre(container_type),
                titles=(Title(from_plain(stated.container)),),
                contributors=tuple(filter(_is_editor, stated.people)) if is_book else (),
                identifiers=_standard_numbers(stated),
            )
        )
    series = stated.series or ("" if container_type else stated.container)
    # A series would pass for the missing journal or book.
    if series and (found or not container_type):
        found.append(Work("BookSeries", genre="book-series", titles=(Title(from_plain(series)),)))
    return tuple(found)


def _genre(creation_type: str) -> str:
    return shipped().mapped("creationType", creation_type, "crossref")


def _is_editor(person: Contributor) -> bool:
    return "editor" in person.roles


def _standard_numbers(stated: Stated) -> tuple[Identifier, ...]:
    return tuple(
        Identifier(scheme, value.upper())
        for scheme, pattern in (("ISSN", _ISSN), ("ISBN", _ISBN))
        for value in dict.fromkeys(pattern.findall(stated.standard_numbers))
    )


def _organizations(name: str, place: str) -> tuple[Organization, ...]:
    return (Organization(name, places=(place,) if place else ()),) if name else ()


def _with_face_markup(text: RichText) -> RichText:
    return RichText(_FACE_MARKUP.sub(r"<\1>\2</\1>", text.replace("&amp;amp;", "&amp;")))


def _language_tag(stated: str) -> str:
    """Return the code of a language that is given by its English name or by a code."""
    if not stated:
        return ""
    code = stated.partition("-")[0]
    key = {2: "alpha_2", 3: "alpha_3"}.get(len(code), "name")
    language = pycountry.languages.get(**{key: code})
    return str(getattr(language, "alpha_2", language.alpha_3)) if language else ""
