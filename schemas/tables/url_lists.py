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
from schemas.tables.works.columns import ignored_note
from schemas.text import code_pages
from schemas.text.lines import Line, read_lines
from schemas.validation import urls

FORMAT = "URL list"

# The header, or the first DOI, must be among so many first lines.
_MOST_TITLE_LINES = 50
# If a file gives one DOI two different URLs, the later row fails. This is checked against so many
# first rows only, so that memory does not grow with the file.
_REMEMBERED_ROWS = 250_000
# The title of the column of DOIs, as lower-case words: `doi`, `article doi`, `doi link`.
_DOI_COLUMN = re.compile(r"(?:article |registered )?dois?(?: name| link| url)?")
# The title of a column of addresses: `url`, `new url`, `landing page 2`.
_URL_COLUMN = re.compile(r"(?:.* )?(?:urls?|links?|resource|target|address|landing page)(?: .*)?")
# The start of a DOI: `10.5555/`, `10.5555%2F`. Python's own engine would take quadratic time over a
# long run of digits and dots.
_DOI_PREFIX = re2.compile(r"10\.(?:\d{4,}|\d*[A-Za-z][\dA-Za-z]*)(?:\.[\dA-Za-z]+)*(?:/|%2[Ff])")
# The delimiter before a URL, in a line with no header above it: the comma in `10.5555/a,https://`.
_URL_CELL = re.compile(r'[\t,; ]"?(?=(?:https?|ftp)://)', re.I)
# A prefix in the heading of Crossref's file: `fromPrefix=10.5555`.
_PREFIXES = re.compile(r"\b(from|to)Prefix\s*=\s*([\da-z.]+)", re.I)
# A word or a number in a column's title: `url` and `2` in `url_2`.
_TITLE_WORD = re.compile(r"[a-z]+|\d+")
# How the title of a column of former addresses starts.
_OLD_URL_TITLES = ("old", "current", "previous", "expected")
_NO_TRANSFER = (
    "A URL file never changes ownership; ask the agency to transfer DOIs (see its page /help)."
)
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
    """What a header says: the delimiter, the positions of the columns, and how many there are."""

    delimiter: str
    doi: int
    url: int
    count: int
    # The column of the URL that the DOI must have for the row to apply.
    expected: int | None = None
    # The titles of the other columns.
    ignored: tuple[str, ...] = ()


def read(blocks: Iterable[bytes], options: Options) -> Reading:
    """Read a list that is saved as text."""
    return _reading(read_lines(blocks, options.charset), options.limits)


def read_workbook(blocks: Iterable[bytes], options: Options) -> Reading:
    """Read a list that is saved as .xlsx. A line number is the row's number in the sheet."""
    return _reading(spreadsheets.read_rows(blocks, options.limits.sheet_bytes), options.limits)


def _reading(lines: Iterator[Line], limits: Limits) -> Reading:
    notes: list[str] = []
    entries = _without_contradictions(_entries(lines, limits, notes))
    return Reading(FORMAT, "built-in-checks", entries, notes=notes)


def _without_contradictions(entries: Iterator[Entry]) -> Iterator[Entry]:
    """Yield the entries, and reject each that gives a DOI another URL than an earlier one does."""
    # Hashes take far less memory than the texts.
    url_by_doi: dict[int, int] = {}
    for entry in entries:
        if not isinstance(entry, Amendment):
            yield entry
            continue
        doi_hash = hash(names.key_of(entry.doi))
        url_hash = hash(entry.url)
        if len(url_by_doi) < _REMEMBERED_ROWS:
            url_by_doi.setdefault(doi_hash, url_hash)
        if url_by_doi.get(doi_hash, url_hash) == url_hash:
            yield entry
        else:
            message = (
                "An earlier row gives this DOI another URL, which stands; keep one row for it."
            )
            yield Rejected(entry.doi, (Fault("bad-row", message, entry.line),))


def _entries(lines: Iterator[Line], limits: Limits, notes: list[str]) -> Iterator[Entry]:
    """Yield an entry for each row. Lines above the header, or above the first DOI, are skipped."""
    # A list that was copied from a Markdown page may still have its code fences.
    lines = (line for line in lines if not line.text.startswith("```"))
    for line in islice(filter(_has_content, lines), _MOST_TITLE_LINES):
        _refuse_transfer(line)
        if columns := _header(line):
            if columns.ignored:
                notes.append(f"{ignored_note(columns.ignored)} A URL list changes only URLs.")
            yield from _table_entries(lines, columns, limits)
            return
        if names.looks_like_name(_doi_and_url(line.text)[0]):
            for row in filter(_has_content, chain([line], lines)):
                doi, url = _doi_and_url(row.text)
                yield _entry(doi, url, [row], limits)
            return
        if _DOI_PREFIX.search(line.text) and "://" in line.text:
            break
    message = (
        "The file is neither XML nor a list of DOIs and URLs. Send a batch's XML, "
        "or a CSV whose header names a DOI column and a URL column. "
        "Send a table of works with as=records. "
        "With curl, write --data-binary @FILE: without the @ it sends the name, and -d drops line ends."
    )
    raise Refused(Fault("not-xml", message, 1))


def _has_content(line: Line) -> bool:
    return bool(line.text.strip(' \t,;"'))


def _refuse_transfer(line: Line) -> None:
    """Refuse a file whose heading asks, in Crossref's way, to move DOIs to another prefix's owner."""
    prefixes = {which.lower(): prefix.lower() for which, prefix in _PREFIXES.findall(line.text)}
    if len(set(prefixes.values())) > 1:
        message = f"fromPrefix and toPrefix differ. {_NO_TRANSFER}"
        raise Refused(Fault("no-transfer", message, line.number))


def _header(line: Line) -> _Columns | None:
    """Return the columns that the line names; None if it is not a header."""
    if _DOI_PREFIX.search(line.text):
        return None
    for delimiter in "\t;,|":
        try:
            cells = next(csv.reader([line.text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            continue  # A sheet's cell holds a line break, and this is not the sheet's delimiter.
        doi_columns = []
        url_titles = {}
        for column, cell in enumerate(cells):
            title = " ".join(_TITLE_WORD.findall(cell.lower()))
            if _DOI_COLUMN.fullmatch(title):
                doi_columns.append(column)
            elif _URL_COLUMN.fullmatch(title):
                url_titles[column] = title
        if doi_columns and url_titles:
            url_column = _new_url_column(url_titles, cells, line)
            expected = [column for column, title in url_titles.items() if title == "expected url"]
            expected_column = expected[0] if expected else None
            used = (doi_columns[0], url_column, expected_column)
            others = (cell.strip() for column, cell in enumerate(cells) if column not in used)
            ignored = tuple(filter(None, others))
            return _Columns(
                delimiter, doi_columns[0], url_column, len(cells), expected_column, ignored
            )
    return None


def _new_url_column(titles: dict[int, str], cells: list[str], line: Line) -> int:
    """Return which of the URL columns holds the new address. Raises `Refused` if that is unclear."""
    possible = [column for column, title in titles.items() if not title.startswith(_OLD_URL_TITLES)]
    if not possible:
        shown = quoted(cells[min(titles)])
        message = f'{shown} does not sound like the new address; call that column "New URL".'
        raise Refused(Fault("unclear-columns", message, line.number))
    called_new = [column for column in possible if titles[column].startswith("new")]
    called_url = [column for column in possible if titles[column] == "url"]
    likeliest = called_new or called_url or possible
    if len(likeliest) > 1:
        choices = join_words([quoted(cells[column]) for column in likeliest])
        message = f'The new address could be in {choices}; call its column "New URL".'
        raise Refused(Fault("unclear-columns", message, line.number))
    return likeliest[0]


def _table_entries(lines: Iterator[Line], columns: _Columns, limits: Limits) -> Iterator[Entry]:
    """Yield an entry for each row below the header."""
    # The lines that the CSV reader has taken for the current row. A quoted cell may span several.
    row_lines: list[Line] = []

    def texts() -> Iterator[str]:
        for line in lines:
            row_lines.append(line)
            yield line.text + "\n"

    try:
        for cells in csv.reader(texts(), delimiter=columns.delimiter, skipinitialspace=True):
            if any("".join(cells).split()):
                yield _row_entry(cells, row_lines, columns, limits)
            row_lines.clear()
    except csv.Error:
        raise _unclosed_quote(row_lines[0]) from None


def _row_entry(cells: list[str], lines: list[Line], columns: _Columns, limits: Limits) -> Entry:
    """Return a row's entry. Raises `Refused` if an unclosed quote has joined other rows to it."""
    for cell in cells:
        if (
            "\n" in cell
            and columns.delimiter in cell
            and _DOI_PREFIX.search(cell.partition("\n")[2])
        ):
            raise _unclosed_quote(lines[0])
    doi = names.as_typed(_cell(cells, columns.doi))
    url = _cell(cells, columns.url)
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


def _unclosed_quote(line: Line) -> Refused:
    message = "A quotation mark opens here and swallows the next rows; close it or remove it."
    return Refused(Fault("bad-row", message, line.number))


def _doi_and_url(text: str) -> tuple[str, str]:
    """Split a line that has no header above it. A DOI may itself hold commas and semicolons."""
    text = text.strip(" \t,;")
    if "\t" in text:
        cells = [cell for cell in map(_unquoted, text.split("\t")) if cell]
        doi = next((cell for cell in cells if names.looks_like_name(names.as_typed(cell))), "")
        others = [cell for cell in cells if cell is not doi]
        links = [cell for cell in others if "://" in cell] or others
        # Of two addresses neither is chosen: the tab between them fails the row.
        return names.as_typed(doi or text), "\t".join(links)
    if cell := _URL_CELL.search(text, 1):
        doi = text[: cell.start()].rstrip(" ,;")
        url = text[cell.start() + 1 :]
        return names.as_typed(_unquoted(doi)), _unquoted(url)
    return names.as_typed(_unquoted(text)), ""


def _unquoted(cell: str) -> str:
    cell = cell.strip()
    if len(cell) > 1 and cell[0] == cell[-1] == '"':
        return cell[1:-1].replace('""', '"').strip()
    return cell


def _encoding_problem(lines: list[Line], doi: str, url: str, expected: str) -> str:
    """Return why the row's text cannot be trusted; empty if it can. Unused cells may be garbled."""
    for line in lines:
        if line.problem and not (line.encoding_in_doubt and (doi + url + expected).isascii()):
            return line.problem
        if line.encoding_in_doubt and not (url.isascii() or code_pages.is_plainly_western_url(url)):
            return _UNCLEAR_URL
    if "\ufffd" in url:
        return _DAMAGED_URL
    return ""


def _entry(doi: str, url: str, lines: list[Line], limits: Limits, expected: str = "") -> Entry:
    """Return the change of URL that a row asks for, or its rejection."""
    line = lines[0]
    if unreadable := _encoding_problem(lines, doi, url, expected):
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
