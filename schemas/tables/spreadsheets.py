"""Reads an .xlsx workbook: its list of DOIs as tab-separated lines, or the cells of all its sheets."""

import json
import signal
import subprocess
import sys
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

from msgspec import Struct

from schemas.faults import Fault, Refused
from schemas.tables import spreadsheet_process as process
from schemas.text.lines import Line, checked_line

_FAULTS = {
    process.DAMAGED: Fault(
        "bad-archive",
        "The file is not a workbook that can be read; save it again as .xlsx, or save it as CSV.",
    ),
    process.TOO_LARGE: Fault(
        "too-large",
        "The workbook is too large when unpacked; split it, clear any stray cells far from the "
        "list, or save it as CSV.",
    ),
    process.NO_LIST: Fault(
        "no-records", "No visible sheet holds a DOI; list the DOIs and their new URLs on one."
    ),
    process.SEVERAL_LISTS: Fault(
        "unclear-columns", "More than one sheet holds DOIs; send each list as a file of its own."
    ),
}
# How the process ends when it meets its limit on memory or on time.
_OVER_A_LIMIT = (-signal.SIGABRT, -signal.SIGXCPU)


class Cells(Struct, frozen=True, omit_defaults=True):
    """The cells of one row of a table, as text. The first row has the number 1."""

    number: int
    texts: list[str]
    # In a workbook: the sheet's name, and the positions of the cells that hold a date or a time.
    sheet: str = ""
    dates: frozenset[int] = frozenset()
    # In a text file: as in `Line`.
    problem: str = ""
    encoding_in_doubt: bool = False

    def text_at(self, position: int) -> str:
        """Return a cell's text. A row may end before its last empty cells."""
        return self.texts[position] if position < len(self.texts) else ""


def is_zip(start: bytes) -> bool:
    """Return whether a file that starts with these bytes is a zip, as every .xlsx is."""
    return start.startswith(b"PK\x03\x04")


def unpacked_size(file: IO[bytes]) -> int | None:
    """Return the size that a workbook states for its parts; None if the file is not an .xlsx."""
    try:
        with zipfile.ZipFile(file) as archive:
            if "xl/workbook.xml" in archive.namelist():
                return sum(entry.file_size for entry in archive.infolist())
    except (zipfile.BadZipFile, ValueError, OverflowError, NotImplementedError, OSError):
        pass
    return None


def read_rows(blocks: Iterable[bytes], max_bytes: int) -> Iterator[Line]:
    """Yield the rows that are not empty, numbered as in the sheet. Raises `Refused`.

    The sheet is the visible one that holds DOIs. `max_bytes` bounds both the unpacked workbook and
    the text of the rows.
    """
    for number, cells in _converted(blocks, max_bytes, process.LIST):
        yield checked_line(number, "\t".join(map(_quoted_cell, cells)))


def read_cells(blocks: Iterable[bytes], max_bytes: int) -> Iterator[Cells]:
    """Yield the rows of every visible sheet that are not empty. See `read_rows`."""
    for sheet, number, cells, dates in _converted(blocks, max_bytes, process.SHEETS):
        lines = (cell.replace("\r\n", "\n").replace("\r", "\n") for cell in cells)
        texts = [checked_line(number, text, len(text)).text.strip() for text in lines]
        if any(texts):
            yield Cells(number, texts, sheet, frozenset(dates))


def _converted(blocks: Iterable[bytes], max_bytes: int, part: str) -> Iterator[Any]:
    """Yield what `spreadsheet_process` writes of this part of a workbook. Raises `Refused`."""
    with TemporaryDirectory() as folder:
        workbook, rows = Path(folder, "list.xlsx"), Path(folder, "rows.jsonl")
        with workbook.open("w+b") as file:
            file.writelines(blocks)
            size = unpacked_size(file)
        if size is None:
            raise Refused(_FAULTS[process.DAMAGED])
        if size > max_bytes:
            raise Refused(_FAULTS[process.TOO_LARGE])
        _convert(workbook, rows, max_bytes, part)
        with rows.open("rb") as converted:
            yield from map(json.loads, converted)


def _convert(workbook: Path, rows: Path, max_bytes: int, part: str) -> None:
    """Write the workbook's rows to the file `rows`, in a process of its own. Raises `Refused`."""
    command = [sys.executable, "-P", process.__file__, str(workbook), str(rows), str(max_bytes)]
    run = subprocess.run([*command, part], stdin=subprocess.DEVNULL, capture_output=True)
    if run.returncode in _OVER_A_LIMIT:
        raise Refused(_FAULTS[process.TOO_LARGE])
    if run.returncode in _FAULTS:
        raise Refused(_FAULTS[run.returncode])
    run.check_returncode()


def _quoted_cell(cell: str) -> str:
    cell = cell.strip().replace("\r", "\n")
    if cell.startswith('"') or "\t" in cell or "\n" in cell:
        return '"' + cell.replace('"', '""') + '"'
    return cell
