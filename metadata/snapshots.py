"""What a version holds, and its stored form: JSON, compressed with Zstandard."""

import msgspec

from ra.compression import compress, decompress
from ra.handles.values import Values
from schemas.kernel.model import Stored
from schemas.records import Description


class Snapshot(Stored, frozen=True):
    owner_id: int
    values: Values
    profiles: tuple[str, ...] = ()
    withdrawal: str = ""
    description: Description | None = None
    issue_number: int = 0
    # The record's XML, when the change was a deposit.
    source: str = ""


_encode = msgspec.json.Encoder().encode
_decode = msgspec.json.Decoder(Snapshot).decode


def pack(snapshot: Snapshot) -> bytes:
    return compress(_encode(snapshot))


def unpack(packed: bytes | memoryview) -> Snapshot:
    return _decode(decompress(packed))
