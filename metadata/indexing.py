"""What is derived from a description so that it can be found.

A key is a 64-bit hash of a few normalised fields. They are stored, so a change to how one is
made needs a migration that makes them all again.
"""

from hashlib import blake2b

from msgspec import Struct

from metadata.text import plain
from metadata.work import Work, family_of, work_of
from schemas.records import Description

# Many of these share a title, author and year without being the same work.
_ALIKE_BY_NATURE = frozenset({"SupplementalResource", "Figure", "PeerReview", "Preprint", "Grant"})


class Index(Struct, frozen=True):
    keys: tuple[int, ...] = ()
    # The key that the same work has under any DOI; None where that cannot be told.
    fingerprint: int | None = None


def key(*fields: object) -> int:
    digest = blake2b("|".join(map(str, fields)).encode(), digest_size=8).digest()
    return int.from_bytes(digest, signed=True)


def index_of(description: Description) -> Index:
    fingerprint = _fingerprint(work_of(description), description)
    return Index(() if fingerprint is None else (fingerprint,), fingerprint)


def _fingerprint(work: Work, description: Description) -> int | None:
    people = work.authors or work.editors
    if work.type in _ALIKE_BY_NATURE or not (work.year and (people or work.first_page)):
        return None
    notes = [value for name, value in description.details.notes if name == "version"]
    fields = (
        *(work.type, work.full_title, family_of(people[0]) if people else "", str(work.year)),
        *(work.container, work.volume, work.issue, work.first_page, work.article_number),
        *(work.chapter, work.edition, *notes),
    )
    return key("same", *map(plain, fields))
