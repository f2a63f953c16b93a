"""Tells OpenPGP data from other files by its first bytes."""

import codecs

CLEARTEXT = b"-----BEGIN PGP SIGNED MESSAGE-----"
ARMOUR = b"-----BEGIN PGP "

_SIGNATURE = 2
# A packet's tag, and the values of its body's first byte: a version or an algorithm.
_OPENINGS = {1: (3, 6), _SIGNATURE: (3, 4, 6), 3: (4, 5, 6), 4: (3, 6), 8: (0, 1, 2, 3)}


def without_padding(data: bytes) -> bytes:
    return data.removeprefix(codecs.BOM_UTF8).lstrip()


def is_message(start: bytes) -> bool:
    return without_padding(start).startswith(ARMOUR) or _first_packet(start) is not None


def is_signature(start: bytes) -> bool:
    return (
        without_padding(start).startswith(ARMOUR + b"SIGNATURE")
        or _first_packet(start) == _SIGNATURE
    )


def _first_packet(start: bytes) -> int | None:
    """No text begins this way, as the byte after the header is a control character."""
    if len(start) < 8 or start[0] < 0x80:
        return None
    if start[0] & 0x40:
        tag, header = start[0] & 0x3F, 6 if start[1] == 255 else 3 if 192 <= start[1] < 224 else 2
    else:
        tag, header = (start[0] >> 2) & 0x0F, (2, 3, 5, 1)[start[0] & 3]
    return tag if start[header] in _OPENINGS.get(tag, ()) else None
