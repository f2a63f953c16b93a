"""Reads one row's cells, and gathers its faults by column."""

import re
import unicodedata
from collections.abc import Callable
from typing import Any

import msgspec

from schemas import names
from schemas.faults import Fault, quoted
from schemas.model.records import Entry, Rejected
from schemas.model.rows import StatedFacts, TableRow
from schemas.options import Options
from schemas.tables.spreadsheets import Cells
from schemas.tables.works import people, values
from schemas.tables.works.columns import REMOVE, Column, Header
from schemas.tables.works.dates import DateColumn
from schemas.tables.works.grid import LONGEST_ROW
from schemas.text import code_pages
from schemas.validation import identifiers

_NEEDED = ("url", "type", "title")
_SEVERAL = ("authors", "editors", "issn", "isbn", "keywords", "licence", "funder", "award")
_CODES = {"doi": "bad-doi", "url": "bad-url", "date": "bad-date", "type": "unknown-term"}
_FORMULA_ERROR = re.compile(r"#(?:N/A|REF!|NAME\?|VALUE!|DIV/0!|NUM!|NULL!|SPILL!|CALC!|#+)")
# What keeps a spreadsheet from changing a text: `="0036"`, and the apostrophe of `'=1`.
_PROTECTED = re.compile(r'="([^"]*)"|\'([=+@-].*)', re.DOTALL)
_SAVE_AS_UTF8 = 'save the file as UTF-8 ("CSV UTF-8" in Excel) or as .xlsx.'


class RowReader:
    """Reads the rows of one table."""

    def __init__(self, header: Header, dates: DateColumn, options: Options) -> None:
        self._header, self._dates, self._limits = header, dates, options.limits
        longest_url = options.limits.url_length
        self._readers: dict[str, Callable[[str], Any]] = {
            "doi": self._doi,
            "url": lambda text: values.url(text, longest_url),
            "type": lambda text: values.work_type(text, options.vocabulary["creationType"]),
            **dict.fromkeys(("title", "subtitle"), values.rich_line),
            "authors": lambda text: people.read_people(text, "author"),
            "editors": lambda text: people.read_people(text, "editor"),
            **dict.fromkeys(("publisher", "journal", "book"), values.one_line),
            "issn": lambda text: values.standard_numbers(text, "ISSN"),
            "isbn": lambda text: values.standard_numbers(text, "ISBN"),
            **dict.fromkeys(("volume", "issue", "pages", "article_number"), values.numbering),
            "abstract": values.paragraphs,
            "keywords": values.several,
            "language": values.language,
            "licence": lambda text: tuple(
                values.licence(one, longest_url) for one in values.several(text)
            ),
            "funder": people.read_funders,
            "award": values.awards,
        }

    def read(self, row: Cells) -> Entry:
        """Return what the row states, or its rejection with a fault for each cell that has one."""
        stated: dict[str, Any] = {}
        texts, faults, warnings = {}, [], []
        for column, position in self._header.positions.items():
            text = _unprotected(row.text_at(position))
            if not text and column.field != "doi":
                continue
            texts[column.name] = text
            is_sheet_date = position in row.dates
            try:
                _check_text(text, column, row)
                value = stated[column.field] = self._value(column, text, is_sheet_date)
            except ValueError as error:
                code = _CODES.get(column.field, "bad-cell")
                faults.append(self._fault(code, column, row, str(error)))
                continue
            for code, message in self._doubts(column, text, value, is_sheet_date):
                warnings.append(self._fault(code, column, row, message))
        doi = stated.pop("doi", None) or names.as_typed(texts["DOI"])
        if fault := self._row_fault(row, stated):
            faults.insert(0, fault)
        if faults:
            return Rejected(names.shortened(doi, self._limits.doi_bytes), tuple(faults))
        source = msgspec.json.encode(texts)
        kept_warnings = tuple(warnings[: self._limits.faults])
        return TableRow(doi, StatedFacts(**stated), source, row.number, kept_warnings)

    def _value(self, column: Column, text: str, is_sheet_date: bool) -> Any:
        field = column.field
        if text.lower() == REMOVE and field != "doi":
            if field in _NEEDED:
                raise ValueError("Every DOI needs this, so it cannot be removed.")
            return () if field in _SEVERAL else ""
        if field == "date":
            return self._dates.read(values.whole_number(text), is_sheet_date=is_sheet_date)
        if is_sheet_date:
            raise ValueError(values.turned_into_date(text))
        if field not in ("doi", "url", "licence"):
            text = unicodedata.normalize("NFC", text)
        return self._readers[field](text)

    def _doi(self, text: str) -> str:
        """Return a DOI's name, or a bare prefix in lower case."""
        name = names.as_typed(text)
        if not name:
            raise ValueError("It is empty; write the DOI, or your prefix to have one generated.")
        # A prefix looks like a number, which a spreadsheet may save with a decimal comma.
        prefix = name.removesuffix("/").replace(",", ".", 1)
        if len(prefix) < self._limits.doi_bytes // 2 and names.PREFIX.fullmatch(prefix):
            return prefix.lower()
        if problem := names.problem_with(name, self._limits.doi_bytes):
            raise ValueError(f"{quoted(name)} {problem}.")
        return name

    def _doubts(
        self, column: Column, text: str, value: Any, is_sheet_date: bool
    ) -> list[tuple[str, str]]:
        """Return the code and the message of each warning about a cell's value."""
        if is_sheet_date and self._dates.may_be_swapped(value):
            message = (
                f"The spreadsheet may have swapped the day and the month of {value}, since it did "
                "not take other rows for dates. Check it."
            )
            return [("unclear-date", message)]
        numbers, doubts = [], []
        if column.field in ("issn", "isbn"):
            numbers = [(column.name, number) for number in value]
        elif column.field in ("authors", "editors"):
            numbers = [("ORCID", person.orcid) for person in value if person.orcid]
            if message := people.unsplit_warning(value):
                doubts.append(("unclear-name", message))
        if column.field in ("authors", "editors", "funder"):
            doubts += [("bad-check-digit", message) for message in people.ror_warnings(text)]
        return doubts + [
            ("bad-check-digit", identifiers.check_warning(scheme, number))
            for scheme, number in numbers
            if identifiers.fails_check(scheme, number)
        ]

    def _row_fault(self, row: Cells, stated: dict[str, Any]) -> Fault | None:
        if any(row.texts[len(self._header.titles) :]):
            message = (
                "The row has more cells than the header; put quotes round each cell that holds "
                "a comma or a semicolon."
            )
        elif stated.get("journal") and stated.get("book"):
            message = "The row names both a Journal and a Book; keep the one that the work is in."
        else:
            return None
        return Fault("bad-row", message, row.number)

    def _fault(self, code: str, column: Column, row: Cells, message: str) -> Fault:
        return Fault(code, f"{self._header.place_of(column)}: {message}", row.number, column.name)


def _unprotected(text: str) -> str:
    found = _PROTECTED.fullmatch(text)
    return (found[1] or found[2] or "").strip() if found else text


def _check_text(text: str, column: Column, row: Cells) -> None:
    """Raise ValueError if a cell's text is not what its sender typed."""
    if _FORMULA_ERROR.fullmatch(text):
        raise ValueError(f"It holds the spreadsheet's error {text}; type the value itself.")
    if len(text) > LONGEST_ROW:
        raise ValueError(f"It is longer than {LONGEST_ROW:,} characters; shorten it.")
    if text.isascii():
        return
    if names.first_unstorable(text) or "\ufffd" in text:
        raise ValueError(
            f"A letter of {quoted(text)} was lost in a change of encoding; "
            f"type it again, and {_SAVE_AS_UTF8}"
        )
    # A name or an address must be right to the letter, and has few words to go by.
    must_be_exact = row.encoding_in_doubt and column.field in ("doi", "url", "licence")
    if row.problem or (must_be_exact and not code_pages.is_plainly_western_url(text)):
        raise ValueError(f"It is not in UTF-8, and its encoding cannot be told; {_SAVE_AS_UTF8}")
