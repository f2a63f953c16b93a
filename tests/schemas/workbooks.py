"""Builds .xlsx files."""

import io
import zipfile
from functools import cache
from xml.sax.saxutils import escape

import openpyxl

SHEET = "xl/worksheets/sheet1.xml"


def workbook(*sheets, hidden=()):
    """Each sheet is a list of rows. `hidden` lists the positions of the sheets to hide."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for position, rows in enumerate(sheets):
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        if position in hidden:
            sheet.sheet_state = "hidden"
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def sheet_xml(rows):
    body = ""
    for number, row in enumerate(rows, 1):
        cells = (
            f'<c r="{"ABCDEF"[column]}{number}" t="inlineStr"><is><t>{escape(text)}</t></is></c>'
            for column, text in enumerate(row)
        )
        body += f'<row r="{number}">{"".join(cells)}</row>'
    return f"<worksheet><sheetData>{body}</sheetData></worksheet>".encode()


def with_sheet(xml, shared_strings=None):
    """A workbook whose one sheet is this XML, however odd."""
    parts = _empty_parts() | {SHEET: xml}
    if shared_strings:
        parts["xl/sharedStrings.xml"] = shared_strings
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return saved.getvalue()


@cache
def _empty_parts():
    with zipfile.ZipFile(io.BytesIO(workbook([]))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
