"""A script that writes a workbook's list as JSON lines, within limits on memory and time.

calamine holds a sheet as a full grid, and aborts the process if it cannot get the memory. Two
cells that are far apart can ask for gigabytes, so it never runs in a worker itself.
"""

import json
import re
import resource
import sys
from contextlib import suppress
from pathlib import Path

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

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


def main(workbook: str, rows: str, max_bytes: str) -> int:
    """Write the list in the file `workbook` to the file `rows`, and return the exit status."""
    _limit(resource.RLIMIT_CORE, 0)
    _limit(resource.RLIMIT_CPU, _CPU_SECONDS)
    _limit(resource.RLIMIT_DATA, _MEMORY_BYTES)
    try:
        return _convert(workbook, Path(rows), int(max_bytes))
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
    workbook = CalamineWorkbook.from_path(path)
    chosen = None
    for metadata in workbook.sheets_metadata:
        if metadata.visible != SheetVisibleEnum.Visible or metadata.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(metadata.name)
        if sheet.height * sheet.width > _MOST_CELLS:
            return TOO_LARGE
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


def _holds_dois(sheet: CalamineSheet) -> bool:
    if sheet.start is None:
        return False
    return any(
        isinstance(cell, str) and _DOI.search(cell) for row in sheet.iter_rows() for cell in row
    )


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
