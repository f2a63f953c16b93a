"""Picks the reader for a file by its root element and namespace."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

from lxml import etree

from schemas.crossref import reader as crossref
from schemas.crossref import versions
from schemas.faults import Fault, FaultList, Refused, quoted
from schemas.kernel import reader as kernel
from schemas.model.records import Entry, Head, Reading
from schemas.options import Options
from schemas.queries.piped import stated_address
from schemas.tables import spreadsheets, url_lists
from schemas.text.encoding import decode_xml, marked_encoding
from schemas.xml.document import Document
from schemas.xml.elements import namespace_of, text_of
from schemas.xml.syntax import foreign_kind

BLOCK_BYTES = 1 << 20
_HEAD_BYTES = 32_768


def read(blocks: Iterable[bytes], options: Options) -> Reading:
    """Open a file that is given as blocks of about `BLOCK_BYTES`. Raises `Refused`."""
    blocks = iter(blocks)
    first = next(blocks, b"")
    blocks = chain([first], blocks)
    faults = FaultList(options.limits.faults)
    if is_plain_text(first):
        reading = url_lists.read(blocks, options)
    elif spreadsheets.is_zip(first):
        reading = url_lists.read_workbook(blocks, options)
    else:
        document = Document(blocks, options.limits)
        if document.root_tag == kernel.ROOT:
            reading = kernel.read(document, options, faults)
        elif document.root_tag in versions.ROOTS:
            reading = crossref.read(document, options, faults)
        else:
            raise Refused(_unknown_format(document))
    return replace(reading, entries=_to_the_end(reading.entries, faults))


def is_plain_text(start: bytes) -> bool:
    """Whether the file is neither XML nor a kind that we can name."""
    text = _opening(start)
    looks_like_xml = text.startswith("<") or "<?xml" in text[:200]
    return bool(text) and not looks_like_xml and foreign_kind(start) is None


def peek_head(start: bytes) -> Head:
    """What the first bytes say of the batch id and the address, however broken the file is."""
    if spreadsheets.is_zip(start):
        return Head(amends=True)
    if is_plain_text(start):
        address = stated_address(_opening(start)) or ""
        return Head(email=address[:254] if address.isprintable() else "", amends=True)
    try:
        text = next(decode_xml([start[:_HEAD_BYTES]]))
    except Refused:
        text = _opening(start)
    parser = etree.XMLParser(
        encoding="utf-8",
        recover=True,
        resolve_entities=False,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        root = etree.fromstring(text.lstrip().encode(), parser)
        head = None if root is None else root.find("{*}head")
        if head is None:
            return Head()
        batch_id = next(head.iter("{*}batchId", "{*}doi_batch_id"), None)
        email = next(head.iter("{*}email", "{*}email_address"), None)
        amends = namespace_of(root).startswith(versions.RESOURCES)
        return Head(text_of(batch_id)[:255], text_of(email)[:254], amends)
    except (etree.LxmlError, ValueError):
        return Head()


def _opening(start: bytes) -> str:
    return (
        start[:_HEAD_BYTES]
        .decode(marked_encoding(start) or "utf-8", "replace")
        .lstrip("\ufeff \t\r\n")
    )


def _to_the_end(entries: Iterator[Entry], faults: FaultList) -> Iterator[Entry]:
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
    where = f"the namespace {quoted(namespace)}" if namespace else "no namespace"
    message = (
        f"The root element is <{name[:100]}> in {where}, which is not a format that we read. "
        f'Send <batch xmlns="{kernel.NAMESPACE}">, or {versions.ACCEPTED}.'
    )
    return Fault("unknown-format", message, document.root_line, f"/{name[:100]}")
