"""Turns a file's bytes into text, by what the file says of itself. Never guesses silently."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from schemas.faults import Fault, Refused, quoted
from schemas.text import code_pages

# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The encoding in an XML declaration: `<?xml version="1.0" encoding="ISO-8859-1"`.
_DECLARED = re.compile(rb"\s*<\?xml[^>]*?\sencoding\s*=\s*[\"']([^\"'>]*)[\"']")
# Editors that say one of these write its superset, as browsers have long assumed.
_SUPERSETS = {"iso8859-1": "cp1252", "gb2312": "gb18030", "gbk": "gb18030", "euc_kr": "cp949"}
# A character set that extends ASCII leaves this as it is. UTF-7 and the escape codecs do not.
_ASCII_PROBE = b"<?xml version='1.0' +A- \\u0041 xn--a?>"
_NOT_ASCII = re.compile(rb"[\x80-\xff]")
_C1_CONTROL = re.compile(r"[\x80-\x9f]")
_WESTERN_CODECS = ("cp1252", "iso8859-15")
_LONGEST_LABEL = 50
_LONGEST_WORD = 200
# An encoding is judged by so many bytes, and by some before the first that could not be decoded.
_SAMPLE_BYTES = 50_000
_SAMPLE_BYTES_BEFORE = 2_000
# Codecs that are not character sets, though they may leave ASCII as it is.
_NOT_CHARSETS = ("idna", "punycode", "utf-7", "unicode-escape", "raw-unicode-escape", "charmap")
_SAVE_AS_UTF8 = "Save it as UTF-8, or declare the encoding in which it was saved."


def marked_encoding(start: bytes) -> str | None:
    """Return the encoding that a byte-order mark or UTF-16's zero bytes show; else None."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    if len(start) >= 4 and not any(start[1:4:2]) and all(start[0:4:2]):
        return "utf-16-le"
    if len(start) >= 4 and not any(start[0:4:2]) and all(start[1:4:2]):
        return "utf-16-be"
    return None


def text_codec(label: str) -> str | None:
    """Return Python's name for a character set that extends ASCII; None for any other label."""
    try:
        name = codecs.lookup(label[:_LONGEST_LABEL]).name
        if name not in _NOT_CHARSETS and _ASCII_PROBE.decode(name) == _ASCII_PROBE.decode():
            return name
    except (LookupError, ValueError):
        pass
    return None


def decode_xml(blocks: Iterable[bytes]) -> Iterator[str]:
    """Yield an XML file's text, with every line end as a line feed.

    Raises `Refused` if the file is not in the encoding that it declares.
    """
    blocks = iter(blocks)
    first = next(blocks, b"")
    marked = marked_encoding(first)
    declared = None if marked else _DECLARED.match(first)
    label = declared[1].decode("latin-1") if declared else marked or "UTF-8"
    encoding = marked or _codec_for(label)
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(), True)
    may_be_mislabelled = not encoding.startswith("utf")
    line = 1
    unfinished = ""
    for block in chain([first], blocks, [b""]):
        if may_be_mislabelled and not block.isascii():
            _refuse_utf8(block, label, line)
            may_be_mislabelled = False
        try:
            text = decoder.decode(block, final=not block)
        except UnicodeDecodeError as error:
            raise _undecodable(error, label, line) from None
        except UnicodeError:
            message = f"The file is not in the encoding {quoted(label)}. {_SAVE_AS_UTF8}"
            raise Refused(Fault("bad-encoding", message, line)) from None
        if not encoding.startswith("utf"):
            words, unfinished = _whole_words(unfinished + text, final=not block)
            _refuse_garbled(words, encoding, label, line)
        line += text.count("\n")
        yield text


def needs_no_decoding(content: bytes) -> bool:
    """Return whether a whole XML file is already what `decode_xml` would make of it, in UTF-8."""
    declared = _DECLARED.match(content)
    if marked_encoding(content) or (declared and declared[1].lower() != b"utf-8"):
        return False
    if b"\r" in content:
        return False
    try:
        content.decode()
    except UnicodeDecodeError:
        return False
    return True


def decode_leniently(blocks: Iterable[bytes]) -> Iterator[str]:
    """Yield any file's text, to show to a person. What cannot be decoded becomes U+FFFD."""
    blocks = iter(blocks)
    first = next(blocks, b"")
    declared = _DECLARED.match(first)
    try:
        label = (
            declared[1].decode("latin-1")
            if declared
            else _undeclared_encoding(first[:_SAMPLE_BYTES])
        )
        encoding = marked_encoding(first) or _codec_for(label or "utf-8")
    except Refused:
        encoding = "utf-8"
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)("replace"), True)
    for block in chain([first], blocks, [b""]):
        try:
            yield decoder.decode(block, final=not block)
        except UnicodeError:
            # UTF-16 without its mark and the ISO 2022 codecs can fail in spite of "replace".
            return


def is_western(text: str) -> bool:
    """Return whether text that was read as Windows-1252 shows no sign of another code page."""
    return not (code_pages.is_garbled(text) or code_pages.suggests_another(text))


def likely_encoding(data: bytes) -> str | None:
    """Return UTF-8 or windows-1252 if the bytes show it plainly. No other is ever guessed."""
    if is_utf8(data):
        return "UTF-8"
    if code_pages.is_plainly_western(code_pages.as_windows_1252(data)):
        return "windows-1252"
    return None


def _undeclared_encoding(start: bytes) -> str | None:
    return None if start.isascii() else likely_encoding(start)


def _codec_for(label: str) -> str:
    """Return the codec for a declared encoding. Raises `Refused` if there is none."""
    try:
        _ASCII_PROBE.decode(label[:_LONGEST_LABEL], "replace")
    except (LookupError, ValueError):
        message = f"The declared encoding {quoted(label)} is unknown; save the file as UTF-8."
        raise Refused(Fault("bad-encoding", message, 1)) from None
    name = text_codec(label)
    if name is None:
        message = (
            f"The file declares the encoding {quoted(label)} but is not written in it; "
            'it is probably UTF-8. Declare encoding="UTF-8".'
        )
        raise Refused(Fault("bad-encoding", message, 1))
    return _SUPERSETS.get(name, name)


def is_utf8(data: bytes) -> bool:
    """Return whether the bytes are UTF-8 and not just ASCII. The last character may be cut short."""
    try:
        return not codecs.getincrementaldecoder("utf-8")().decode(data).isascii()
    except UnicodeDecodeError:
        return False


def _refuse_utf8(block: bytes, label: str, line: int) -> None:
    """Refuse UTF-8 that is declared as a legacy code page, which would decode it into nonsense."""
    if is_utf8(block) and (first := _NOT_ASCII.search(block)):
        message = (
            f"The file declares the encoding {quoted(label)} but its text is in UTF-8. "
            'Declare encoding="UTF-8".'
        )
        raise Refused(Fault("bad-encoding", message, line + block.count(b"\n", 0, first.start())))


def _whole_words(text: str, final: bool) -> tuple[str, str]:
    """Split off the last word, which the next block may continue."""
    end = max(text.rfind(mark, -_LONGEST_WORD) for mark in " \n<>") + 1
    if final or not end:
        return text, ""
    return text[:end], text[end:]


def _refuse_garbled(text: str, encoding: str, label: str, line: int) -> None:
    """Refuse text that its declared code page has decoded into nonsense."""
    if text.isascii():
        return
    if control := _C1_CONTROL.search(text):
        line += text.count("\n", 0, control.start())
        shown = control[0]
    elif encoding in _WESTERN_CODECS and not is_western(text):
        lines = text.split("\n")
        offset, shown = _first_odd_word(lines)
        line += offset
    else:
        return
    message = (
        f"The file declares the encoding {quoted(label)}, but read in that it holds "
        f"{quoted(shown)}, so it seems to be in another. {_SAVE_AS_UTF8}"
    )
    raise Refused(Fault("bad-encoding", message, line))


def _first_odd_word(lines: list[str]) -> tuple[int, str]:
    """Return the index of the first line that does not look Western, and the word that shows it."""
    for index, line in enumerate(lines):
        if not code_pages.is_plainly_western(line):
            for word in re.split(r"[\s<>]", line):
                if not code_pages.is_plainly_western(word):
                    return index, word
            return index, line
    return 0, ""


def _undecodable(error: UnicodeDecodeError, label: str, line: int) -> Refused:
    """Return the refusal for a byte that is not valid in the file's encoding."""
    data = bytes(error.object)
    line += data.count(b"\n", 0, error.start)
    sample = data[max(0, error.start - _SAMPLE_BYTES_BEFORE) : error.start + _SAMPLE_BYTES]
    message = f"The byte 0x{data[error.start]:02X} is not valid in {label.removesuffix('-sig')}"
    if error.reason in ("unexpected end of data", "truncated data"):
        message = "The file ends in the middle of a character; send the whole file."
    elif likely := _encoding_to_advise(sample, label):
        message += f"; the file is probably in {likely}. Save it as UTF-8, or declare that."
    else:
        message += f", so the file is in another encoding. {_SAVE_AS_UTF8}"
    return Refused(Fault("bad-encoding", message, line))


def _encoding_to_advise(sample: bytes, label: str) -> str | None:
    """Return the encoding to advise in place of `label`, if one is plain."""
    if text_codec(label) in ("utf-8", "ascii"):
        return likely_encoding(sample)
    return None
