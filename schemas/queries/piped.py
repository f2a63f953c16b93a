"""Reads piped queries. Every line that is not blank gives one query, however bad it is."""

import re
from collections.abc import Iterable, Iterator

from schemas import names
from schemas.model.parts import Reference
from schemas.queries.model import Query, Shape
from schemas.text.lines import Line

# The line that says where to mail the answers: `H:email=office@example.org`.
_ADDRESS_LINE = re.compile(r'"?H:(?:.*;)?\s*email\s*=\s*([^;,\s"]*)', re.I)
# One field, in quotes or not: `"a ""b"" | c"`, `Nature`.
_QUOTED_OR_BARE = re.compile(r'\s*"((?:[^"]|"")*)"\s*(?=\||\Z)|([^|]*)')
# A year as people type it: `1970`, `(2013a)`.
_YEAR = re.compile(r"\(?(?:1[4-9]|2[01])\d\d[a-z]?\)?")
# One or more ISSNs: `0028-0836`, `ISSN 0028-0836, 14764687`.
_ISSN = re.compile(r"(?:(?:ISSN\s*)?\d{4}[-‐–\s]?\d{3}[\dX][,;\s]*)+", re.I)
# An ISBN of either length: `0-306-40615-2`, `ISBN-13: 9780306406157`.
_ISBN = re.compile(r"(?:ISBN\S*\s*)?(?:\d[-\s]?){9}(?:(?:\d[-\s]?){3})?[\dX]", re.I)
# The field that we add at the end of an answer: `resolved`, `malformed: The line has...`.
_STATUS = re.compile(r"resolved|not found|(?:ambiguous|malformed): .*")
# The title of a column: `ISSN`, `first_page`, `Journal title`.
_COLUMN = re.compile(
    r"(?:(?:first|article|journal|book|volume|series|query|resource|component|edition|start)\W*_?)?"
    r"(?:is[sb]n(?:.*is[sb]n)?|journal|title|series|authors?(?:\W+editor)?|surname|vol(?:ume)?|issue|edition|"
    r"pages?|year|type|component|number|key|doi)",
    re.I,
)
_ADVICE = "write 10 fields for a journal, 12 for a book, 5 for a title and author, or a DOI alone"
# How far into a line we look for an address.
_ADDRESS_WITHIN = 1_000
# A first line is a header if more than this share of its fields are titles of columns.
_HEADER_SHARE = 0.6
# The fields of a whole line, with the key and the DOI.
_JOURNAL_FIELDS = 10
_BOOK_FIELDS = 12
_TITLE_FIELDS = 5
# A journal line may stop after its page.
_FIELDS_UP_TO_PAGE = 6
# A year field that is not a misplaced number: it has four digits or none, as in `1970a`, `in press`.
_PLAUSIBLE_YEAR = re.compile(r"\d{4}|^\D*$")


def stated_address(line: str) -> str | None:
    """Return the address in an `H:email=` line; None for any other line."""
    found = _ADDRESS_LINE.match(line[:_ADDRESS_WITHIN])
    return found[1] if found else None


def read(lines: Iterable[Line]) -> Iterator[Query]:
    """Yield a query for each line, except blank lines and an address or a header at the start."""
    at_start = True
    for line in lines:
        text = _without_empty_cells(line.text.strip())
        if text in ("", '""') or (at_start and stated_address(text) is not None):
            continue
        fields = _fields(text)
        if not (at_start and _is_header(fields)):
            yield _malformed(fields, line.problem) if line.problem else parse(fields)
        at_start = False


def parse(fields: list[str]) -> Query:
    """Return the query that a line's fields make. If they make none, it has a `problem`."""
    if len(fields) > 1 and _STATUS.fullmatch(fields[-1]):
        fields = fields[:-1]  # One of our own answers, sent again.
    if reverse := _reverse_query(fields):
        return reverse
    shape = _shape(fields)
    if shape is None:
        count = "1 field" if len(fields) == 1 else f"{len(fields)} fields"
        return _malformed(fields, f"The line has {count} and its meaning is not plain; {_ADVICE}.")
    width = len(shape.value) + 1
    *values, key = _padded(fields, width)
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
    """Return a line's fields. A spreadsheet may have quoted each, or the whole line as one cell."""
    fields = _split(text)
    return _split(fields[0]) if len(fields) == 1 and "|" in fields[0] else fields


def _split(text: str) -> list[str]:
    if '"' not in text:
        return [field.strip() for field in text.split("|")]
    fields, position = [], 0
    while position <= len(text):
        found = _QUOTED_OR_BARE.match(text, position)
        assert found is not None
        quoted, bare = found.groups()
        field = bare if quoted is None else quoted.replace('""', '"')
        fields.append(field.strip())
        position = found.end() + 1
    return fields


def _is_header(fields: list[str]) -> bool:
    named = [field for field in fields if field]
    columns = sum(bool(_COLUMN.fullmatch(field)) for field in named)
    return columns > len(named) * _HEADER_SHARE and not any(map(str.isdigit, "".join(named)))


def _reverse_query(fields: list[str]) -> Query | None:
    """Return the query for a line that holds only a DOI, perhaps after a key; else None."""
    filled = [position for position, field in enumerate(fields) if field]
    if not filled or filled[-1] - filled[0] > 1:
        return None
    last = filled[-1]
    doi = names.as_typed(fields[last])
    if not names.looks_like_name(doi):
        return None
    key = fields[last - 1] if last else ""
    return Query(Shape.REVERSE, (*fields[:last], ""), Reference(key, doi))


def _padded(fields: list[str], width: int) -> list[str]:
    """Return exactly `width` fields, with empty ones added or the surplus dropped."""
    return (fields + [""] * width)[:width]


def _shape(fields: list[str]) -> Shape | None:
    """Return the kind of a line, which may have too few fields or too many; None if it is unclear."""
    if any(fields[_BOOK_FIELDS:]):
        return None
    count = len(fields)
    padded = _padded(fields, _BOOK_FIELDS)
    first = padded[0]
    # What these fields would be, if the line were of that kind.
    journal_volume = padded[3]
    journal_year = padded[6]
    book_year = padded[7]

    if _YEAR.fullmatch(book_year) or (_ISBN.fullmatch(first) and count != _JOURNAL_FIELDS):
        return Shape.BOOK
    if count == _JOURNAL_FIELDS:
        return Shape.JOURNAL
    if count >= _BOOK_FIELDS:
        # It is a journal line with surplus bars only if nothing stands where a book line goes on.
        goes_on = book_year or any(fields[_JOURNAL_FIELDS - 1 :])
        if goes_on or not _YEAR.fullmatch(journal_year):
            return Shape.BOOK
    if first and not _ISSN.fullmatch(first):
        return Shape.TITLE if _is_title_line(fields) else None
    if _YEAR.fullmatch(journal_year) and not any(fields[_JOURNAL_FIELDS:]):
        return Shape.JOURNAL
    is_cut_short = _FIELDS_UP_TO_PAGE <= count < _JOURNAL_FIELDS and not journal_year
    if is_cut_short and not journal_volume.isalpha():
        return Shape.JOURNAL
    return None


def _is_title_line(fields: list[str]) -> bool:
    """Return whether a line that starts with some text is `title|author||key|`, or a start of it."""
    count = len(fields)
    if count <= 2:
        return count == 2 and " " in fields[0]
    # One surplus bar is allowed. The third field is always empty.
    return count <= _TITLE_FIELDS + 1 and not fields[2] and not any(fields[_TITLE_FIELDS:])


def _problem(shape: Shape, reference: Reference) -> str:
    """Return why the query cannot be answered; empty if it can."""
    if shape is Shape.TITLE:
        return "" if reference.title else "The title is empty; give it in the first field."
    if reference.year and not _PLAUSIBLE_YEAR.search(reference.year):
        return "The year is not four digits; check that no field before it is missing."
    names_book = shape is Shape.BOOK and (reference.isbn or reference.book)
    if not (reference.author or reference.page or names_book):
        return "Both the author and the page are empty; give at least one."
    return ""


def _malformed(fields: list[str], problem: str) -> Query:
    return Query(None, (*fields, ""), Reference(""), problem)
