"""The columns of a table of works, and what a header says of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from schemas.faults import Fault, Refused, join_words, nearest, quoted

# What a cell holds to remove a fact, since an empty one leaves it alone.
REMOVE = "[remove]"

_LONGEST_TITLE = 60
_MOST_NAMED_COLUMNS = 20


class Column(NamedTuple):
    """One of the columns that we read."""

    name: str
    advice: str
    example: str
    # Other titles that people give it, with commas between them.
    synonyms: str = ""

    @property
    def field(self) -> str:
        """The name of its field in `StatedFacts`."""
        return self.name.lower().replace(" ", "_")


COLUMNS = (
    Column(
        "DOI",
        "The whole name, or only your prefix to have a suffix generated.",
        "10.5555/jpe.2026.14",
        "doi name, doi link, article doi",
    ),
    Column(
        "URL",
        "Where readers are sent. A new DOI needs one.",
        "https://press.example.org/ponds/14",
        "new url, link, landing page, article url",
    ),
    Column(
        "Type",
        "Such as article, book, chapter, dataset, preprint, report or thesis.",
        "article",
        "resource type, work type, publication type, item type",
    ),
    Column(
        "Title",
        "A new DOI needs one. It may hold <i>, <b>, <sub> and <sup>.",
        "Oxygen in garden ponds",
        "article title",
    ),
    Column("Subtitle", "Without the colon before it.", "A year of readings"),
    Column(
        "Authors",
        "Each as Family, Given, with any ORCID iD or (affiliation) after it. "
        "An organisation is in {braces}.",
        "Carberry, Josiah 0000-0002-1825-0097 (Brown University); {Pond Watch}",
        "author, creator, creators",
    ),
    Column(
        "Editors",
        "Written as the authors are. For a chapter, those of its book.",
        "Okafor, Ada",
        "editor",
    ),
    Column(
        "Date",
        "The date of publication: a year, a month or a day.",
        "2026-05-31",
        "publication date, date of publication, date published, published, year, publication year",
    ),
    Column("Publisher", "If a new work names none, your own name stands in.", "Example Press"),
    Column("Journal", "The journal that it is in.", "Pond Ecology", "journal title, journal name"),
    Column("Book", "The book or the proceedings that it is in.", "Small Waters", "book title"),
    Column("ISSN", "Of the journal or the series.", "2049-3630", "issns"),
    Column("ISBN", "Of the book.", "978-0-306-40615-7", "isbns"),
    Column("Volume", "Of the journal.", "12", "vol"),
    Column("Issue", "Of the journal.", "3", "issue number"),
    Column("Pages", "The first and the last.", "101-118", "page, page range"),
    Column("Article number", "For a journal that has no pages.", "e1042", "article no"),
    Column("Abstract", "A line break starts a new paragraph.", "We measured oxygen in 40 ponds."),
    Column("Keywords", "Words or phrases.", "ponds; dissolved oxygen", "keyword"),
    Column("Language", "Its code, or its name in English.", "en"),
    Column(
        "Licence",
        "Its URL, or the short name of a Creative Commons licence.",
        "CC BY 4.0",
        "license, licence url, license url, licences, licenses",
    ),
    Column(
        "Funder",
        "Its name, with any ROR id or Funder Registry DOI after it.",
        "Pond Trust; Rain Fund",
        "funders, funder name",
    ),
    Column(
        "Award",
        "All the awards of one funder, or one for each funder in turn.",
        "PT-17; RF-2026-4",
        "awards, award number, grant number",
    ),
)


def letters_of(text: str) -> str:
    """Return a title's letters and digits in lower case, so that `Article_No.` is `articleno`."""
    return "".join(filter(str.isalnum, text[:_LONGEST_TITLE].casefold()))


_BY_NAME = {letters_of(column.name): column for column in COLUMNS}
_BY_SYNONYM = {
    letters_of(synonym): column
    for column in COLUMNS
    for synonym in column.synonyms.split(",")
    if synonym
}


@dataclass(frozen=True)
class Header:
    """The titles of a table, and the position of each column that we read."""

    titles: Sequence[str]
    positions: dict[Column, int]
    # The name of its sheet, in a workbook.
    sheet: str = ""

    def ignored_titles(self) -> list[str]:
        """Return the titles of the columns that we do not read."""
        read = set(self.positions.values())
        return [title for at, title in enumerate(self.titles) if title and at not in read]

    def place_of(self, column: Column) -> str:
        """Return how a message names a column: `Column H (Date)`."""
        return f"Column {column_letters(self.positions[column])} ({column.name})"


def known_columns(cells: Sequence[str]) -> set[Column]:
    """Return the columns that these cells would name if they were a header."""
    titles = map(letters_of, filter(None, cells))
    return {column for title in titles if (column := _BY_NAME.get(title) or _BY_SYNONYM.get(title))}


def header_of(titles: Sequence[str], number: int) -> Header:
    """Return the header in the row with this number. Raises `Refused` if it names a column twice.

    A column's own name outranks a synonym, so `Year` is ignored beside `Date`.
    """
    positions: dict[Column, int] = {}
    for by_title in (_BY_NAME, _BY_SYNONYM):
        found: dict[Column, int] = {}
        for position, title in enumerate(titles):
            column = by_title.get(letters_of(title))
            if column is None or column in positions:
                continue
            if column in found:
                both = f"{column_letters(found[column])} and {column_letters(position)}"
                message = (
                    f"The columns {both} both stand for {column.name}; keep one. "
                    "Several values go in one cell, with ; between them."
                )
                raise Refused(Fault("unclear-columns", message, number))
            found[column] = position
        positions |= found
    return Header(titles, dict(sorted(positions.items(), key=lambda item: item[1])))


def column_letters(position: int) -> str:
    """Return a spreadsheet's name for the column at this position: A for 0, and AA for 26."""
    before, last = divmod(position, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def ignored_note(titles: Sequence[str], *, suggest: bool = False) -> str:
    """Return a sentence that names ignored columns. With `suggest`, it points out misspellings."""
    named = []
    for title in titles[:_MOST_NAMED_COLUMNS]:
        likely = nearest(title, [column.name for column in COLUMNS]) if suggest else None
        named.append(f"{quoted(title)} (did you mean {likely}?)" if likely else quoted(title))
    if len(titles) > len(named):
        named.append(f"{len(titles) - len(named):,} more")
    if len(titles) == 1:
        return f"The column {named[0]} was ignored."
    return f"The columns {join_words(named, 'and')} were ignored."
