"""Writes CSV that a spreadsheet opens safely."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence

from django.http.response import HttpResponseBase

from ra.web.api import download

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def csv_download(name: str, rows: Iterable[Sequence[object]]) -> HttpResponseBase:
    """Return the rows as a CSV file of this name, in which no text is taken for a formula."""
    return download(name, _lines(rows), "text/csv; charset=utf-8")


def _lines(rows: Iterable[Sequence[object]]) -> Iterator[str]:
    yield "\ufeff"  # Without this mark, Excel reads a legacy code page.
    for row in rows:
        line = io.StringIO()
        # All is quoted, so that a spreadsheet which splits at semicolons starts no new cell.
        csv.writer(line, quoting=csv.QUOTE_ALL).writerow(map(_as_text, row))
        yield line.getvalue()


def _as_text(cell: object) -> object:
    """Return the cell, with an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS):
        return f"'{cell}"
    return cell
