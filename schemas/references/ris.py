"""Reads RIS entries as works. The tags have the meanings that Zotero and EndNote give them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from schemas.model.people import Contributor
from schemas.references.citing import entry_of
from schemas.references.entries import (
    LONGEST_ENTRY,
    TOO_LONG,
    Entry,
    Stated,
    broken,
    date_of,
    doi_in,
    is_stray_reference,
)
from schemas.text.lines import Line
from schemas.text.rich import from_plain

# `TY  - JOUR`. Text that has been through a web page or a mail has lost one of the two spaces,
# and a word processor makes a dash of the hyphen.
TAG = re.compile(r"\s*([A-Z][A-Z0-9])\s{1,3}[-–](?:\s|$)")
_TYPES = {
    ris_type: creation_type
    for creation_type, ris_types in {
        "JournalArticle": "JOUR EJOUR MGZN NEWS ABST INPR",
        "Journal": "JFULL",
        "Book": "BOOK EBOOK EDBOOK SER",
        "BookChapter": "CHAP ECHAP",
        "EncyclopaediaEntry": "ENCYC DICT",
        "ConferencePaper": "CPAPER CONF",
        "Thesis": "THES",
        "Report": "RPRT GOVDOC",
        "Dataset": "DATA DBASE AGGR",
        "Standard": "STAND",
        "Preprint": "UNPB MANSCPT",
        "BlogEntry": "BLOG",
    }.items()
    for ris_type in ris_types.split()
}
_NO_TYPE = "The entry has no line `TY  - `; start it with one, such as `TY  - JOUR`."

_Tags = defaultdict[str, list[str]]


def read(lines: Iterable[Line]) -> Iterator[Entry]:
    """Yield an entry for each in the file, however bad it is."""
    for own_lines in _by_entry(lines):
        number, source = own_lines[0].number, "\n".join(line.text for line in own_lines)
        if not TAG.match(own_lines[0].text):
            yield Entry(number, source.strip(), own_lines[0].problem)
            continue
        tags = _tags(own_lines)
        key = _first(tags, "ID")
        problem = next((line.problem for line in own_lines if line.problem), "")
        if problem or "TY" not in tags:
            yield broken(number, source, problem or _NO_TYPE, key)
            continue
        doi = doi_in(*tags["DO"], *tags["DI"], *tags["M3"], *tags["UR"], *tags["L3"])
        yield entry_of(number, source, _stated(tags), key, doi, _first(tags, "UR"))


def _by_entry(lines: Iterable[Line]) -> Iterator[list[Line]]:
    """Yield the lines of each entry. One that lacks its `ER` ends where the next one starts.

    A reference in free text between the entries counts as one.
    """
    held: list[Line] = []
    size = 0
    has_type = False
    for line in lines:
        found = TAG.match(line.text)
        tag = found[1] if found else ""
        if tag == "ER" or (tag == "TY" and has_type):
            if held:
                yield held
            held, size, has_type = [], 0, False
        if not (tag or held) and is_stray_reference(line.text):
            yield [line]
        # Databases write their name and terms above and between the entries.
        if tag == "ER" or not (tag or held):
            continue
        has_type = has_type or tag == "TY"
        size += len(line.text) + 1
        if size <= LONGEST_ENTRY:
            held.append(line)
        else:
            held[0] = held[0]._replace(problem=TOO_LONG)
    if held:
        yield held


def _tags(lines: list[Line]) -> _Tags:
    """Return each tag's values. A line with no tag goes on from the last, or is a further keyword."""
    fields: list[tuple[str, list[str]]] = []
    for line in lines:
        if found := TAG.match(line.text):
            fields.append((found[1], line.text[found.end() :].split()))
        elif fields[-1][0] in ("KW", "UR"):
            fields.append((fields[-1][0], line.text.split()))
        else:
            fields[-1][1].extend(line.text.split())
    tags: _Tags = defaultdict(list)
    for tag, words in fields:
        if words:
            tags[tag].append(" ".join(words))
    return tags


def _first(tags: _Tags, names: str) -> str:
    """Return the first value of the first of these tags that has one."""
    return next((tags[name][0] for name in names.split() if tags.get(name)), "")


def _stated(tags: _Tags) -> Stated:
    creation_type = _TYPES.get(_first(tags, "TY").upper(), "WebResource")
    is_book, is_thesis = creation_type == "Book", creation_type == "Thesis"
    is_report = creation_type in ("Report", "Standard")
    roles = {"AU": "author", "A1": "author", "ED": "editor", "A4": "translator"}
    # In a book, A2 is the editor of its series.
    roles["A3" if is_book else "A2"] = "editor"
    year = date_of(_first(tags, "PY Y1"))
    date = date_of(_first(tags, "DA"))
    # In a whole book or a thesis, SP is the number of pages.
    pages = "" if is_book or is_thesis else "-".join(tags["SP"][:1] + tags["EP"][:1])
    return Stated(
        "ris",
        creation_type,
        title=from_plain(_first(tags, "TI T1 CT BT" if is_book else "TI T1 CT")),
        abstract=from_plain(_first(tags, "AB N2")),
        people=[_person(name, role) for tag, role in roles.items() for name in tags[tag]],
        container=_first(tags, _container_tags(creation_type)),
        series=_first(tags, "T3"),
        # Some databases give the day of the export in DA.
        date=date if date.startswith(year) else year,
        volume=_first(tags, "VL"),
        issue=_first(tags, "IS CP"),
        pages=pages if tags["SP"] else "",
        article_number=_first(tags, "C7"),
        chapter=_first(tags, "SE") if creation_type == "BookChapter" else "",
        edition="" if creation_type == "JournalArticle" else _first(tags, "ET"),
        publisher="" if is_thesis else _first(tags, "PB"),
        place=_first(tags, "CY PP"),
        institution=_first(tags, "PB") if is_thesis else "",
        degree=_first(tags, "M3") if is_thesis else "",
        report_number=_first(tags, "SN") if is_report else "",
        standard_numbers="" if is_report else " ".join(tags["SN"]),
        language=_first(tags, "LA"),
        keywords=tags["KW"],
    )


def _container_tags(creation_type: str) -> str:
    if creation_type == "Book":
        return "T2"
    if creation_type == "ConferencePaper":
        return "C3 BT T2 JF JO"
    return "JF T2 JO BT JA J2 J1"


def _person(name: str, role: str) -> Contributor:
    """Read `Family, Given, Suffix`. EndNote marks an organisation with a comma at its end."""
    family, given, suffix = (part.strip() for part in [*name.split(",", 2), "", ""][:3])
    if family and given:
        return Contributor(family, given, suffix, roles=(role,))
    return Contributor(name=name.strip(", "), organization=name.endswith(","), roles=(role,))
