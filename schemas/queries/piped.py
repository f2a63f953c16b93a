"""Reads piped queries. Every line that is not blank gives one query, however bad it is."""

import re
from collections.abc import Iterable, Iterator

from schemas import names
from schemas.model.parts import Reference
from schemas.queries.model import Query, Shape
from schemas.text.lines import Line

_ADDRESS_LINE = re.compile(r'"?H:(?:.*;)?\s*email\s*=\s*([^;,\s"]*)', re.I)
_QUOTED_OR_BARE = re.compile(r'\s*"((?:[^"]|"")*)"\s*(?=\||\Z)|([^|]*)')
_YEAR = re.compile(r"\(?(?:1[4-9]|2[01])\d\d[a-z]?\)?")
_ISSN = re.compile(r"(?:(?:ISSN\s*)?\d{4}[-‐–\s]?\d{3}[\dX][,;\s]*)+", re.I)
_ISBN = re.compile(r"(?:ISBN\S*\s*)?(?:\d[-\s]?){9}(?:(?:\d[-\s]?){3})?[\dX]", re.I)
_STATUS = re.compile(r"resolved|not found|(?:ambiguous|malformed): .*")
_COLUMN = re.compile(
    r"(?:(?:first|article|journal|book|volume|series|query|resource|component|edition|start)\W*_?)?"
    r"(?:is[sb]n(?:.*is[sb]n)?|journal|title|series|authors?(?:\W+editor)?|surname|vol(?:ume)?|issue|edition|"
    r"pages?|year|type|component|number|key|doi)",
    re.I,
)
_SHAPES = "write 10 fields for a journal, 12 for a book, 5 for a title and author, or a DOI alone"


def stated_address(line: str) -> str | None:
    """The address in an `H:email=` line; None for any other line."""
    return found[1] if (found := _ADDRESS_LINE.match(line[:1000])) else None


def read(lines: Iterable[Line]) -> Iterator[Query]:
    opening = True
    for line in lines:
        text = _without_empty_cells(line.text.strip())
        if text in ("", '""') or (opening and stated_address(text) is not None):
            continue
        fields = _fields(text)
        if not (opening and _is_header(fields)):
            yield _malformed(fields, line.problem) if line.problem else parse(fields)
        opening = False


def parse(fields: list[str]) -> Query:
    if len(fields) > 1 and _STATUS.fullmatch(fields[-1]):
        fields = fields[:-1]  # One of our own answers, sent again.
    if reverse := _reverse(fields):
        return reverse
    shape = _shape(fields)
    if shape is None:
        count = "1 field" if len(fields) == 1 else f"{len(fields)} fields"
        return _malformed(fields, f"The line has {count} and its meaning is not plain; {_SHAPES}.")
    width = len(shape.value) + 1
    *values, key = (fields + [""] * width)[:width]
    given = dict(zip(shape.value, values, strict=True))
    reference = Reference(key, **{name: value for name, value in given.items() if name})
    return Query(shape, (*values, key, ""), reference, _problem(shape, reference))


def _without_empty_cells(text: str) -> str:
    """Drop the empty cells that a spreadsheet adds at the end of a row."""
    end = len(text)
    while True:
        if text.endswith((",", ";", "\t"), 0, end):
            end -= 1
        elif text.endswith(',""', 0, end):
            end -= 3
        else:
            return text[:end]


def _fields(text: str) -> list[str]:
    """A spreadsheet may have quoted single fields, or the whole line as one cell."""
    fields = _split(text)
    return _split(fields[0]) if len(fields) == 1 and "|" in fields[0] else fields


def _split(text: str) -> list[str]:
    if '"' not in text:
        return [field.strip() for field in text.split("|")]
    fields, position = [], 0
    while position <= len(text):
        found = _QUOTED_OR_BARE.match(text, position)
        assert found is not None
        fields.append((found[2] if found[1] is None else found[1].replace('""', '"')).strip())
        position = found.end() + 1
    return fields


def _is_header(fields: list[str]) -> bool:
    named = [field for field in fields if field]
    columns = sum(bool(_COLUMN.fullmatch(field)) for field in named)
    return columns > len(named) * 0.6 and not any(map(str.isdigit, "".join(named)))


def _reverse(fields: list[str]) -> Query | None:
    """A DOI, perhaps after a key, perhaps after empty fields."""
    filled = [position for position, field in enumerate(fields) if field]
    if not filled or filled[-1] - filled[0] > 1:
        return None
    last = filled[-1]
    doi = names.as_typed(fields[last])
    if not names.looks_like_name(doi):
        return None
    return Query(
        Shape.REVERSE, (*fields[:last], ""), Reference(fields[last - 1] if last else "", doi)
    )


def _shape(fields: list[str]) -> Shape | None:
    count = len(fields)
    first, _, third, fourth, _, _, seventh, eighth = (fields + [""] * 8)[:8]
    if any(fields[12:]):
        return None
    if _YEAR.fullmatch(eighth) or (_ISBN.fullmatch(first) and count != 10):
        return Shape.BOOK
    if count == 10:
        return Shape.JOURNAL
    if count >= 12 and (any(fields[9:]) or not _YEAR.fullmatch(seventh) or eighth):
        return Shape.BOOK
    if count <= 6 and first and not (third or _ISSN.fullmatch(first) or any(fields[5:])):
        return Shape.TITLE if count > 2 or (count == 2 and " " in first) else None
    opens_as_journal = not first or _ISSN.fullmatch(first)
    if _YEAR.fullmatch(seventh) and opens_as_journal and not any(fields[10:]):
        return Shape.JOURNAL
    cut_short = 6 <= count <= 9 and opens_as_journal and not (seventh or fourth.isalpha())
    return Shape.JOURNAL if cut_short else None


def _problem(shape: Shape, reference: Reference) -> str:
    if shape is Shape.TITLE:
        return "" if reference.title else "The title is empty; give it in the first field."
    if reference.year and not re.search(r"\d{4}|^\D*$", reference.year):
        return "The year is not four digits; check that no field before it is missing."
    if not (
        reference.author
        or reference.page
        or (shape is Shape.BOOK and (reference.isbn or reference.book))
    ):
        return "Both the author and the page are empty; give at least one."
    return ""


def _malformed(fields: list[str], problem: str) -> Query:
    return Query(None, (*fields, ""), Reference(""), problem)
