"""Tells OpenPGP data from other files by its first bytes."""

import codecs

CLEARTEXT = b"-----BEGIN PGP SIGNED MESSAGE-----"
ARMOUR = b"-----BEGIN PGP "

# The tags of the packets that can begin a message (RFC 9580, section 5).
_PUBLIC_KEY_SESSION_KEY = 1
_SIGNATURE = 2
_PASSWORD_SESSION_KEY = 3
_ONE_PASS_SIGNATURE = 4
_COMPRESSED_DATA = 8
# What the first byte of each one's body can be: a version, or a compression algorithm.
_FIRST_BODY_BYTES = {
    _PUBLIC_KEY_SESSION_KEY: (3, 6),
    _SIGNATURE: (3, 4, 6),
    _PASSWORD_SESSION_KEY: (4, 5, 6),
    _ONE_PASS_SIGNATURE: (3, 6),
    _COMPRESSED_DATA: (0, 1, 2, 3),
}
# A packet's first byte always has the first of these bits. The second tells its header's format.
_PACKET_BIT = 0x80
_NEW_FORMAT_BIT = 0x40
# The size of a header in the legacy format, by the last two bits of its first byte.
_LEGACY_HEADER_SIZES = (2, 3, 5, 1)
_MIN_MESSAGE_BYTES = 8


def without_padding(data: bytes) -> bytes:
    """Return the data without the byte order mark and white space before it."""
    return data.removeprefix(codecs.BOM_UTF8).lstrip()


def is_message(start: bytes) -> bool:
    """Return whether a file that starts like this is OpenPGP data, armoured or binary."""
    return without_padding(start).startswith(ARMOUR) or _first_packet(start) is not None


def is_signature(start: bytes) -> bool:
    """Return whether a file that starts like this is a detached signature."""
    return (
        without_padding(start).startswith(ARMOUR + b"SIGNATURE")
        or _first_packet(start) == _SIGNATURE
    )


def _first_packet(start: bytes) -> int | None:
    """Return the tag of the packet that the bytes begin with, or None if they begin with none.

    Text is never taken for a packet, as the byte after a packet's header is a control character.
    """
    if len(start) < _MIN_MESSAGE_BYTES or not start[0] & _PACKET_BIT:
        return None
    if start[0] & _NEW_FORMAT_BIT:
        tag = start[0] & 0b111111
        header_size = _new_header_size(start[1])
    else:
        tag = (start[0] >> 2) & 0b1111
        header_size = _LEGACY_HEADER_SIZES[start[0] & 0b11]
    if start[header_size] in _FIRST_BODY_BYTES.get(tag, ()):
        return tag
    return None


def _new_header_size(first_length_byte: int) -> int:
    """Return the size of a header whose length takes one, two or five bytes (RFC 9580, 4.2.1)."""
    if first_length_byte == 255:
        return 6
    if 192 <= first_length_byte < 224:
        return 3
    return 2
