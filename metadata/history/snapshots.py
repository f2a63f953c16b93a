"""What a version holds, and its stored form: JSON, a line feed and any XML, compressed together."""

import msgspec
from msgspec.structs import replace

from ra.db.compression import compress, decompress
from ra.handles.values import Values
from schemas.model.description import Description
from schemas.model.kernel import Stored


class Snapshot(Stored, frozen=True):
    """All that a DOI held after one change."""

    owner_id: int
    values: Values
    profiles: tuple[str, ...] = ()
    withdrawal: str = ""
    description: Description | None = None
    issue_number: int = 0
    # The record's XML, when the change was a deposit.
    source: str = ""
    hidden: bool = False


class _Undecoded(Snapshot, frozen=True):
    """A snapshot whose description is still JSON."""

    description: msgspec.Raw = msgspec.Raw(b"null")  # type: ignore[assignment]


_encode = msgspec.json.Encoder().encode
_decode = msgspec.json.Decoder(Snapshot).decode
_decode_outline = msgspec.json.Decoder(_Undecoded).decode
_decode_description = msgspec.json.Decoder(Description).decode


def pack(snapshot: Snapshot, source: bytes) -> bytes:
    """Return the stored form of a snapshot and its record's XML.

    The XML stands apart, as escaping it for JSON would take longer than compressing it.
    """
    return compress(b"\n".join((_encode(snapshot), source)))


def unpack(packed: bytes | memoryview) -> Snapshot:
    """Return the snapshot that `pack` stored, with its XML as `source`."""
    fields, _, source = decompress(packed).partition(b"\n")
    return replace(_decode(fields), source=source.decode())


def unpack_beside(packed: bytes, description: Description | None, as_json: str) -> Snapshot:
    """Return a stored snapshot without its XML, given a description that it probably holds.

    If the snapshot has the same JSON for it, that is not decoded a second time.
    """
    fields = decompress(packed).partition(b"\n")[0]
    outline = _decode_outline(fields)
    if outline.description != msgspec.Raw(as_json):
        return _decode(fields)
    return replace(outline, description=description)


def pack_description(description: Description) -> bytes:
    """Return the stored form of a description that is kept without the rest of its version."""
    return compress(bytes(description.as_json))


def unpack_description(packed: bytes | memoryview) -> Description:
    """Return the description that `pack_description` stored."""
    return _decode_description(decompress(packed))
