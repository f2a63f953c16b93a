"""Joins the lines of a reference list that was wrapped to the width of a page."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from schemas.references.wrapping.furniture import furniture_in
from schemas.references.wrapping.starts import Row, starts_of
from schemas.text.lines import Line, checked_line

# So many lines are judged together, which bounds the memory that a long list takes.
WINDOW = 2_000

_WORD = re.compile(r"[^\W\d_]+(?:-[^\W\d_]+)*")
_LINK = re.compile(r"https?:|www\.|\b10\.\d{4,9}(?:/|$)|^doi:10\.$", re.I)
_REST_OF_LINK = re.compile(r"[\d/_=]|\.[a-z]")
_UNSPACED_SCRIPT = re.compile("[\u3000-\u30ff\u4e00-\u9fff\uff00-\uffef]{2}")
# A hyphen after one of these is nearly always the word's own.
_HYPHENATED = frozenset("cross high large long low non self short small well".split())
_LONGEST_WORD = 300


class Joined(NamedTuple):
    """The references among some lines, each as its own lines, and the lines that are in none."""

    references: list[list[Line]]
    left_out: list[Line]


def join(lines: Iterable[Line]) -> Iterator[Line]:
    """Yield each reference as one line, with the number of its first."""
    lines = iter(lines)
    held: list[Line] = []
    while True:
        fresh = list(islice(lines, WINDOW))
        window = held + fresh
        references = group(window).references
        is_last = len(fresh) < WINDOW
        held = []
        # The last reference may go on in the next window.
        if references and not is_last:
            tail = [line for line in window if line.number >= references[-1][0].number]
            if len(tail) < WINDOW // 2:
                references, held = references[:-1], tail
        words = {word for line in window for word in _WORD.findall(line.text.lower())}
        yield from (_as_one_line(own, words) for own in references)
        if is_last:
            return


def group(lines: Sequence[Line]) -> Joined:
    """Return which of these lines make each reference."""
    texts = [line.text.strip() for line in lines]
    furniture = furniture_in(texts)
    kept: list[Line] = []
    rows: list[Row] = []
    after_blank = after_furniture = False
    for position, (line, text) in enumerate(zip(lines, texts, strict=True)):
        if position in furniture:
            after_furniture = True
        elif not text:
            after_blank = True
        else:
            spaced = line.text.expandtabs(4)
            # Blank lines at the end of a page say nothing of where a reference ends.
            is_apart = None if after_furniture else after_blank
            rows.append(Row(text, len(spaced) - len(spaced.lstrip()), is_apart))
            kept.append(line._replace(text=text))
            after_blank = after_furniture = False
    references: list[list[Line]] = []
    for line, is_start in zip(kept, starts_of(rows) if rows else [], strict=True):
        if is_start:
            references.append([])
        references[-1].append(line)
    return Joined(references, [lines[position] for position in sorted(furniture)])


def _as_one_line(lines: list[Line], words: set[str]) -> Line:
    """Join a reference's lines. `words` are those of the whole list, in lower case."""
    pieces = [lines[0].text]
    last_word = ""
    for line in lines[1:]:
        end = pieces[-1].rsplit(None, 1)
        # A long link may run over three lines.
        last_word = ((last_word if len(end) == 1 else "") + end[-1])[-_LONGEST_WORD:]
        joint = _joint(last_word, line.text, words)
        if joint is None:
            pieces[-1] = pieces[-1][:-1]
        elif joint:
            pieces.append(joint)
            last_word = ""
        pieces.append(line.text)
    whole = checked_line(lines[0].number, "".join(pieces))
    problem = next((line.problem for line in lines if line.problem), whole.problem)
    return whole._replace(problem=problem)


def _joint(last_word: str, line: str, words: set[str]) -> str | None:
    """Return what goes between a word and the next line. None means that its hyphen goes too."""
    next_word, *rest = line[:_LONGEST_WORD].split(None, 1)
    if last_word.endswith("\xad"):
        return None
    if _LINK.search(last_word):
        is_cut = last_word.endswith(("/", "-", "_", "=", ":"))
        goes_on = _REST_OF_LINK.search(next_word) and not _LINK.search(next_word)
        if next_word.startswith("(") or not (is_cut or (goes_on and not rest)):
            return " "
        return "" if goes_on or not rest or not last_word.endswith("/") else " "
    if len(last_word) > 1 and last_word.endswith(("-", "‐", "–", "—")):
        if next_word in ("and", "or"):
            return " "
        return None if _is_broken_word(last_word, next_word, words) else ""
    return "" if _UNSPACED_SCRIPT.fullmatch(last_word[-1] + next_word[0]) else " "


def _is_broken_word(last_word: str, next_word: str, words: set[str]) -> bool:
    """Return whether a hyphen at a line's end is the typesetter's. The list's other words may tell."""
    start, end = _WORD.findall(last_word), _WORD.match(next_word)
    if not (start and end and last_word[-1] in "-‐" and last_word[-2].islower()):
        return False
    if not next_word[0].islower():
        return False
    left, right = start[-1].lower(), end[0].lower()
    if left + right in words:
        return True
    return f"{left}-{right}" not in words and left not in _HYPHENATED
