"""RIS. A tag's meaning depends on the type of the work; these are the meanings that Zotero reads."""

from collections.abc import Iterable

from metadata.formats.facts import SEASONS, Facts, unique
from metadata.formats.item import Item
from metadata.formats.status_notes import notes_about
from schemas.model.bibliographic import full_title
from schemas.model.people import Contributor
from schemas.text.rich import to_plain

_BOOKS = ("BOOK", "EBOOK", "EDBOOK", "SER")
_BOOK_PARTS = ("CHAP", "ECHAP", "DICT", "ENCYC")
_CONFERENCES = ("CONF", "CPAPER")
_REPORTS = ("RPRT", "STAND")
# The types in which A2 is an editor. In a book or a report it is the editor of the series.
_EDITOR_IS_A2 = ("JOUR", "JFULL", "GEN", *_BOOK_PARTS, *_CONFERENCES)

_Tags = list[tuple[str, str]]


def write(item: Item) -> str:
    """Return the record as one RIS entry."""
    facts, ris_type = item.facts, item.type_in("ris") or "GEN"
    tags = [
        ("TY", ris_type),
        ("TI", facts.plain_title),
        *_people(facts, ris_type),
        *_containers(facts, ris_type),
        *_dates(facts),
        *_position(facts),
        ("ET", facts.edition or facts.work.version),
        ("M3", facts.degree),
        ("PB", facts.server or facts.publisher.name),
        ("CY", facts.publisher_place),
        ("SN", _standard_number(facts, ris_type)),
        ("LA", facts.language),
        *_other_titles(facts),
        ("AB", facts.plain_abstract),
        *_each("KW", unique(subject.text for subject in facts.subjects)),
        *_each("AD", _affiliations(facts)),
        *_each("N1", notes_about(item)),
        ("DO", item.doi),
        ("UR", item.link),
    ]
    # No kind of line break may remain in a value: the next line would be read as a tag.
    lines = [f"{tag}  - {' '.join(text.splitlines())}\r\n" for tag, text in tags if text]
    return "".join(lines) + "ER  - \r\n"


def _people(facts: Facts, ris_type: str) -> _Tags:
    if ris_type in _BOOKS:
        editor_tag = "A3"
    elif ris_type in _EDITOR_IS_A2:
        editor_tag = "A2"
    else:
        editor_tag = "ED"
    tags = _names("AU", facts.authors)
    tags += _names(editor_tag, facts.container_editors or facts.editors)
    if ris_type in _BOOKS + _REPORTS:
        tags += _names("A2", facts.series_editors)
    elif ris_type in _BOOK_PARTS + _CONFERENCES:
        tags += _names("A3", facts.series_editors)
    if ris_type in _BOOK_PARTS:
        tags += _names("C2", facts.container_authors)
    return tags + _names("A4", facts.translators or facts.container_translators)


def _containers(facts: Facts, ris_type: str) -> _Tags:
    container, series = to_plain(facts.container_title), to_plain(facts.series_title)
    if ris_type not in _CONFERENCES:
        return [
            ("T2", container or facts.server),
            ("J2", facts.container_abbreviation),
            ("T3", series),
            ("M1" if ris_type in _BOOKS else "SV", facts.series_number),
        ]
    if ris_type == "CONF":
        # These are the proceedings themselves, so what they are in is their series.
        container, series = "", container
    return [
        ("T2", facts.event.name if facts.event else container),
        ("C3", container),
        ("T3", series),
        ("C1", facts.event.location if facts.event else ""),
    ]


def _dates(facts: Facts) -> _Tags:
    if not (facts.issued and facts.date_parts):
        return []
    year = str(facts.date_parts[0])
    if len(facts.date_parts) > 1:
        return [("PY", year), ("DA", facts.iso_date.replace("-", "/"))]
    if facts.issued.season in SEASONS:
        return [("PY", year), ("DA", f"{year}///{SEASONS[facts.issued.season]}")]
    return [("PY", year)]


def _position(facts: Facts) -> _Tags:
    return [
        ("VL", facts.volume),
        ("IS", facts.issue),
        ("SE", facts.chapter),
        ("SP", facts.pages[0] if facts.pages else facts.article_number),
        ("EP", facts.pages[1] if len(facts.pages) > 1 else ""),
    ]


def _standard_number(facts: Facts, ris_type: str) -> str:
    """Return a report's number, a journal's ISSNs, or else the ISBNs."""
    if facts.number:
        return facts.number
    if ris_type == "JOUR":
        return ", ".join(facts.issns or facts.isbns)
    return ", ".join(facts.isbns or facts.issns)


def _other_titles(facts: Facts) -> _Tags:
    tags = {"original": "OP", "translated": "TT"}
    return [
        (tags[title.kind], to_plain(full_title(title)))
        for title in facts.other_titles
        if title.kind in tags
    ]


def _affiliations(facts: Facts) -> list[str]:
    return unique(body.name for author in facts.authors for body in author.affiliations)


def _names(tag: str, people: Iterable[Contributor]) -> _Tags:
    return _each(tag, (person.inverted_name for person in people))


def _each(tag: str, texts: Iterable[str]) -> _Tags:
    return [(tag, text) for text in texts]
