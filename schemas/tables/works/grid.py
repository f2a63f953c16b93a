"""Finds the header and the rows of a table of works, in a CSV file or in a workbook."""

import csv
from collections.abc import Iterable, Iterator
from itertools import chain, groupby, islice
from operator import attrgetter

from schemas import names
from schemas.faults import Fault, Refused, join_words, quoted
from schemas.options import Options
from schemas.tables import spreadsheets
from schemas.tables.spreadsheets import Cells
from schemas.tables.works import columns
from schemas.tables.works.columns import Header
from schemas.text.lines import Line, read_lines

# Room for an abstract and some thousand authors. Python's CSV reader takes little more in one cell.
LONGEST_ROW = 120_000

_DOI = columns.COLUMNS[0]
# The header must be among so many first rows that are not empty.
_MOST_TITLE_ROWS = 50
_DELIMITERS = "\t;,|"
_NO_HEADER = Fault(
    "unclear-columns",
    "No row names the columns. Put a row such as DOI, URL, Title, Authors, Date above the works, "
    "or start from the portal's template.",
)


def text_rows(blocks: Iterable[bytes], options: Options) -> tuple[Header, Iterator[Cells]]:
    """Return a CSV file's header, and the rows below it that are not empty. Raises `Refused`."""
    lines = read_lines(blocks, options.charset, LONGEST_ROW)
    # A table that was copied from a Markdown page may still have its code fences.
    lines = (line for line in lines if not line.text.startswith("```"))
    filled = (line for line in lines if line.text.strip(' "' + _DELIMITERS))
    fault = _NO_HEADER
    for line in islice(filled, _MOST_TITLE_ROWS):
        splits = {delimiter: _split(line.text, delimiter) for delimiter in _DELIMITERS}
        delimiter = max(splits, key=lambda one: len(columns.known_columns(splits[one])))
        if _is_header(splits[delimiter]):
            header = columns.header_of(splits[delimiter], line.number)
            return header, _csv_rows(lines, delimiter, header, line.number)
        fault = _missing_doi_fault(splits[delimiter], line.number) or fault
    raise Refused(fault)


def sheet_rows(blocks: Iterable[bytes], options: Options) -> tuple[Header, Iterator[Cells]]:
    """Return the header and the rows of a workbook's one sheet of works. Raises `Refused`."""
    cells = spreadsheets.read_cells(blocks, options.limits.sheet_bytes)
    faults = [_NO_HEADER]
    tables = _tables(cells, faults)
    for header, rows in tables:
        return header, chain(rows, _refuse_another(tables, header))
    raise Refused(faults[-1])


def _tables(
    cells: Iterator[Cells], faults: list[Fault]
) -> Iterator[tuple[Header, Iterator[Cells]]]:
    """Yield each sheet that has a header and rows. Add to `faults` why another sheet is none."""
    for sheet, rows in groupby(cells, attrgetter("sheet")):
        header = _sheet_header(rows, faults)
        if header is None:
            continue
        if first := next(rows, None):  # noqa: B031  # It goes on below the header.
            yield Header(header.titles, header.positions, sheet), chain([first], rows)  # noqa: B031
        else:
            faults.append(Fault("no-records", "The table has no row below its header; add one."))


def _sheet_header(rows: Iterator[Cells], faults: list[Fault]) -> Header | None:
    for row in islice(rows, _MOST_TITLE_ROWS):
        if _is_header(row.texts):
            return columns.header_of(row.texts, row.number)
        if fault := _missing_doi_fault(row.texts, row.number):
            faults.append(fault)
    return None


def _refuse_another(
    tables: Iterator[tuple[Header, Iterator[Cells]]], first: Header
) -> Iterator[Cells]:
    """Yield no row, and raise `Refused` if a further sheet holds works. It may be an old copy."""
    for header, _ in tables:
        both = join_words([quoted(first.sheet), quoted(header.sheet)], "and")
        message = (
            f"The sheets {both} both hold works; hide or delete all but one, and send it again."
        )
        raise Refused(Fault("unclear-columns", message))
    yield from ()


def _is_header(cells: list[str]) -> bool:
    known = columns.known_columns(cells)
    return _DOI in known and len(known) > 1


def _missing_doi_fault(cells: list[str], number: int) -> Fault | None:
    if len(columns.known_columns(cells)) < 2:
        return None
    message = (
        "The header has no column DOI. Add one, and write in it each work's DOI, "
        "or only your prefix to have a suffix generated."
    )
    return Fault("unclear-columns", message, number)


def _split(text: str, delimiter: str) -> list[str]:
    cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _csv_rows(
    lines: Iterator[Line], delimiter: str, header: Header, number: int
) -> Iterator[Cells]:
    """Yield the rows after the row `number`. One row may take several lines of the file."""
    taken: list[Line] = []
    has_ended = False

    def texts() -> Iterator[str]:
        nonlocal has_ended
        for line in lines:
            if line.problem and not line.encoding_in_doubt:
                # The line was cut, so we cannot tell where its quoted cells end.
                raise Refused(Fault("bad-row", line.problem, number + 1))
            taken.append(line)
            yield line.text + "\n"
        has_ended = True

    try:
        for cells in csv.reader(texts(), delimiter=delimiter, skipinitialspace=True):
            if has_ended or _holds_rows(taken[1:], delimiter, header):
                raise _unclosed_quote(number + 1)
            number += 1
            cells = [cell.strip() for cell in cells]
            if any(cells):
                problem = next((line.problem for line in taken if line.problem), "")
                in_doubt = any(line.encoding_in_doubt for line in taken)
                yield Cells(number, cells, problem=problem, encoding_in_doubt=in_doubt)
            taken.clear()
    except csv.Error:
        raise _unclosed_quote(number + 1) from None


def _holds_rows(further_lines: list[Line], delimiter: str, header: Header) -> bool:
    """Return whether any of a row's further lines is by itself a whole row, with a DOI."""
    position = header.positions[_DOI]
    for line in further_lines:
        cells = _split(line.text, delimiter)
        if len(cells) == len(header.titles) and names.as_typed(cells[position]).startswith("10."):
            return True
    return False


def _unclosed_quote(number: int) -> Refused:
    message = "A quotation mark opens in this row and is never closed; close it or remove it."
    return Refused(Fault("bad-row", message, number))
