"""Picks the reader for a file by its root element and namespace."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from lxml import etree

from schemas.crossref import reader as crossref
from schemas.crossref import versions
from schemas.encoding import marked_encoding
from schemas.faults import Fault, FaultList, Refused, quoted
from schemas.kernel import reader as kernel
from schemas.options import Options
from schemas.queries.piped import stated_address
from schemas.records import Entry, Head, Reading
from schemas.xml.document import Document
from schemas.xml.elements import text_of

BLOCK_BYTES = 1 << 20
HEAD_BYTES = 32_768


def read(blocks: Iterable[bytes], options: Options) -> Reading:
    """Open a file that is given as blocks of about `BLOCK_BYTES`. Raises `Refused`."""
    document = Document(blocks, options.limits)
    faults = FaultList(options.limits.faults)
    if document.root_tag == kernel.ROOT:
        reading = kernel.read(document, options, faults)
    elif document.root_tag in versions.ROOTS:
        reading = crossref.read(document, options, faults)
    else:
        raise Refused(_unknown_format(document))
    return replace(reading, entries=_to_the_end(reading.entries, faults))


def peek_head(start: bytes) -> Head:
    """What the first bytes say of the batch id and the address, however broken the file is."""
    start = start[:HEAD_BYTES]
    if encoding := marked_encoding(start):
        start = start.decode(encoding, "ignore").encode()
    first_line = start.decode(errors="ignore").lstrip().partition("\n")[0]
    if (address := stated_address(first_line)) is not None:
        return Head(email=address[:254])
    parser = etree.XMLParser(
        encoding="utf-8" if encoding else None,
        recover=True,
        resolve_entities=False,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        root = etree.fromstring(start.lstrip(), parser)
        head = None if root is None else root.find("{*}head")
        if head is None:
            return Head()
        batch_id = next(head.iter("{*}batchId", "{*}doi_batch_id"), None)
        email = next(head.iter("{*}email", "{*}email_address"), None)
        return Head(text_of(batch_id)[:255], text_of(email)[:254])
    except (etree.LxmlError, ValueError):
        return Head()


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
