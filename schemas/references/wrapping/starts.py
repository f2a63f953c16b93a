"""Decides which lines of a wrapped list start a reference.

A line gets points for its wording and for how the line above it ends, and it starts a reference if
it has more than none. Numbers, indents and blank lines count for more than the wording, but only
in a list whose wording bears them out.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import mean
from typing import NamedTuple

from schemas.references.wrapping import wording

# What a line gains if the list's layout marks it as a start, and loses if not.
_LABEL_POINTS = 14.0
_LAYOUT_POINTS = 7.0
# The layout is trusted if the lines that it marks have so many points more than the rest, on average.
_LAYOUT_MARGIN = 3.0
# The line above had room for this line's first word.
_SHORT_LINE_POINTS = 3.0
# In proportional type, a full line may have only this share of the characters of the longest.
_FULL_SHARE = 0.8
# Few references end before they have given a year, or in so few characters.
_NO_YEAR_POINTS = -3.5
_SHORTEST_REFERENCE = 30
_TOO_SHORT_POINTS = -3.0
# A list in which this share of the lines could stand alone has one reference on each line.
_WHOLE_LINES_SHARE = 0.9
# Lines that were wrapped for a page are no longer than this.
_WIDEST_PAGE = 200
# A list's numbers may skip so many, as when some references were deleted.
_LONGEST_STEP = 3

# A reference's label, by its kind: `[12]` or `[Smi04]`, `(12)`, `12.`, `12)`, `12 ` and a bullet.
_LABEL = re.compile(
    r"\[(?P<square>[0-9]{1,4}|[A-Z][A-Za-z+]{0,12} ?[0-9]{2,4}[a-z]?)\]\s*"
    r"|\((?P<round>[0-9]{1,3})\)\s*"
    r"|(?P<stop>[0-9]{1,4})\.(?:\s+|$|(?=[^\W\d]))"
    r"|(?P<bracket>[0-9]{1,3})\)\s*"
    r"|(?P<bare>[0-9]{1,3})(?:\s+(?=[^\W\d])|(?=[A-Z][a-z.]))"
    r"|(?P<bullet>[•▪●◦*·-])\s+",
)
# These kinds of label are seldom anything else, so they need not be in order.
_PLAIN_LABELS = ("square", "bullet")

# For each row, whether the layout marks it as a start; None where the layout does not say.
Marks = Sequence[bool | None]


class Row(NamedTuple):
    """A line that is not blank, with its place on the page."""

    text: str
    indent: int
    # None at the top of a page, where it cannot be told.
    after_blank: bool | None


def starts_of(rows: Sequence[Row]) -> list[bool]:
    """Return for each row whether a reference starts there. One does on the first."""
    labels = [_LABEL.match(row.text) for row in rows]
    bare = [
        row.text[label.end() :] if label else row.text
        for row, label in zip(rows, labels, strict=True)
    ]
    points = _wording_points(rows, bare)
    numbered = _numbered(labels, points)
    if not any(numbered):
        points = _wording_points(rows, [row.text for row in rows])
    layouts = [marks for marks in _layouts(rows) if _is_borne_out(marks, points)]
    if all(numbered) or not (any(numbered) or _is_wrapped(rows, points, bool(layouts))):
        return [True] * len(rows)
    if any(numbered):
        points = _with_marks(points, numbered, _LABEL_POINTS)
    else:
        for marks in layouts:
            points = _with_marks(points, marks, _LAYOUT_POINTS)
    return _decided(rows, points, numbered)


def _wording_points(rows: Sequence[Row], bare: Sequence[str]) -> list[float]:
    """Return each row's points as a start. `bare` has the rows' texts without their labels."""
    lengths = sorted(row.indent + len(row.text) for row in rows)
    width = lengths[len(lengths) * 9 // 10]
    points = []
    for position, row in enumerate(rows):
        opening = " ".join([text[:200] for text in bare[position : position + 3]]).strip()
        found = wording.opening_points(opening)
        if position:
            above = rows[position - 1]
            found += wording.ending_points(above.text)
            needed = above.indent + len(above.text) + 1 + len(row.text.split(None, 1)[0])
            if needed < width * _FULL_SHARE or len(above.text) > _WIDEST_PAGE:
                found += _SHORT_LINE_POINTS
        points.append(found)
    return points


def _is_wrapped(rows: Sequence[Row], points: Sequence[float], has_layout: bool) -> bool:
    """Return whether some lines go on from others, as in a list of titles or DOIs none do."""
    whole = sum(wording.could_stand_alone(row.text) for row in rows)
    if whole >= len(rows) * _WHOLE_LINES_SHARE:
        return False
    dated = [row for row in rows if wording.has_year(row.text)]
    if sum(row.text[0].isupper() for row in dated) == len(rows):
        return False
    return has_layout or (bool(dated) and any(one < 0 for one in points[1:]))


def _numbered(labels: Sequence[re.Match[str] | None], points: Sequence[float]) -> list[bool]:
    """Return which rows have a label of the list's own kind. None does if the list has no labels."""
    by_kind: dict[str, dict[int, str]] = {}
    for position, label in enumerate(labels):
        if label and label.lastgroup:
            by_kind.setdefault(label.lastgroup, {})[position] = label[label.lastgroup]
    best: set[int] = set()
    for kind, found in by_kind.items():
        if kind in _PLAIN_LABELS:
            marked = set(found)
        else:
            marked = _longest_run({row: int(number) for row, number in found.items()}, points)
            marked.update(row for row in found if points[row] > wording.PLAINLY_A_START)
        best = max(best, marked, key=len)
    # Numbers that happen to start some lines are far fewer than the references.
    unlabelled = sum(
        one > wording.PLAINLY_A_START for row, one in enumerate(points) if row not in best
    )
    if len(best) <= unlabelled or (len(best) < 3 and 0 not in best):
        best = set()
    return [position in best for position in range(len(labels))]


def _longest_run(numbers: dict[int, int], points: Sequence[float]) -> set[int]:
    """Return the rows of the longest run of rising numbers. Of two with one number, the likelier."""
    # For each number, the best run that ends in it: its worth and its last row.
    best: dict[int, tuple[float, int]] = {}
    before: dict[int, int] = {}
    for row, number in numbers.items():
        steps = range(1, _LONGEST_STEP + 1)
        worth, before[row] = max(best.get(number - step, (0.0, -1)) for step in steps)
        worth += 1 + points[row] / 100
        best[number] = max(best.get(number, (0.0, -1)), (worth, row))
    run = set()
    row = max(best.values())[1]
    while row >= 0:
        run.add(row)
        row = before[row]
    return run


def _layouts(rows: Sequence[Row]) -> list[Marks]:
    """Return the starts that blank lines, hanging indents and first-line indents would each mark."""
    # Each page may have its own margin, so only a change from the line above counts.
    is_outer = [len(rows) < 2 or rows[0].indent <= rows[1].indent]
    for above, row in pairwise(rows):
        is_outer.append(is_outer[-1] if row.indent == above.indent else row.indent < above.indent)
    after_blank: Marks = [True, *(row.after_blank for row in rows[1:])]
    return [after_blank, is_outer, [not outer for outer in is_outer]]


def _is_borne_out(marks: Marks, points: Sequence[float]) -> bool:
    """Return whether the marked rows read like starts, and few of the others do."""
    marked = [one for one, mark in zip(points, marks, strict=True) if mark]
    others = [one for one, mark in zip(points, marks, strict=True) if mark is False]
    if len(marked) < 2 or not others:
        return False
    missed = sum(one > wording.PLAINLY_A_START for one in others)
    is_apart = mean(marked) - mean(others) > _LAYOUT_MARGIN
    return is_apart and mean(marked) > 0 and missed * 4 < len(marked)


def _with_marks(points: Sequence[float], marks: Marks, weight: float) -> list[float]:
    change = {True: weight, False: -weight, None: 0.0}
    return [one + change[mark] for one, mark in zip(points, marks, strict=True)]


def _decided(rows: Sequence[Row], points: Sequence[float], numbered: Sequence[bool]) -> list[bool]:
    """Go down the list, and hold a start back while the reference above it looks unfinished."""
    starts: list[bool] = []
    has_year, length = False, 0
    for row, found, has_label in zip(rows, points, numbered, strict=True):
        if not has_year:
            found += _NO_YEAR_POINTS
        if length < _SHORTEST_REFERENCE:
            found += _TOO_SHORT_POINTS
        starts.append(not starts or has_label or found > 0)
        if starts[-1]:
            has_year, length = False, 0
        has_year = has_year or wording.has_year(row.text)
        length += len(row.text)
    return starts
