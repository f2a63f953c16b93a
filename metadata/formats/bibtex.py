"""BibTeX."""

import calendar
import re

from metadata.formats.item import Item
from metadata.index.words import words
from schemas.model.details import Contributor

_ESCAPES = {
    **{char: "\\" + char for char in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
}
# BibTeX counts even an escaped brace, so one with no partner must be spelled out.
_LONE_BRACES = {"{": r"\textbraceleft{}", "}": r"\textbraceright{}"}
_VERBATIM = str.maketrans({"{": "%7B", "}": "%7D", "\\": "%5C"})
_CONTAINER_FIELDS = {
    "article": "journal",
    "incollection": "booktitle",
    "inproceedings": "booktitle",
    "misc": "howpublished",
}
_PUBLISHER_FIELDS = {"phdthesis": "school", "techreport": "institution"}


def write(item: Item) -> str:
    work, kind, date = item.work, item.type_in("bibtex"), item.date_parts
    texts = {
        "title": work.full_title,
        "series": work.series,
        _CONTAINER_FIELDS.get(kind, "series"): work.container,
        "year": str(date[0]) if date else "",
        "volume": work.volume,
        "number": work.issue,
        "chapter": work.chapter,
        "pages": "--".join(item.pages) or work.article_number,
        "edition": work.edition,
        _PUBLISHER_FIELDS.get(kind, "publisher"): work.publisher,
        "issn": ", ".join(work.issns),
        "isbn": ", ".join(work.isbns),
    }
    fields = {
        "author": " and ".join(map(_name, item.authors)),
        "editor": " and ".join(map(_name, item.editors)),
        **{name: _escaped(text) for name, text in texts.items()},
        "doi": item.doi.translate(_VERBATIM),
        "url": item.link,
    }
    lines = [f"  {name} = {{{text}}}" for name, text in fields.items() if text]
    lines += [f"  month = {calendar.month_abbr[date[1]].lower()}"] if len(date) > 1 else []
    return f"@{kind}{{{_key(item)},\n" + ",\n".join(lines) + "\n}\n"


def _key(item: Item) -> str:
    people = item.authors or item.editors
    parts = [*words(people[0].family if people else "")[-1:], *map(str, item.date_parts[:1])]
    return "_".join(
        [*parts, *[word for word in words(item.work.title) if len(word) > 3][:1]]
    ) or "_".join(words(item.doi))


def _name(person: Contributor) -> str:
    if person.organization:
        return f"{{{_escaped(person.family)}}}"
    parts = (_escaped(part) for part in (person.family, person.suffix, person.given) if part)
    return ", ".join(
        f"{{{part}}}" if re.search(r",|\band\b", part, re.I) else part for part in parts
    )


def _escaped(text: str) -> str:
    depth = 0
    for char in text:
        depth += (char == "{") - (char == "}")
        if depth < 0:
            break
    escapes = _ESCAPES | _LONE_BRACES if depth else _ESCAPES
    return " ".join("".join(escapes.get(char, char) for char in text).splitlines())
