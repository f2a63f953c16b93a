"""How alike two journal titles or two family names are, from 0 to 1."""

import re
from collections.abc import Sequence
from functools import lru_cache

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from metadata.index import normalise
from metadata.index.summaries import WorkSummary

Words = tuple[str, ...]

# One title is the other and more: a subtitle or a place, but perhaps a sister journal.
PARTLY = 0.6

# Each of a container's titles is compared with the whole citation, so their size is bounded.
_MOST_TITLES = 24
_LONGEST_TITLE = 500
_GROUP = re.compile(r"consorti|collaborat|\b(?:group|network|committee|team|investigators)\b", re.I)
_NOTICE = re.compile(
    r"errat(?:um|a)|corrigend|addendum|retraction|^(?:author|publisher)?correction|replyto|commenton"
)


def container_words(card: WorkSummary) -> list[Words]:
    """Return the words of each title of the work's journal or book, and of its series."""
    titles = (*card.containers[:_MOST_TITLES], card.series)
    return [normalise.journal_words(title[:_LONGEST_TITLE]) for title in titles if title]


def is_group(name: str) -> bool:
    return _GROUP.search(name) is not None


def is_notice(squashed: str) -> bool:
    """An erratum or a reply repeats the title of another work."""
    return _NOTICE.search(squashed) is not None


def abbreviates(short: str, full: str) -> bool:
    """`chem` for chemistry, and also `natl` for national."""
    if full.startswith(short):
        return True
    letters = iter(full)
    return (
        len(short) >= 3
        and short[0] == full[0]
        and short[-1] in full[-2:]
        and all(c in letters for c in short)
    )


@lru_cache(maxsize=8_192)
def of_journals(one: Words, other: Words) -> float:
    if not (one and other):
        return 0.0
    joined, other_joined = "".join(one), "".join(other)
    if joined == other_joined or _is_acronym(joined, other) or _is_acronym(other_joined, one):
        return 1.0
    shared = 0
    for a, b in zip(one, other, strict=False):
        if not (abbreviates(a, b) or abbreviates(b, a)):
            break
        shared += 1
    if shared == len(one) == len(other):
        # Single words are never shortened: Gene is not Genetics.
        return 1.0 if shared > 1 else PARTLY
    if min(len(joined), len(other_joined)) > 10 and fuzz.ratio(joined, other_joined) >= 94:
        return 0.9
    if shared == min(len(one), len(other)):
        return 0.9 if shared >= 4 else PARTLY
    short, long = sorted((one, other), key=len)
    if shared >= 4 and shared == len(short) - 1 and _is_acronym(short[-1], long[shared:]):
        return 0.9  # As when one ends in USA, and the other spells that out.
    return PARTLY if len(short) > 1 and _in_order(short, long) else 0.0


def journal_within(title: Words, words: Sequence[str]) -> bool:
    """Whether the journal's title, or an abbreviation of it, stands among these words."""
    if not title:
        return False
    text = normalise.journal_words(" ".join(words) + " .")
    if "".join(title) in "".join(text) and (len(title) > 1 or title[0] in text):
        return True
    if any(_is_acronym(word, title) for word in text if word[0] == title[0][0]):
        return True
    needed = min(len(title), 4)
    return len(title) > 1 and any(
        all(
            abbreviates(a, b) or abbreviates(b, a)
            for a, b in zip(text[start:], title[:needed], strict=False)
        )
        for start in range(len(text) - needed + 1)
    )


def of_families(typed: Words, stored: Words) -> float:
    if not (typed and stored):
        return 0.0
    if "".join(typed) == "".join(stored) or stored[-1] in typed or set(typed) <= set(stored):
        return 1.0
    if stored[0] in typed or ("".join(stored) in "".join(typed[-2:]) and len(stored[-1]) > 3):
        return 0.8
    one, other = typed[-1], stored[-1]
    slips = 2 if min(len(one), len(other)) >= 8 else 1 if min(len(one), len(other)) >= 5 else 0
    return 0.7 if OSA.distance(one, other, score_cutoff=slips) <= slips else 0.0


def _is_acronym(letters: str, title: Words) -> bool:
    initials = "".join(word[0] for word in title)
    return len(letters) >= 3 and (
        letters == initials or (len(letters) > 3 and initials.startswith(letters))
    )


def _in_order(short: Words, long: Words) -> bool:
    rest = iter(long)
    return all(any(abbreviates(a, b) or abbreviates(b, a) for b in rest) for a in short)
