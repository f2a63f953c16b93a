"""Turns a file's bytes into text, by what the file says of itself. Never guesses silently."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain

import charset_normalizer

from schemas.faults import Fault, Refused, quoted

# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]*?\sencoding\s*=\s*[\"']([^\"'>]*)[\"']")
# Editors that say one of these write its superset, as browsers have long assumed.
_SUPERSETS = {"iso8859-1": "cp1252", "gb2312": "gb18030", "gbk": "gb18030", "euc_kr": "cp949"}
_ASCII_PROBE = b"<?xml version='1.0' +A- \\u0041 xn--a?>"
_NOT_ASCII = re.compile(rb"[\x80-\xff]")
_WESTERN = re.compile(r"[^\x00-\x7f]{4}")


def marked_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark, or UTF-16's zero bytes, put beyond doubt."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if len(start) >= 4 and not any(start[1:4:2]) and all(start[0:4:2]):
        return "utf-16-le"
    if len(start) >= 4 and not any(start[0:4:2]) and all(start[1:4:2]):
        return "utf-16-be"
    return None


def decode_xml(blocks: Iterable[bytes]) -> Iterator[str]:
    """An XML file's text, with every line end as a line feed."""
    blocks = iter(blocks)
    first = next(blocks, b"")
    marked = marked_encoding(first)
    declared = None if marked else _DECLARED.match(first)
    label = declared[1].decode("latin-1") if declared else marked or "UTF-8"
    encoding = marked or _codec_for(label)
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(), True)
    may_be_mislabelled = not encoding.startswith("utf")
    line = 1
    for block in chain([first], blocks, [b""]):
        if may_be_mislabelled and not block.isascii():
            _refuse_utf8(block, label, line)
            may_be_mislabelled = False
        try:
            text = decoder.decode(block, final=not block)
        except UnicodeDecodeError as error:
            raise _undecodable(error, label, line) from None
        line += text.count("\n")
        yield text


def decode_leniently(blocks: Iterable[bytes]) -> Iterator[str]:
    """Any file's text, to show to a person. What cannot be decoded becomes U+FFFD."""
    blocks = iter(blocks)
    first = next(blocks, b"")
    declared = _DECLARED.match(first)
    try:
        label = declared[1].decode("latin-1") if declared else _undeclared(first[:50_000])
        encoding = marked_encoding(first) or _codec_for(label or "utf-8")
    except Refused:
        encoding = "utf-8"
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)("replace"), True)
    for block in chain([first], blocks, [b""]):
        yield decoder.decode(block, final=not block)


def is_western(text: str) -> bool:
    """Whether text read as Windows-1252 looks it: other scripts show as runs of accents."""
    return not _WESTERN.search(text)


def likely_encoding(data: bytes) -> str | None:
    if _is_utf8(data):
        return "UTF-8"
    try:
        if is_western(data.decode("cp1252")):
            return "windows-1252"
    except UnicodeDecodeError:
        pass
    best = charset_normalizer.from_bytes(data, preemptive_behaviour=False).best()
    return best.encoding.replace("cp125", "windows-125").replace("_", "-") if best else None


def _undeclared(start: bytes) -> str | None:
    return None if start.isascii() else likely_encoding(start)


def _codec_for(label: str) -> str:
    try:
        name = codecs.lookup(label).name
        fits = _ASCII_PROBE.decode(name, "replace") == _ASCII_PROBE.decode()
    except (LookupError, ValueError):
        message = f"The declared encoding {quoted(label)} is unknown; save the file as UTF-8."
        raise Refused(Fault("bad-encoding", message, 1)) from None
    if not fits:
        message = (
            f"The file declares the encoding {quoted(label)} but is not written in it; "
            'it is probably UTF-8. Declare encoding="UTF-8".'
        )
        raise Refused(Fault("bad-encoding", message, 1))
    return _SUPERSETS.get(name, name)


def _is_utf8(data: bytes) -> bool:
    try:
        return not codecs.getincrementaldecoder("utf-8")().decode(data).isascii()
    except UnicodeDecodeError:
        return False


def _refuse_utf8(block: bytes, label: str, line: int) -> None:
    """A legacy code page decodes nearly any bytes, so UTF-8 under its label would be garbled."""
    if _is_utf8(block) and (first := _NOT_ASCII.search(block)):
        message = (
            f"The file declares the encoding {quoted(label)} but its text is in UTF-8. "
            'Declare encoding="UTF-8".'
        )
        raise Refused(Fault("bad-encoding", message, line + block.count(b"\n", 0, first.start())))


def _undecodable(error: UnicodeDecodeError, label: str, line: int) -> Refused:
    data = bytes(error.object)
    line += data.count(b"\n", 0, error.start)
    message = f"The byte 0x{data[error.start]:02X} is not valid in {label.removesuffix('-sig')}"
    if error.reason in ("unexpected end of data", "truncated data"):
        message = "The file ends in the middle of a character; send the whole file."
    elif likely := likely_encoding(data[max(0, error.start - 2_000) : error.start + 50_000]):
        message += f"; the file is probably in {likely}. Save it as UTF-8, or declare that."
    else:
        message += "; save the file as UTF-8."
    return Refused(Fault("bad-encoding", message, line))
