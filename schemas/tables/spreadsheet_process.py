"""A script that writes a workbook's rows as JSON lines, within limits on memory and time.

calamine holds a sheet as a full grid, and aborts the process if it cannot get the memory. Two
cells that are far apart can ask for gigabytes, so it never runs in a worker itself.
"""

import json
import re
import resource
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, time, timedelta
from pathlib import Path

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

# What to write: the one sheet that holds DOIs, or every visible sheet.
LIST = "list"
SHEETS = "sheets"

# Exit statuses.
DAMAGED = 10
TOO_LARGE = 11
SEVERAL_LISTS = 12
NO_LIST = 13

_MEMORY_BYTES = 1 << 30
_CPU_SECONDS = 60
_MOST_CELLS = 20_000_000
# The start of a DOI: `10.5555/`, `10.5555%2F`.
_DOI = re.compile(r"10\.(?:[0-9]{4}|[0-9]{0,3}[A-Za-z])[0-9A-Za-z.]{0,40}(?:/|%2[Ff])")


def main(workbook: str, rows: str, max_bytes: str, part: str = LIST) -> int:
    """Write this part of the file `workbook` to the file `rows`, and return the exit status."""
    _limit(resource.RLIMIT_CORE, 0)
    _limit(resource.RLIMIT_CPU, _CPU_SECONDS)
    _limit(resource.RLIMIT_DATA, _MEMORY_BYTES)
    try:
        convert = _convert if part == LIST else _convert_sheets
        return convert(workbook, Path(rows), int(max_bytes))
    except MemoryError:
        return TOO_LARGE
    except CalamineError as error:
        return TOO_LARGE if "limit exceeded" in str(error) else DAMAGED
    except (OSError, KeyboardInterrupt):
        raise  # Our fault, and not the file's.
    except BaseException:  # A panic in calamine is not an `Exception`.
        return DAMAGED


def _limit(kind: int, value: int) -> None:
    # macOS refuses a limit on memory.
    with suppress(ValueError, OSError):
        resource.setrlimit(kind, (value, resource.getrlimit(kind)[1]))


def _convert(path: str, rows: Path, bytes_left: int) -> int:
    """Write the one visible sheet that holds DOIs, and return the exit status."""
    chosen = None
    for sheet in _visible_sheets(path):
        if _holds_dois(sheet):
            if chosen is not None:
                return SEVERAL_LISTS
            chosen = sheet
    if chosen is None:
        return NO_LIST
    with rows.open("w", encoding="utf-8") as output:
        for number, row in enumerate(chosen.iter_rows(), 1):
            cells = [str(cell) for cell in row]
            if any(cells):
                bytes_left -= sum(map(len, cells)) + len(cells)
                if bytes_left < 0:
                    return TOO_LARGE
                output.write(json.dumps([number, cells]) + "\n")
    return 0


def _convert_sheets(path: str, rows: Path, bytes_left: int) -> int:
    """Write each row with its sheet, its number, and the positions of its dates and times."""
    errors = _formula_errors(path)
    with rows.open("w", encoding="utf-8") as output:
        for sheet in _visible_sheets(path):
            for number, row in _filled_rows(sheet):
                if in_row := errors.get((sheet.name, number)):
                    row[:] = [in_row.get(position, cell) for position, cell in enumerate(row)]
                cells = list(map(_as_shown, row))
                bytes_left -= len(sheet.name) + sum(map(len, cells)) + len(cells)
                if bytes_left < 0:
                    return TOO_LARGE
                dates = [
                    n for n, cell in enumerate(row) if isinstance(cell, date | time | timedelta)
                ]
                output.write(json.dumps([sheet.name, number, cells, dates]) + "\n")
    return 0


def _formula_errors(path: str) -> dict[tuple[str, int], dict[int, str]]:
    """Return the errors, such as #N/A, by sheet and row number, and then by position in the row.

    calamine gives such a cell as an empty one, so its value would be dropped without a word.
    """
    with zipfile.ZipFile(path) as archive:
        sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
        if not any(b' t="e"' in archive.read(name) for name in sheets):
            return {}
    # Imported here because it is slow to load, and few workbooks need it.
    import openpyxl  # type: ignore[import-untyped]

    errors: dict[tuple[str, int], dict[int, str]] = {}
    for sheet in openpyxl.load_workbook(path, read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()
        for row in sheet.iter_rows():
            for cell in row:
                if cell.data_type == "e" and cell.value:
                    errors.setdefault((sheet.title, cell.row), {})[cell.column - 1] = cell.value
    return errors


def _visible_sheets(path: str) -> Iterator[CalamineSheet]:
    """Yield the visible sheets that are not empty. Raises MemoryError if one has too many cells."""
    workbook = CalamineWorkbook.from_path(path)
    for metadata in workbook.sheets_metadata:
        if metadata.visible == SheetVisibleEnum.Visible and metadata.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(metadata.name)
            if sheet.height * sheet.width > _MOST_CELLS:
                raise MemoryError
            if sheet.start is not None:
                yield sheet


def _filled_rows(sheet: CalamineSheet) -> Iterator[tuple[int, list[object]]]:
    """Yield the rows that are not empty, from column A. A merged cell counts for all its rows."""
    margin: list[object] = [""] * (sheet.start or (0, 0))[1]
    merges: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        merges.setdefault(top, []).append((column, bottom))
    # For each column, the last row of the merged cell that it is in, and that cell's value.
    merged: dict[int, tuple[int, object]] = {}
    for index, cells in enumerate(sheet.iter_rows()):
        if all(cell == "" for cell in cells):
            continue
        row = [*margin, *cells]
        for column, bottom in merges.get(index, ()):
            if column < len(row):
                merged[column] = bottom, row[column]
        for column, (bottom, value) in merged.items():
            if index <= bottom:
                row[column] = value
        yield index + 1, row


def _as_shown(cell: object) -> str:
    """Return a cell's text. A workbook keeps every number as a fraction, such as 12.0."""
    return f"{cell:.15g}".upper() if isinstance(cell, float) else str(cell)


def _holds_dois(sheet: CalamineSheet) -> bool:
    return any(
        isinstance(cell, str) and _DOI.search(cell) for row in sheet.iter_rows() for cell in row
    )


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
