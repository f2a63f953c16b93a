"""Compares two lists of lines in n log n time. difflib is quadratic or worse on long lists."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator


def changed_runs(before: list[str], after: list[str]) -> Iterator[tuple[list[str], list[str]]]:
    """Yield each run of lines that was removed, with the run that took its place. One may be empty."""
    before, after = _without_common_ends(before, after)
    old_start = new_start = 0
    for old, new in [*_kept_lines(before, after), (len(before), len(after))]:
        removed, added = _without_common_ends(before[old_start:old], after[new_start:new])
        if removed or added:
            yield removed, added
        old_start, new_start = old + 1, new + 1


def _without_common_ends(before: list[str], after: list[str]) -> tuple[list[str], list[str]]:
    shorter = min(len(before), len(after))
    start = end = 0
    while start < shorter and before[start] == after[start]:
        start += 1
    while start + end < shorter and before[-1 - end] == after[-1 - end]:
        end += 1
    return before[start : len(before) - end], after[start : len(after) - end]


def _kept_lines(before: list[str], after: list[str]) -> list[tuple[int, int]]:
    """Return the positions, in both lists, of the longest series of lines that kept their order.

    The nth copy of a line is paired with its nth copy in the other list, and patience sorting
    finds the longest increasing series among the pairs.
    """
    unpaired = defaultdict(list)
    for position in reversed(range(len(after))):
        unpaired[after[position]].append(position)
    # For each length, the position in `after` at which the best series of that length ends.
    ends: list[int] = []
    # For a position in `after`: its pair in `before`, and the position before it in its series.
    steps: dict[int, tuple[int, int | None]] = {}
    for old, line in enumerate(before):
        if unpaired.get(line):
            new = unpaired[line].pop()
            length = bisect_left(ends, new)
            steps[new] = (old, ends[length - 1] if length else None)
            ends[length : length + 1] = [new]
    kept = []
    last = ends[-1] if ends else None
    while last is not None:
        old, previous = steps[last]
        kept.append((old, last))
        last = previous
    return kept[::-1]
