"""Says in plain words why a file is not well-formed XML."""

import re

from lxml import etree

from schemas.faults import Fault

_NOT_XML = (
    (b"%PDF", "a PDF"),
    (b"PK\x03\x04", "a zip archive or an office document"),
    (b"\x1f\x8b", "compressed with gzip"),
    (b"\xd0\xcf\x11\xe0", "an office document"),
    (b"{\\rtf", "a rich-text document"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
    (b"{", "JSON"),
)
# Two fields of a tar archive's first header. The name is padded with NUL, which text never holds.
_TAR_FILE_NAME = slice(0, 100)
_TAR_MAGIC = slice(257, 262)
_MAX_SHOWN_NAME = 100
_AMPERSAND = 'An "&" starts no entity; write it as &amp;.'
_ATTRIBUTE = 'An attribute is malformed; write it as name="value", with a space before it.'
_CUT_SHORT = "The file ends before its last elements are closed; send the whole file."
_CHARACTER = "The line holds a control character that XML does not allow; remove it."
_BY_TYPE = {
    "ERR_DOCUMENT_END": "There is more after the root element is closed; remove it.",
    "ERR_DOCUMENT_EMPTY": "There is no XML here; a batch starts with its root element.",
    "ERR_TAG_NOT_FINISHED": _CUT_SHORT,
    "ERR_ENTITYREF_SEMICOL_MISSING": _AMPERSAND,
    "ERR_NAME_REQUIRED": 'A "<" or "&" starts no tag or entity; write it as &lt; or &amp;.',
    "ERR_GT_REQUIRED": 'A tag has no closing ">"; add it, or send the whole file if it is cut short.',
    "ERR_LT_IN_ATTRIBUTE": 'An attribute holds "<"; write it as &lt;, or add the closing quote.',
    "ERR_ATTRIBUTE_NOT_STARTED": _ATTRIBUTE,
    "ERR_ATTRIBUTE_NOT_FINISHED": _ATTRIBUTE,
    "ERR_ATTRIBUTE_WITHOUT_VALUE": _ATTRIBUTE,
    "ERR_SPACE_REQUIRED": _ATTRIBUTE,
    "ERR_ATTRIBUTE_REDEFINED": "An element has the same attribute twice; remove one.",
    "ERR_INVALID_CHAR": _CHARACTER,
    "ERR_COMMENT_NOT_FINISHED": 'A comment is never closed; end it with "-->".',
    "ERR_HYPHEN_IN_COMMENT": 'A comment holds "--", which XML does not allow; remove it.',
    "ERR_CDATA_NOT_FINISHED": 'A CDATA section is never closed; end it with "]]>".',
    "ERR_MISPLACED_CDATA_END": 'Text holds "]]>"; write it as ]]&gt;.',
    "ERR_RESERVED_XML_NAME": "An XML declaration may only open the file; send one batch a file.",
}
_BY_TEXT = (
    (
        re.compile(r"tag mismatch: (\S+) line (\d+) and (\S+)"),
        "</{2}> does not close <{0}>, opened on line {1}; add </{0}> or correct the name.",
    ),
    (
        re.compile(r"Entity '([^']*)' not defined"),
        "&{0}; is not an XML entity; write the character itself, or its number, as in &#160;.",
    ),
    (
        re.compile(r"Namespace prefix (\S+) "),
        'The prefix "{0}" is not declared; add xmlns:{0}="…" to the root element.',
    ),
    (re.compile(r"xmlParseEntityRef"), _AMPERSAND),
)


def foreign_kind(start: bytes, wanted: str = "the batch's XML") -> Fault | None:
    """Return a fault if the file's first bytes show it to be of another kind, such as a PDF."""
    for signature, kind in _NOT_XML:
        if start.startswith(signature):
            return Fault("not-xml", f"The file is {kind}; send {wanted} instead.")
    if start[_TAR_MAGIC] == b"ustar" and b"\0" in start[_TAR_FILE_NAME]:
        return Fault("not-xml", f"The file is a tar archive; send a zip, or {wanted}.")
    return None


def too_deep(limit: int, line: int | None) -> Fault:
    """Return the fault for elements that are nested more than `limit` levels deep."""
    message = f"Elements are nested deeper than the limit of {limit} levels; flatten them."
    return Fault("too-deep", message, line)


def explain(error: etree._LogEntry, depth_limit: int, at_end: bool = False) -> Fault:
    """Return a parser's error as a fault. `at_end` says that it came only after the last byte."""
    line = error.line or None
    if error.type_name == "ERR_NO_MEMORY":
        raise MemoryError  # Our fault, and not the file's.
    if "Excessive depth" in error.message:
        return too_deep(depth_limit, line)
    if error.type_name == "ERR_RESOURCE_LIMIT" or "too long" in error.message:
        message = "One piece of text is longer than the limit of 10 MB; shorten it."
        return Fault("too-large", message, line)
    # An unclosed entity or comment also keeps the parser waiting to the end.
    unclosed = "ntity" in error.message or "NOT_FINISHED" in error.type_name
    if at_end and not unclosed and not error.type_name.startswith("ERR_DOCUMENT_"):
        return Fault("not-well-formed", _CUT_SHORT, line)
    for pattern, template in _BY_TEXT:
        if found := pattern.search(error.message):
            names = (name[:_MAX_SHOWN_NAME] for name in found.groups())
            return Fault("not-well-formed", template.format(*names), line)
    fallback = f"The XML is malformed near column {error.column}; check the tags and quotes there."
    return Fault("not-well-formed", _BY_TYPE.get(error.type_name, fallback), line)
