"""Generates names in DataCite's form, such as `10.5555/003r-j076`."""

import base32_lib  # type: ignore[import-untyped]

from metadata.drafts.models import Draft
from metadata.matching import candidates
from schemas.names import key_of

# Six characters of Crockford's base 32 and two check digits, in groups of four.
_LENGTH = 8
_GROUP = 4


def random_suffix() -> str:
    """Return a random suffix, which may be in use."""
    return str(base32_lib.generate(length=_LENGTH, split_every=_GROUP, checksum=True))


def suffix_from(digest: bytes) -> str:
    """Return the suffix that follows from a hash. It looks like a random one, and may be in use."""
    number = int.from_bytes(digest) % 32 ** (_LENGTH - 2)
    return str(base32_lib.encode(number, split_every=_GROUP, min_length=_LENGTH, checksum=True))


def unused_names(prefix: str, count: int = 1) -> list[str]:
    """Return distinct names under the prefix that no DOI, mirrored record or draft has.

    This reserves nothing. `operations.new_name` gives a name that stays free.
    """
    found: dict[str, str] = {}
    while len(found) < count:
        names = [f"{prefix}/{random_suffix()}" for _ in range(count - len(found))]
        by_key = {key_of(name): name for name in names}
        taken = set(Draft.objects.filter(key__in=by_key).values_list("key", flat=True))
        taken.update(candidates.named(by_key))
        found |= {key: name for key, name in by_key.items() if key not in taken}
    return list(found.values())
