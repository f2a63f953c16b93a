"""A description as JSON. Its digest, its version and its declaration all need that, one after the other."""

import msgspec

from schemas.model.records import Description

_encode = msgspec.json.Encoder().encode
# One pair, replaced whole, so that threads can share it.
_last: list[tuple[Description | None, msgspec.Raw]] = [(None, msgspec.Raw(b"null"))]


def encoded(description: Description | None) -> msgspec.Raw:
    known, text = _last[0]
    if known is not description:
        text = msgspec.Raw(_encode(description))
        _last[0] = description, text
    return text
