"""The reader for ONIX for DOI's registration messages: one record for each DOI in them."""

from collections.abc import Iterator

from msgspec.structs import replace

from schemas.faults import Fault, FaultList, use_one_of
from schemas.model.description import Description
from schemas.model.parts import Parts
from schemas.model.records import Entry, Head, Reading, Record
from schemas.onix import messages
from schemas.onix.composites import Composite, skipped_message
from schemas.onix.parts import parts_of
from schemas.onix.works import read_work
from schemas.options import Options
from schemas.validation.record_checks import RecordChecks
from schemas.xml.document import Document, Outline
from schemas.xml.elements import Element, line_of, local_name, source_of, text_of

_HEADER_ELEMENTS = """FromCompany FromPerson FromEmail ToCompany ToPerson MessageNumber MessageRepeat
    SentDate MessageNote NotificationResponse""".split()


def read(document: Document, options: Options, faults: FaultList) -> Reading:
    """Open a message. Its records have no timestamp, and each stands or fails alone."""
    version = document.root_tag.partition("}")[0].rpartition("/")[2]
    entries = _Reader(document, options).entries()
    return Reading(f"{messages.FORMAT} {version}", "built-in-checks", entries)


def peek(root: Element) -> Head:
    """Return the sender's address. A message has no id, unless its sender numbers them."""
    return Head(
        batch_id=text_of(root.find("{*}Header/{*}MessageNumber")),
        email=text_of(root.find("{*}Header/{*}FromEmail")),
        untimed=True,
    )


def parts_in(source: bytes) -> Parts:
    """Return the parts that the stored XML of one record states."""
    options = Options()
    document = Document([b"<message>%s</message>" % source], options.limits)
    entry = next(_Reader(document, options).entries())
    return entry.description.parts if isinstance(entry, Record) else Parts()


class _Reader:
    """Reads one message a record at a time, so that memory does not grow with the file."""

    def __init__(self, document: Document, options: Options) -> None:
        self._document = document
        self._checks = RecordChecks(document, options)
        # Warnings about what stands outside the records. A log has lines only for records.
        self._outer_warnings: list[Fault] = []

    def entries(self) -> Iterator[Entry]:
        """Yield each record once the next has begun, so that it can carry the outer warnings."""
        root_name = self._document.root_tag.rpartition("}")[2]
        outline = Outline(frozenset({root_name}), frozenset(messages.KINDS))
        previous = None
        for part in self._document.parts(outline, lambda element: None):
            entry = self._entry(part)
            if entry is not None:
                if previous is not None:
                    yield self._with_outer_warnings(previous)
                previous = entry
        if previous is not None:
            yield self._with_outer_warnings(previous)

    def _entry(self, element: Element) -> Entry | None:
        name = local_name(element)
        composite = Composite(element, self._checks)
        if name in messages.KINDS:
            return self._record(composite, messages.KINDS[name])
        if "DOI" in composite:
            message = f"<{name[:100]}> is no kind of record; {use_one_of(name, messages.KINDS)}."
            self._checks.fail("unknown-record", element, message)
            return self._checks.reject(composite.text("DOI"))
        skipped = [element]
        if name == "Header":
            composite.ignore(*_HEADER_ELEMENTS)
            skipped = list(composite.untaken())
        if skipped and len(self._outer_warnings) < self._checks.limits.faults:
            warning = self._document.fault("unknown-element", skipped[0], skipped_message(skipped))
            self._outer_warnings.append(warning)
        return None

    def _record(self, record: Composite, kind: messages.Kind) -> Entry:
        checks, element = self._checks, record.element
        # Taken first, because reading a text's markup renames its elements.
        source = source_of(element)
        # Some software has "new" and "update" the wrong way round, so both create or replace.
        record.ignore("NotificationType", "RegistrationAuthority")
        record.require("DOI", "the DOI")
        record.require("DOIWebsiteLink", "the URL that the DOI should lead to")
        name, link = record.first("DOI"), record.first("DOIWebsiteLink")
        doi = "" if name is None else checks.doi(name)
        url = None if link is None else checks.url(link)

        work, item = read_work(record, kind, doi)
        description = Description.of_work(doi, work, parts_of(record, item))
        if skipped := list(record.untaken()):
            checks.warn("unknown-element", skipped[0], skipped_message(skipped))
        path = self._document.path_of(element)
        return checks.finish(
            Record(doi, None, url, description, source=source, line=line_of(element), path=path)
        )

    def _with_outer_warnings(self, entry: Entry) -> Entry:
        if not (self._outer_warnings and isinstance(entry, Record)):
            return entry
        warnings = (*self._outer_warnings, *entry.warnings)
        self._outer_warnings = []
        return replace(entry, warnings=warnings)
