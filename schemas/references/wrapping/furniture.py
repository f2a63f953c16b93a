"""Finds the headings, page numbers and running heads that are copied with a list from a PDF."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

_HEADING = re.compile(
    r"(?:[\dIVX]{1,4}\.?\s+)?(?:references?(?: list| cited| and notes)?|bibliograph(?:y|ie)"
    r"|(?:literature|works) cited|literatur(?:a|verzeichnis)?|références|refer[eê]ncias"
    r"|bibliograf[ií]a|(?:список )?литератур[аы]|参考文献):?",
    re.I,
)
# What only a page's margin says.
_MARGIN_TEXT = re.compile(
    r"\bpage \d{1,4} of \d{1,4}\b|^(?:page \d{1,4}|\d{1,3} of \d{1,3}|[-–] ?\d{1,4} ?[-–])$"
    r"|^(?:©|copyright ©|this content downloaded from|downloaded from \S+ (?:by|on|at) )",
    re.I,
)
_NUMBER_ALONE = re.compile(r"\d{1,4}", re.ASCII)
# A page's number at the start or the end of its running head.
_NUMBER_AT_EDGE = re.compile(r"^(\d{1,4})\s+(?=\D)|(?<=[^\d\s,:;–-])\s+(\d{1,4})$", re.ASCII)
_YEAR = re.compile(r"(?:1[89]|20)\d\d")
_LONGEST_HEAD = 150
_FEWEST_LINES_ON_A_PAGE = 15
_MOST_LINES_ON_A_PAGE = 250
# Left and right pages may have different heads, so a head's number goes up by one or by two.
_PAGE_STEPS = (1, 2)


def furniture_in(texts: Sequence[str]) -> set[int]:
    """Return the positions of the lines that belong to no reference. The lines come stripped."""
    short = {n: text for n, text in enumerate(texts) if 0 < len(text) <= _LONGEST_HEAD}
    page_marks = {n for n, text in short.items() if _MARGIN_TEXT.search(text)}
    page_marks.update(_numbered_pages(texts, short))
    page_marks.update(n for n, text in short.items() if _is_lone_number(texts, n, text))
    headings = {n for n, text in short.items() if _HEADING.fullmatch(text)}
    return page_marks | headings | set(_running_heads(texts, short, page_marks))


def _is_lone_number(texts: Sequence[str], position: int, text: str) -> bool:
    """Return whether the line is a number with a blank line above it, as no wrapped line has."""
    if not _NUMBER_ALONE.fullmatch(text) or _YEAR.fullmatch(text):
        return False
    return _is_blank(texts, position - 1)


def _numbered_pages(texts: Sequence[str], short: dict[int, str]) -> Iterator[int]:
    """Yield the lines that come again a page later, the same but for the next page's number."""
    last_seen: dict[tuple[str, int], int] = {}
    for position, text in short.items():
        if _NUMBER_ALONE.fullmatch(text):
            rest, number = "", int(text)
        elif found := _NUMBER_AT_EDGE.search(text):
            rest, number = text[: found.start()] + text[found.end() :], int(found[1] or found[2])
        else:
            continue
        if _YEAR.fullmatch(str(number)) or _goes_on(texts, position):
            continue
        for step in _PAGE_STEPS:
            earlier = last_seen.get((rest, number - step), position)
            if _FEWEST_LINES_ON_A_PAGE <= position - earlier <= _MOST_LINES_ON_A_PAGE:
                yield from (earlier, position)
        last_seen[rest, number] = position


def _goes_on(texts: Sequence[str], position: int) -> bool:
    """Return whether the line is the end of a range of pages, and so of a reference."""
    above = texts[position - 1] if position else ""
    return texts[position].isdigit() and above.endswith(("-", "–")) and above[-2:-1].isdigit()


def _running_heads(
    texts: Sequence[str], short: dict[int, str], page_marks: set[int]
) -> Iterator[int]:
    """Yield the lines beside a page's number that stand apart, or that come on several pages."""
    beside: defaultdict[str, list[int]] = defaultdict(list)
    for position, text in short.items():
        if position in page_marks:
            continue
        above, below = _neighbour(texts, position, -1), _neighbour(texts, position, 1)
        if above not in page_marks and below not in page_marks:
            continue
        beside[text].append(position)
        stands_apart = all(
            _is_blank(texts, other) or other in page_marks for other in (position - 1, position + 1)
        )
        if stands_apart and _could_be_a_head(text):
            yield position
    for positions in beside.values():
        # The last page may be short.
        if positions[-1] - positions[0] >= _FEWEST_LINES_ON_A_PAGE:
            yield from positions


def _could_be_a_head(text: str) -> bool:
    """Return whether it reads like a title or `Smith et al.`, and not like a part of a reference."""
    if text.endswith("et al."):
        return True
    return text[0].isupper() and text[-1].isalpha() and not re.search(r"[.,(]", text)


def _neighbour(texts: Sequence[str], position: int, step: int) -> int:
    """Return the position of the line before or after, passing over one blank line."""
    return position + 2 * step if _is_blank(texts, position + step) else position + step


def _is_blank(texts: Sequence[str], position: int) -> bool:
    return not 0 <= position < len(texts) or not texts[position]
