"""BibTeX, for both bibtex and biber."""

import re
from collections.abc import Sequence

import pycountry

from metadata.formats.facts import SEASONS, Facts, unique
from metadata.formats.initials import spaced_initials
from metadata.formats.item import Item
from metadata.formats.latex import escape, escape_given_names, escape_keeping_capitals
from metadata.formats.status_notes import notes_about
from schemas.model.people import Contributor
from schemas.model.work import Event
from schemas.names import key_of
from schemas.text.rich import from_plain, to_latex

_MONTHS = dict(enumerate("jan feb mar apr may jun jul aug sep oct nov dec".split(), 1))
# For the other types, what a work is in is its series.
_CONTAINER_FIELDS = {
    "article": "journal",
    "incollection": "booktitle",
    "inproceedings": "booktitle",
    "misc": "howpublished",
}
_PUBLISHER_FIELDS = {"phdthesis": "school", "mastersthesis": "school", "techreport": "institution"}

_DOCTORATE = re.compile(r"do[ck]tor|dottor|doutor|\bph\.? ?d|\bd\.?phil", re.IGNORECASE)
_LOWER_DEGREE = re.compile(
    r"master|magist|maestr|mestr|ma[iî]tri|bachel|licen[cz]|diplom|магистр|硕士|修士"
    r"|\b(?:[mb]\.? ?(?:a|s|sc|phil|eng|ed|res|ba|fa|ph|arch|tech)|ll\.?m)\b",
    re.IGNORECASE,
)
_NAMES_A_THESIS = re.compile(r"thesis|dissertation", re.IGNORECASE)
# What BibTeX or biber would read as the structure of a list of names.
_NAME_SYNTAX = re.compile(r"[,=]|\band\b|^others$", re.IGNORECASE)
_FIRST_WORD = re.compile(r"\{([A-Z][a-z]*)\}")
_DASH_IN_A_RANGE = re.compile(r"(?<=\d)[-–](?=\d)")
_NOT_IN_A_KEY = re.compile(r"[^A-Za-z0-9./:_-]")
# A DOI is written as it is, apart from what would end its field.
_VERBATIM = str.maketrans({"{": "%7B", "}": "%7D", "\\": "%5C"})


def write(item: Item) -> str:
    """Return the record as one BibTeX entry."""
    facts, entry_type = item.facts, _entry_type(item)
    fields = {
        "author": _names(facts.authors),
        "editor": _names(facts.container_editors or facts.editors),
        "translator": _names(facts.translators or facts.container_translators),
        "bookauthor": _names(facts.container_authors),
        **_titles(facts, entry_type),
        **{name: escape(text) for name, text in _plain_texts(item, entry_type).items() if text},
        "type": escape_keeping_capitals(_thesis_type(facts.degree)),
        "abstract": to_latex(facts.abstract.text, escape) if facts.abstract else "",
        "doi": item.doi.translate(_VERBATIM),
        "url": item.link,
    }
    lines = [f"  {name} = {{{text}}}" for name, text in fields.items() if text]
    date = facts.date_parts
    if len(date) > 1 and date[1] in _MONTHS:
        lines.append(f"  month = {_MONTHS[date[1]]}")
    return f"@{entry_type}{{{_key(item.doi)},\n" + ",\n".join(lines) + "\n}\n"


def _entry_type(item: Item) -> str:
    entry_type, degree = item.type_in("bibtex") or "misc", item.facts.degree
    if entry_type == "phdthesis" and _LOWER_DEGREE.search(degree) and not _DOCTORATE.search(degree):
        return "mastersthesis"
    return entry_type


def _key(doi: str) -> str:
    """Return the DOI in lower case, with `+` and hex digits for each byte that a key cannot have.

    So no two works share a key, and correcting a record does not change its key.
    """
    key = _NOT_IN_A_KEY.sub(lambda found: "+" + found[0].encode().hex("+"), key_of(doi))
    return key.lower()


def _titles(facts: Facts, entry_type: str) -> dict[str, str]:
    title = to_latex(facts.title, escape_keeping_capitals)
    # Every style keeps the capital with which a title starts.
    if first_word := _FIRST_WORD.match(title):
        title = first_word[1] + title[first_word.end() :]
    container = facts.container_title or from_plain(facts.server)
    titles = {"title": title, "series": to_latex(facts.series_title, escape)}
    titles[_CONTAINER_FIELDS.get(entry_type, "series")] = to_latex(container, escape)
    if entry_type == "article":
        titles["shortjournal"] = escape(facts.container_abbreviation)
    return titles


def _plain_texts(item: Item, entry_type: str) -> dict[str, str]:
    facts = item.facts
    event = facts.event or Event("")
    publisher = "" if facts.publisher.name == facts.server else facts.publisher.name
    # Reference managers read `issue` as the issue's number, so a season gives way to that.
    season = facts.issued.season if facts.issued and not facts.issue else 0
    return {
        "year": str(facts.date_parts[0]) if facts.date_parts else "",
        "volume": facts.volume,
        "number": facts.number or facts.issue or facts.series_number,
        "issue": SEASONS.get(season, ""),
        "chapter": facts.chapter,
        "pages": _pages(facts) or facts.article_number,
        "edition": facts.edition,
        "version": facts.work.version,
        "eventtitle": event.name,
        "venue": event.location,
        _PUBLISHER_FIELDS.get(entry_type, "publisher"): publisher,
        "address": facts.publisher_place,
        "issn": ", ".join(facts.issns),
        "isbn": ", ".join(facts.isbns),
        "language": _language_name(facts.language),
        "keywords": ", ".join(unique(subject.text for subject in facts.subjects)),
        "copyright": ", ".join(facts.licence_urls),
        "note": " ".join(notes_about(item)).removesuffix("."),
    }


def _pages(facts: Facts) -> str:
    """Return the range of pages, and then any others on which the work goes on."""
    others = _DASH_IN_A_RANGE.sub("--", facts.work.other_pages)
    return ", ".join(filter(None, ("--".join(facts.pages), others)))


def _thesis_type(degree: str) -> str:
    if not degree or _NAMES_A_THESIS.search(degree):
        return degree
    return f"{degree} thesis"


def _language_name(tag: str) -> str:
    """Return a language's name in lower case, by which biblatex knows it."""
    code = tag.partition("-")[0]
    language = pycountry.languages.get(alpha_2=code) if code else None
    return language.name.partition(" (")[0].lower() if language else tag


def _names(people: Sequence[Contributor]) -> str:
    return " and ".join(map(_name, people))


def _name(person: Contributor) -> str:
    """Return `Family, Suffix, Given`, or in braces a name that must not be split."""
    if not (person.family and person.given) or person.anonymous:
        return f"{{{escape(person.natural_name)}}}"
    given = escape_given_names(spaced_initials(person.given, person.family))
    parts = (escape(person.family), escape(person.suffix), given)
    return ", ".join(f"{{{part}}}" if _NAME_SYNTAX.search(part) else part for part in parts if part)
