"""The lookup keys by which journals are listed and their works counted.

They all lie in one range, and sort by journal and then by year. So one pass that skips through the
index lists every journal, with no table of journals to keep in step.
"""

from functools import lru_cache
from zlib import crc32

from metadata.index import keys
from metadata.index.summaries import WorkSummary
from schemas.crossref.rest_terms import issn_of

# Under a tag, a key has the digits of the lowest ISSN, a hash of all the ISSNs with the owner, and
# the year's slot.
_ISSN_BITS, _VARIANT_BITS = 24, 8
_BITS = _ISSN_BITS + _VARIANT_BITS + keys.SLOT
_TAG = keys.whole("journal") >> _BITS << _BITS
ALL = keys.Span(_TAG, _TAG + (1 << _BITS) - 1)

_MOST_ISSNS = 6
# In a work whose type starts so, an ISSN belongs to a series, not to a journal.
_IN_A_SERIES = tuple(
    "Book Chapter Conference Dictionary Ebook Encyclopaedia PrintedBook Report Standard".split()
)


def key_of(summary: WorkSummary, owner_id: int | None) -> int | None:
    """Return a work's key; None if it is mirrored, or is in no journal that has an ISSN."""
    if owner_id is None or not summary.issns or summary.type.startswith(_IN_A_SERIES):
        return None
    stem = _stem(summary.issns[:_MOST_ISSNS], owner_id)
    return None if stem is None else stem | keys.year_slot(summary.year)


def issns_of(summary: WorkSummary) -> list[str]:
    """Return the ISSNs under which a work is filed."""
    return _well_formed(summary.issns[:_MOST_ISSNS])


def stem_of(key: int) -> int:
    """Return a key without its year."""
    return key >> keys.SLOT << keys.SLOT


def year_of(key: int) -> int | None:
    """Return the year in a key, if it has one."""
    slot = key - stem_of(key)
    return slot + 2000 - keys.year_slot(2000) if slot else None


def _well_formed(issns: tuple[str, ...]) -> list[str]:
    return sorted(set(filter(None, map(issn_of, issns))))


@lru_cache(maxsize=1024)
def _stem(stated: tuple[str, ...], owner_id: int) -> int | None:
    issns = _well_formed(stated)
    if not issns:
        return None
    digits = int(issns[0].replace("-", "")[:-1])
    variant = crc32(f"{owner_id} {' '.join(issns)}".encode()) % (1 << _VARIANT_BITS)
    return _TAG | (digits << _VARIANT_BITS | variant) << keys.SLOT
