"""Reads what each number in a reference is, from the labels and punctuation around it.

In `Nature. 2003 Jun 26;423(6943):939-48`, 26 is a day and is left out, 6943 is an issue, 939 a
first page and 48 a last page. 2003 and 423 are plain: only a work can show what they are.
"""

import re
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

# A year, perhaps with the letter that tells an author's works apart: `1970`, `2013a`.
YEAR = re.compile(r"(1[5-9]\d\d|2[01]\d\d)[a-z]?")


class Role(Enum):
    """What a number is."""

    PLAIN = auto()
    VOLUME = auto()
    ISSUE = auto()
    # The first page of a range, or a page or an article number with its label.
    PAGE = auto()
    LAST_PAGE = auto()
    # A day, an edition, a supplement or a count of pages. These are never returned.
    OTHER = auto()


class Number(NamedTuple):
    """One number of a reference."""

    # Its index among the text's words.
    position: int
    word: str
    role: Role
    # Numbers share a run if only punctuation, labels and months stand between them.
    run: int


_LABELS = {
    label: role
    for role, labels in {
        Role.VOLUME: "vol vols volume volumen bd band tome tom",
        Role.ISSUE: "no nos nr num number issue iss heft fasc",
        Role.PAGE: "p pp pg pgs page pages article art",
        Role.OTHER: """suppl supp supplement pt part ser series chapter chap ch version fig figs pl
            pls plate table sect section""",
    }.items()
    for label in labels.split()
}
# These are labels only within a run, since they are also initials: `2010, v. 3, n. 2, S. 15`.
_LETTER_LABELS = {"v": Role.VOLUME, "t": Role.VOLUME, "n": Role.ISSUE, "s": Role.PAGE}
# Labels that follow their number: `3 ed`, `240 pp`, `12 figs`.
_COUNTED = frozenset("ed edn edition aufl p pp pages figs pls vols".split())
_MONTHS = frozenset(
    """jan january feb february mar march apr april may jun june jul july aug august sep sept
    september oct october nov november dec december spring summer autumn fall winter""".split()
)
_JOINING_WORDS = _MONTHS | {"id", "and", *_LABELS, *_LETTER_LABELS}
_DAY = re.compile(r"0?[1-9]|[12]\d|3[01]")
_ORDINAL = re.compile(r"\d+(?:st|nd|rd|th)")
# The pages that are only online, after those in print: the `e5` in `1245.e5`.
_ONLINE_PAGE = re.compile(r"e\d{1,2}")
# A number with at most a few letters beside it: `12`, `S12`, `eaab1234`, `12a`, `research0034`.
_NUMBER = re.compile(r"[a-z]{0,8}\d+(?:[a-z]{1,2}\d*)?")
# What joins the two ends of a range. A dash that was lost in an encoding leaves question marks.
_DASH = re.compile(r" ?[-?~]{1,3} ?")


def read(words: Sequence[str], gaps: Sequence[str]) -> tuple[Number, ...]:
    """Return the numbers among the words. `gaps` has what stands before each word, and after all."""
    found: list[Number] = []
    run = 0
    last: Number | None = None
    # Words between a volume's brackets do not end its run: `34(Database issue):590`.
    in_brackets = False
    for position, word in enumerate(words):
        if ")" in gaps[position]:
            in_brackets = False
        elif "(" in gaps[position] and last and last.position == position - 1:
            in_brackets = True
        if word.isalpha() or not _NUMBER.fullmatch(word):
            if not (word in _JOINING_WORDS or in_brackets):
                run += 1
            continue
        if last and last.run != run:
            last = None
        role = _role(words, gaps, position, last)
        if role is Role.LAST_PAGE:
            found[-1] = found[-1]._replace(role=Role.PAGE)
        last = Number(position, word, role, run)
        if role is not Role.OTHER:
            found.append(last)
    return tuple(found)


def _role(words: Sequence[str], gaps: Sequence[str], position: int, last: Number | None) -> Role:
    """Return a number's role, given the number before it in its run."""
    word, gap = words[position], gaps[position]
    if _ORDINAL.fullmatch(word) or _is_day(words, gaps, position):
        return Role.OTHER
    adjacent = last if last and last.position == position - 1 else None
    if adjacent and _DASH.fullmatch(gap):
        return _role_after_dash(word, adjacent, gaps[position + 1])
    if adjacent and gap == "." and _ONLINE_PAGE.fullmatch(word):
        return Role.OTHER
    if ")" not in gap and (labelled := _labelled_role(words, position, in_run=last is not None)):
        return labelled
    if _is_count(words, gaps, position):
        return Role.OTHER
    follows_volume = adjacent and adjacent.role in (Role.PLAIN, Role.VOLUME)
    if follows_volume and gap.endswith(("(", "[")) and not YEAR.fullmatch(word):
        return Role.ISSUE
    return Role.PLAIN


def _role_after_dash(word: str, first: Number, following_gap: str) -> Role:
    if first.role is Role.LAST_PAGE:
        return Role.OTHER
    if first.role not in (Role.PLAIN, Role.PAGE):
        return first.role  # A double issue or volume.
    if YEAR.fullmatch(first.word) and following_gap.startswith((")", ";")):
        # A volume of two years, as in `(2010-2011)`.
        following_year = str(int(first.word[:4]) + 1)
        if word in (following_year, following_year[2:]):
            return Role.OTHER
    return Role.LAST_PAGE


def _labelled_role(words: Sequence[str], position: int, *, in_run: bool) -> Role | None:
    before = words[max(0, position - 2) : position]
    if not before:
        return None
    if before[0] in ("article", "art") and before[-1] in ("no", "number", "id"):
        return Role.PAGE
    role = _LABELS.get(before[-1])
    # The `P` in `Smith P (2003)` is an initial.
    if YEAR.fullmatch(words[position]) and not (in_run and role in (Role.PAGE, Role.VOLUME)):
        return None
    if role is None and in_run:
        return _LETTER_LABELS.get(before[-1])
    return role


def _is_day(words: Sequence[str], gaps: Sequence[str], position: int) -> bool:
    """Return whether it is the day in `2003 Jun 26`, `June 26, 2003` or `26 June 2003`."""
    if not _DAY.fullmatch(words[position]):
        return False
    if position and words[position - 1] in _MONTHS and gaps[position] in (" ", ". "):
        return True
    has_month_after = not _MONTHS.isdisjoint(words[position + 1 : position + 2])
    is_labelled = position > 0 and words[position - 1] in _LABELS
    return has_month_after and gaps[position + 1] == " " and not is_labelled


def _is_count(words: Sequence[str], gaps: Sequence[str], position: int) -> bool:
    """Return whether a label follows it, as in `240 pp.`, and is not the next number's."""
    if _COUNTED.isdisjoint(words[position + 1 : position + 2]) or gaps[position + 1] != " ":
        return False
    labels_next = any(not word.isalpha() for word in words[position + 2 : position + 3])
    return not (labels_next or YEAR.fullmatch(words[position]))
