"""The reader for lists of new URLs: Crossref's tab-separated file, or a spreadsheet's CSV."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

import re2

from schemas import names
from schemas.faults import Fault, Refused, join_words, quoted
from schemas.model.records import Amendment, Entry, Reading, Rejected
from schemas.options import Limits, Options
from schemas.tables import spreadsheets
from schemas.text import code_pages
from schemas.text.lines import Line, read_lines
from schemas.validation import urls

_LINES_ABOVE = 50
# Beyond this, memory would grow with the file.
_REMEMBERED_ROWS = 250_000
_DOI_COLUMN = re.compile(r"(?:article |registered )?dois?(?: name| link| url)?")
_URL_COLUMN = re.compile(r"(?:.* )?(?:urls?|links?|resource|target|address|landing page)(?: .*)?")
# Python's own engine would take quadratic time over a long run of digits and dots.
_DATA = re2.compile(r"10\.\d{4,}(?:\.\d+)*(?:/|%2[Ff])")
_URL_CELL = re.compile(r'[\t,; ]"?(?=(?:https?|ftp)://)', re.I)
_PREFIXES = re.compile(r"\b(from|to)Prefix\s*=\s*([\d.]+)", re.I)
_NO_TRANSFER = "A URL file never changes ownership; ask the agency to transfer DOIs."
_UNCLEAR_URL = (
    "The URL is not in UTF-8, and its encoding cannot be told for certain; "
    'save the file as UTF-8 ("CSV UTF-8" in Excel) or as .xlsx.'
)
_DAMAGED_URL = (
    "The URL holds U+FFFD, which stands for a letter that was lost in a change of encoding; "
    "type the letter again, and save the file as UTF-8."
)


@dataclass(frozen=True)
class _Columns:
    delimiter: str
    doi: int
    url: int
    count: int
    expected: int | None = None


def read(blocks: Iterable[bytes], options: Options) -> Reading:
    """Read a list that is saved as text."""
    return _reading(read_lines(blocks, options.charset), options.limits)


def read_workbook(blocks: Iterable[bytes], options: Options) -> Reading:
    """Read a list that is saved as .xlsx. A line number is the row's number in the sheet."""
    return _reading(spreadsheets.read_rows(blocks, options.limits.sheet_bytes), options.limits)


def _reading(lines: Iterator[Line], limits: Limits) -> Reading:
    return Reading("URL list", "built-in-checks", _without_contradictions(_entries(lines, limits)))


def _without_contradictions(entries: Iterator[Entry]) -> Iterator[Entry]:
    moved: dict[int, int] = {}
    for entry in entries:
        if not isinstance(entry, Amendment):
            yield entry
            continue
        remember = moved.setdefault if len(moved) < _REMEMBERED_ROWS else moved.get
        if remember(hash(names.key_of(entry.doi)), hash(entry.url)) != hash(entry.url):
            message = (
                "An earlier row gives this DOI another URL, which stands; keep one row for it."
            )
            yield Rejected(entry.doi, (Fault("bad-row", message, entry.line),))
        else:
            yield entry


def _entries(lines: Iterator[Line], limits: Limits) -> Iterator[Entry]:
    """Whatever stands above the header, or above the first DOI, is a title."""
    lines = (line for line in lines if not line.text.startswith("```"))
    for line in islice((line for line in lines if line.text.strip(' \t,;"')), _LINES_ABOVE):
        prefixes = {which.lower(): prefix for which, prefix in _PREFIXES.findall(line.text)}
        if len(set(prefixes.values())) > 1:
            raise Refused(
                Fault("no-transfer", f"fromPrefix and toPrefix differ. {_NO_TRANSFER}", line.number)
            )
        if columns := _header(line):
            yield from _table(lines, columns, limits)
            return
        if names.looks_like_name(_pair(line.text)[0]):
            rows = (row for row in chain([line], lines) if row.text.strip(' \t,;"'))
            yield from (_entry(*_pair(row.text), [row], limits) for row in rows)
            return
        if _DATA.search(line.text) and "://" in line.text:
            break
    message = (
        "The file is neither XML nor a list of DOIs and URLs. Send a batch's XML, "
        "or a CSV whose header names a DOI column and a URL column. "
        "With curl, write --data-binary @FILE: without the @ it sends the name, and -d drops line ends."
    )
    raise Refused(Fault("not-xml", message, 1))


def _header(line: Line) -> _Columns | None:
    for delimiter in "\t;,|":
        try:
            cells = next(csv.reader([line.text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            continue  # A sheet's cell holds a line break, and this is not the sheet's delimiter.
        titles = [" ".join(re.findall(r"[a-z]+|\d+", cell.lower())) for cell in cells]
        dois = [n for n, title in enumerate(titles) if _DOI_COLUMN.fullmatch(title)]
        links = [
            n
            for n, title in enumerate(titles)
            if _URL_COLUMN.fullmatch(title) and not _DOI_COLUMN.fullmatch(title)
        ]
        if not (dois and links) or _DATA.search(line.text):
            continue
        fresh = [
            n for n in links if not titles[n].startswith(("old", "current", "previous", "expected"))
        ]
        if not fresh:
            message = f'{quoted(cells[links[0]])} does not sound like the new address; call that column "New URL".'
            raise Refused(Fault("unclear-columns", message, line.number))
        chosen = (
            [n for n in fresh if titles[n].startswith("new")]
            or [n for n in fresh if titles[n] == "url"]
            or fresh
        )
        if len(chosen) > 1:
            choices = join_words([quoted(cells[n]) for n in chosen])
            message = f'The new address could be in {choices}; call its column "New URL".'
            raise Refused(Fault("unclear-columns", message, line.number))
        expected = next((n for n in links if titles[n] == "expected url" and n != chosen[0]), None)
        return _Columns(delimiter, dois[0], chosen[0], len(cells), expected)
    return None


def _table(lines: Iterator[Line], columns: _Columns, limits: Limits) -> Iterator[Entry]:
    taken: list[Line] = []

    def texts() -> Iterator[str]:
        for line in lines:
            taken.append(line)
            yield line.text + "\n"

    try:
        for cells in csv.reader(texts(), delimiter=columns.delimiter, skipinitialspace=True):
            if any("".join(cells).split()):
                yield _row(cells, taken, columns, limits)
            taken.clear()
    except csv.Error:
        raise _open_quote(taken[0]) from None


def _row(cells: list[str], lines: list[Line], columns: _Columns, limits: Limits) -> Entry:
    for cell in cells:
        if "\n" in cell and columns.delimiter in cell and _DATA.search(cell.partition("\n")[2]):
            raise _open_quote(lines[0])
    doi, url = names.as_typed(_cell(cells, columns.doi)), _cell(cells, columns.url)
    if any(cell.strip() for cell in cells[columns.count :]):
        message = f"The row has more cells than the header; put quotes round a cell that holds {columns.delimiter!r}."
        return Rejected(
            names.shortened(doi, limits.doi_bytes), (Fault("bad-row", message, lines[0].number),)
        )
    return _entry(doi, url, lines, limits, _cell(cells, columns.expected))


def _cell(cells: list[str], column: int | None) -> str:
    if column is None or column >= len(cells):
        return ""
    return cells[column].strip()


def _open_quote(line: Line) -> Refused:
    message = "A quotation mark opens here and swallows the next rows; close it or remove it."
    return Refused(Fault("bad-row", message, line.number))


def _pair(text: str) -> tuple[str, str]:
    """A line with no header above it. A DOI may itself hold commas and semicolons."""
    text = text.strip(" \t,;")
    if "\t" in text:
        cells = [cell for cell in map(_unquoted, text.split("\t")) if cell]
        doi = next((cell for cell in cells if names.looks_like_name(names.as_typed(cell))), "")
        others = [cell for cell in cells if cell is not doi]
        links = [cell for cell in others if "://" in cell] or others
        # Of two addresses neither is chosen: the tab between them fails the row.
        return names.as_typed(doi or text), "\t".join(links)
    if cell := _URL_CELL.search(text, 1):
        doi, url = text[: cell.start()].rstrip(" ,;"), text[cell.start() + 1 :]
        return names.as_typed(_unquoted(doi)), _unquoted(url)
    return names.as_typed(_unquoted(text)), ""


def _unquoted(cell: str) -> str:
    cell = cell.strip()
    return (
        cell[1:-1].replace('""', '"').strip()
        if len(cell) > 1 and cell[0] == cell[-1] == '"'
        else cell
    )


def _unreadable(lines: list[Line], doi: str, url: str, expected: str) -> str:
    """Why the row's text cannot be trusted; empty if it can. Unused cells may be garbled."""
    for line in lines:
        if line.problem and not (line.encoding_in_doubt and (doi + url + expected).isascii()):
            return line.problem
        if line.encoding_in_doubt and not (url.isascii() or code_pages.is_plainly_western_url(url)):
            return _UNCLEAR_URL
    if "\ufffd" in url:
        return _DAMAGED_URL
    return ""


def _entry(doi: str, url: str, lines: list[Line], limits: Limits, expected: str = "") -> Entry:
    line = lines[0]
    if unreadable := _unreadable(lines, doi, url, expected):
        fault = Fault("bad-row", unreadable)
    elif problem := names.problem_with(doi, limits.doi_bytes):
        fault = Fault("bad-doi", f"The DOI {quoted(doi)} {problem}.")
    elif not url:
        fault = Fault("bad-url", f"The row has no URL; add one. {_NO_TRANSFER}")
    elif problem := urls.problem_with(url, limits.url_length):
        fault = Fault("bad-url", f"The URL {quoted(url)} {problem}.")
    else:
        return Amendment(doi, url=url, expected_url=expected, line=line.number)
    return Rejected(
        names.shortened(doi, limits.doi_bytes), (Fault(fault.code, fault.message, line.number),)
    )
