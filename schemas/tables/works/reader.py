"""The reader for tables of works, which are saved as CSV or as .xlsx."""

from collections.abc import Callable, Iterable, Iterator
from tempfile import TemporaryFile

import msgspec

from schemas import names
from schemas.faults import Fault
from schemas.model.records import Entry, Reading, Rejected
from schemas.model.rows import TableRow
from schemas.options import Options
from schemas.tables.spreadsheets import Cells
from schemas.tables.works import columns, grid
from schemas.tables.works.cells import RowReader
from schemas.tables.works.columns import Header
from schemas.tables.works.dates import DateColumn
from schemas.text.rich import NO_TEXT, to_plain

FORMAT = "Table of works"

# A row that repeats one of so many first rows fails. So memory does not grow with the file.
_REMEMBERED_ROWS = 250_000
_decode = msgspec.json.Decoder(Cells).decode

_Opener = Callable[[Iterable[bytes], Options], tuple[Header, Iterator[Cells]]]


def read(blocks: Iterable[bytes], options: Options) -> Reading:
    """Read a table that is saved as text. A line number is the row's, as a spreadsheet shows it."""
    return _reading(grid.text_rows, blocks, options)


def read_workbook(blocks: Iterable[bytes], options: Options) -> Reading:
    """Read a table that is saved as .xlsx. A line number is the row's number in the sheet."""
    return _reading(grid.sheet_rows, blocks, options)


def _reading(opener: _Opener, blocks: Iterable[bytes], options: Options) -> Reading:
    notes: list[str] = []
    entries = _without_repeats(_entries(opener, blocks, options, notes))
    return Reading(FORMAT, "built-in-checks", entries, notes=notes)


def _entries(
    opener: _Opener, blocks: Iterable[bytes], options: Options, notes: list[str]
) -> Iterator[Entry]:
    """Yield an entry for each row. The rows wait in a file, as the last may settle the first date."""
    header, rows = opener(blocks, options)
    if ignored := header.ignored_titles():
        notes.append(columns.ignored_note(ignored, suggest=True))
    dates = DateColumn()
    date_positions = [at for column, at in header.positions.items() if column.field == "date"]
    with TemporaryFile() as scratch:
        for row in rows:
            # A table that was put together from several may repeat its header.
            if row.texts != header.titles:
                for at in date_positions:
                    dates.observe(row.text_at(at), is_sheet_date=at in row.dates)
                scratch.write(msgspec.json.encode(row) + b"\n")
        scratch.seek(0)
        yield from map(RowReader(header, dates, options).read, map(_decode, scratch))


def _without_repeats(entries: Iterator[Entry]) -> Iterator[Entry]:
    """Yield the entries, and reject each row that is about the same work as an earlier one."""
    first_rows: dict[int, int | None] = {}
    for entry in entries:
        if not isinstance(entry, TableRow) or (identity := _identity(entry)) is None:
            yield entry
        elif identity in first_rows:
            yield Rejected(entry.doi, (_repeat_fault(entry, first_rows[identity]),))
        else:
            if len(first_rows) < _REMEMBERED_ROWS:
                first_rows[identity] = entry.line
            yield entry


def _identity(row: TableRow) -> int | None:
    """Return a hash of what tells the row's work from others. None if the row does not say."""
    if not row.wants_suffix:
        return hash(names.key_of(row.doi))
    title = to_plain(row.facts.title or NO_TEXT).casefold()
    return hash((row.doi, row.facts.url, title)) if row.facts.url and title else None


def _repeat_fault(row: TableRow, first_row: int | None) -> Fault:
    if row.wants_suffix:
        message = (
            f"Row {first_row} has the same URL and title. Remove one of the rows, "
            "or give each work a URL or a whole DOI of its own."
        )
    else:
        message = f"Row {first_row} has this DOI too, and stands; keep one row for each DOI."
    return Fault("bad-row", message, row.line, "DOI")
