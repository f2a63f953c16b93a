"""The registry of input formats, which picks the reader for a file.

A new format is one reader and one row in `FORMATS`.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain

from lxml import etree

from schemas.crossref import reader as crossref
from schemas.crossref import versions
from schemas.faults import Fault, FaultList, Refused, quoted
from schemas.kernel import reader as kernel
from schemas.model.records import Entry, Head, Reading
from schemas.onix import messages as onix_messages
from schemas.onix import reader as onix
from schemas.options import Options
from schemas.queries.piped import stated_address
from schemas.tables import spreadsheets, url_lists
from schemas.tables.works import reader as works
from schemas.text.encoding import decode_xml, marked_encoding
from schemas.xml.document import Document
from schemas.xml.elements import Element, namespace_of, text_of
from schemas.xml.syntax import foreign_kind

BLOCK_BYTES = 1 << 20

_HEAD_BYTES = 32_768
# An XML declaration this near the start marks a file as XML, even with stray text before it.
_DECLARATION_WITHIN = 200
_MAX_BATCH_ID = 255
_MAX_ADDRESS = 254
_MAX_SHOWN_NAME = 100
_BARE_RESOURCE = (
    "A DataCite <resource> alone has no URL and no timestamp. Put it after a <url> in a <record> "
    f'of <batch xmlns="{kernel.NAMESPACE}">, or send it to /mds/metadata and its URL to /mds/doi.'
)


@dataclass(frozen=True)
class XmlFormat:
    """An XML format, which is recognised by its root element."""

    # How the `unknown-format` message offers it, after the word "Send".
    name: str
    # The tags that its root may have, as `{namespace}name`.
    roots: Collection[str]
    read: Callable[[Document, Options, FaultList], Reading]
    # Reads the head from the root of the file's first 32 KB, which may be broken in any way.
    peek: Callable[[Element], Head]


@dataclass(frozen=True)
class OtherFormat:
    """A format that is not XML, which is recognised by the file's first block."""

    recognises: Callable[[bytes], bool]
    read: Callable[[Iterable[bytes], Options], Reading]
    # Reads the head from the file's first block.
    peek: Callable[[bytes], Head]
    # In a table's format, the reader for a file that is sent as records.
    read_as_records: Callable[[Iterable[bytes], Options], Reading] | None = None


def is_plain_text(start: bytes) -> bool:
    """Return whether a file is neither XML nor another kind that we can name, such as a PDF."""
    text = _opening_text(start)
    looks_like_xml = text.startswith("<") or "<?xml" in text[:_DECLARATION_WITHIN]
    return bool(text) and not looks_like_xml and foreign_kind(start) is None


def _peek_batch(root: Element) -> Head:
    return Head(_in_head(root, "batchId"), _in_head(root, "email"))


def _peek_crossref(root: Element) -> Head:
    amends = namespace_of(root).startswith(versions.RESOURCES)
    return Head(_in_head(root, "doi_batch_id"), _in_head(root, "email_address"), amends)


def _peek_text(start: bytes) -> Head:
    address = stated_address(_opening_text(start)) or ""
    return Head(email=address if address.isprintable() else "", amends=True)


FORMATS: tuple[XmlFormat | OtherFormat, ...] = (
    XmlFormat(f'<batch xmlns="{kernel.NAMESPACE}">', {kernel.ROOT}, kernel.read, _peek_batch),
    XmlFormat(versions.ACCEPTED, versions.ROOTS, crossref.read, _peek_crossref),
    XmlFormat(onix_messages.ACCEPTED, onix_messages.ROOTS, onix.read, onix.peek),
    OtherFormat(is_plain_text, url_lists.read, _peek_text, works.read),
    OtherFormat(
        spreadsheets.is_zip,
        url_lists.read_workbook,
        lambda start: Head(amends=True),
        works.read_workbook,
    ),
)


def read(blocks: Iterable[bytes], options: Options) -> Reading:
    """Open a file that is given as blocks of about `BLOCK_BYTES`. Raises `Refused`."""
    blocks = iter(blocks)
    first = next(blocks, b"")
    blocks = chain([first], blocks)
    faults = FaultList(options.limits.faults)
    if other_format := _other_format_of(first):
        read_as_records = other_format.read_as_records if options.as_records else None
        reading = (read_as_records or other_format.read)(blocks, options)
    else:
        document = Document(blocks, options.limits)
        xml_format = _xml_format_of(document.root_tag)
        if xml_format is None:
            raise Refused(_unknown_format(document))
        reading = xml_format.read(document, options, faults)
    return replace(reading, entries=_entries_or_refusal(reading.entries, faults))


def is_table(start: bytes) -> bool:
    """Return whether a file that starts with these bytes is a table, which can be read in two ways."""
    other_format = _other_format_of(start)
    return other_format is not None and other_format.read_as_records is not None


def peek_head(start: bytes) -> Head:
    """Return what a file's first bytes say of its batch id and address, however broken it is."""
    other_format = _other_format_of(start)
    head = other_format.peek(start) if other_format else _peek_xml(start)
    return replace(head, batch_id=head.batch_id[:_MAX_BATCH_ID], email=head.email[:_MAX_ADDRESS])


def _xml_formats() -> list[XmlFormat]:
    return [row for row in FORMATS if isinstance(row, XmlFormat)]


def _xml_format_of(root_tag: object) -> XmlFormat | None:
    return next((row for row in _xml_formats() if root_tag in row.roots), None)


def _other_format_of(start: bytes) -> OtherFormat | None:
    rows = (row for row in FORMATS if isinstance(row, OtherFormat))
    return next((row for row in rows if row.recognises(start)), None)


def _peek_xml(start: bytes) -> Head:
    try:
        text = next(decode_xml([start[:_HEAD_BYTES]]))
    except Refused:
        text = _opening_text(start)
    parser = etree.XMLParser(
        encoding="utf-8",
        recover=True,
        resolve_entities=False,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        root = etree.fromstring(text.lstrip().encode(), parser)
        if root is None:
            return Head()
        xml_format = _xml_format_of(root.tag)
        return xml_format.peek(root) if xml_format else _peek_unknown_xml(root)
    except (etree.LxmlError, ValueError):
        return Head()


def _peek_unknown_xml(root: Element) -> Head:
    """Return what any format finds. A query file, or one in a wrong namespace, still has a sender."""
    heads = [row.peek(root) for row in _xml_formats()]
    return Head(
        batch_id=next((head.batch_id for head in heads if head.batch_id), ""),
        email=next((head.email for head in heads if head.email), ""),
    )


def _in_head(root: Element, name: str) -> str:
    """Return the text of the first element with this name in the file's <head>, or ""."""
    head = root.find("{*}head")
    return "" if head is None else text_of(next(head.iter("{*}" + name), None))


def _opening_text(start: bytes) -> str:
    text = start[:_HEAD_BYTES].decode(marked_encoding(start) or "utf-8", "replace")
    return text.lstrip("\ufeff \t\r\n")


def _entries_or_refusal(entries: Iterator[Entry], faults: FaultList) -> Iterator[Entry]:
    """Yield a reader's entries, and then raise `Refused` if it found faults or no entry at all."""
    empty = True
    try:
        for entry in entries:
            empty = False
            yield entry
    except Refused as refusal:
        if refusal.faults[-1].code == "too-many-faults":
            raise
        raise faults.refusal(*refusal.faults) from None
    if faults:
        raise faults.refusal()
    if empty:
        message = "The file holds no DOI, so there is nothing to register; add a record."
        raise Refused(Fault("no-records", message))


def _unknown_format(document: Document) -> Fault:
    namespace, _, name = document.root_tag.lstrip("{").rpartition("}")
    name = name[:_MAX_SHOWN_NAME]
    if name == "resource" and "datacite.org" in namespace:
        return Fault("unknown-format", _BARE_RESOURCE, document.root_line, "/resource")
    where = f"the namespace {quoted(namespace)}" if namespace else "no namespace"
    accepted = ", or ".join(row.name for row in _xml_formats())
    message = (
        f"The root element is <{name}> in {where}, which is not a format that we read. "
        f"Send {accepted}."
    )
    return Fault("unknown-format", message, document.root_line, f"/{name}")
