"""The empty workbook that members fill in."""

import io
from typing import Any

from schemas.tables.works.columns import COLUMNS, REMOVE, column_letters

_GUIDE = (
    "Write one work in each row of the sheet Works. Delete the columns that you do not need.",
    "Several values in one cell have ; between them.",
    f"An empty cell leaves a registered DOI's value as it is. To remove it, write {REMOVE}.",
)
_WIDE_COLUMNS = ("DOI", "URL", "Title", "Authors", "Journal", "Book", "Abstract")
# The format that keeps a spreadsheet from turning 3-4 into a date, and an ISBN into 9.78E+12.
_TEXT = "@"


def workbook() -> bytes:
    """Return an .xlsx file with a sheet for the works, and one that explains the columns."""
    # It is slow to load, and nothing else needs it.
    import openpyxl  # type: ignore[import-untyped]

    book = openpyxl.Workbook()
    works = book.worksheets[0]
    works.title = "Works"
    works.append([column.name for column in COLUMNS])
    works.freeze_panes = "A2"
    _lay_out(works, 1, [36 if column.name in _WIDE_COLUMNS else 16 for column in COLUMNS])

    guide = book.create_sheet("Guide")
    for sentence in (*_GUIDE, None):
        guide.append([sentence])
    guide.append(["Column", "What it holds", "Example"])
    _lay_out(guide, guide.max_row, [16, 90, 70])
    for column in COLUMNS:
        guide.append([column.name, column.advice, column.example])
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def _lay_out(sheet: Any, header_row: int, widths: list[int]) -> None:
    """Give a sheet's columns their widths and the format Text, and mark its header."""
    for position, width in enumerate(widths):
        dimensions = sheet.column_dimensions[column_letters(position)]
        dimensions.width = width
        dimensions.number_format = _TEXT
        sheet.cell(header_row, position + 1).style = "Headline 3"
