"""What a version holds, and its stored form: JSON, a line feed and any XML, compressed together."""

import msgspec
from msgspec.structs import replace

from ra.db.compression import compress, decompress
from ra.handles.values import Values
from schemas.model.description import Description
from schemas.model.kernel import Stored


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


def pack(snapshot: Snapshot, source: bytes) -> bytes:
    """The XML stands apart, as escaping it for JSON would take longer than compressing it."""
    return compress(b"\n".join((_encode(snapshot), source)))


def unpack(packed: bytes | memoryview) -> Snapshot:
    fields, _, source = decompress(packed).partition(b"\n")
    return replace(_decode(fields), source=source.decode())
