"""Writes one DOI for an export, and reads it back to learn what its files carry.

Each piece of XML is read as a deposit would read it. So an exported file is never refused, a part
that a format drops goes into a resource-only file, and whatever is still lost can be listed.
"""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field
from dataclasses import replace as replace_fields
from functools import cache

from django.conf import settings
from django.utils import timezone
from msgspec.structs import replace

from deposits.export import resources
from deposits.worker import official_schemas
from metadata.dictionary import vocabulary
from metadata.formats import onix
from metadata.formats.crossref import registered
from metadata.models import Declaration
from metadata.writer import parts
from metadata.writer.digests import digest_of
from ra.handles.models import Handle
from ra.handles.values import FIRST_KEPT_INDEX, HandleValue, first_url, own_page
from ra.limits import limits
from ra.members.models import Member
from schemas import readers
from schemas.crossref.writer import (
    BatchHead,
    InexpressibleError,
    Registered,
    deposit_file,
    record_body,
)
from schemas.faults import Refused
from schemas.kernel import whole_work
from schemas.kernel.writer import batch_file, record_element
from schemas.model.description import Description
from schemas.model.parts import Parts
from schemas.model.records import Amendment, Entry, Record, Value
from schemas.model.work import Work
from schemas.names import key_of
from schemas.onix.writer import Header, message_file
from schemas.options import Options
from schemas.validation import handle_values
from schemas.xml.elements import Element

# Crossref's schema gives these no timestamp of their own, so they take that of the file's head.
_DATED_BY_THEIR_FILE = ("grant", "pending-publication")


@dataclass
class Written:
    """One DOI as XML."""

    # A <record> of our own format, a <body> of Crossref's, or one of ONIX's records.
    element: Element
    # What a deposit makes of it.
    read_back: Record
    # What the head of a Crossref file must say. None for the other formats.
    head: BatchHead | None = None
    # The entries for a resource-only file.
    resources: list[Element] = field(default_factory=list)
    # The fields of the work that would not be the same after a deposit.
    differences: list[str] = field(default_factory=list)


class RecordWriter:
    """Writes the DOIs of one part. `declarations` also holds their containers, by key."""

    def __init__(self, member: Member, declarations: dict[str, Declaration]) -> None:
        self._declarations = declarations
        self._options = Options(limits(), vocabulary(), cache(official_schemas.installed))
        self._container_digests: dict[str, bytes | None] = {}
        self.head = BatchHead("export", 0, member.name[:255], member.email, member.name)
        self.onix_header = Header(member.name, member.email, settings.RA_NAME, timezone.now())

    def write(self, declaration: Declaration) -> Written | None:
        """Return the DOI as XML, or None if no format has a form of it that would be accepted."""
        stored = declaration.description
        written = (
            self._in_crossref_format(declaration)
            or self._in_onix(declaration)
            or self._in_own_format(declaration)
        )
        if written is None:
            return None
        carried = self._add_missing_parts(written, stored.parts)
        written.differences += _differing_fields(stored.work, written.read_back.description.work)
        written.differences += _differing_fields(stored.parts, carried)
        return written

    def _read(self, content: bytes) -> list[Entry]:
        """Return a file's entries as a deposit would read them, or none if it would be refused."""
        try:
            return list(readers.read([content], self._options).entries)
        except Refused:
            return []

    def _in_crossref_format(self, declaration: Declaration) -> Written | None:
        """Return a record that came from Crossref inside its containers, if the schema allows it.

        A container is written with its DOI only if it then reads exactly as it does in its own
        file. Otherwise one of the two would fail, as other content with the same timestamp.
        """
        if declaration.description.work.source != "crossref":
            return None
        left_out: set[str] = set()
        while True:
            attempt = self._try_crossref(declaration, left_out)
            if attempt is None:
                return None
            written, others = attempt
            clashing = {key for key, entry in others.items() if not self._is_repeat(key, entry)}
            if not clashing:
                return written
            if clashing <= left_out:
                return None
            left_out |= clashing

    def _try_crossref(
        self, declaration: Declaration, left_out: set[str]
    ) -> tuple[Written, dict[str, Entry]] | None:
        """Return the record, and by key the entries that its containers would be read as."""

        def find(doi: str) -> Registered | None:
            found = None if key_of(doi) in left_out else self._declarations.get(key_of(doi))
            return None if found is None else registered(found, with_timestamp=True)

        record = registered(declaration, with_timestamp=True)
        try:
            body = record_body(record, find, prefers_own_records=True)
        except InexpressibleError:
            return None
        head = self._head_for(record)
        entries = self._read(deposit_file(head, [deepcopy(body)]))
        by_key = {key_of(entry.doi): entry for entry in entries}
        own = by_key.pop(key_of(record.doi), None)
        if not isinstance(own, Record) or own.timestamp != record.timestamp:
            return None
        if len(by_key) + 1 < len(entries):
            return None  # A DOI stands in it twice, as a work and as its own container.
        return Written(body, own, head), by_key

    def _head_for(self, record: Registered) -> BatchHead:
        """Return the head that a record needs. A work with no publisher names the registrant."""
        works = [record.work]
        for container in record.work.containers:
            if own := self._declarations.get(key_of(container.doi)):
                works.append(own.description.work)
        registrant = next((work.registrant for work in works if work.registrant), None)
        timestamp = record.timestamp if record.work.genre in _DATED_BY_THEIR_FILE else 0
        return replace_fields(
            self.head, registrant=registrant or self.head.registrant, timestamp=timestamp or 0
        )

    def _is_repeat(self, key: str, entry: Entry) -> bool:
        """Return whether a container's entry says just what the container's own file says."""
        if key not in self._container_digests:
            # Set first, so that records which are each other's containers do not loop.
            self._container_digests[key] = None
            declaration = self._declarations.get(key)
            if declaration and (alone := self._in_crossref_format(declaration)):
                self._container_digests[key] = digest_of(alone.read_back)
        return isinstance(entry, Record) and digest_of(entry) == self._container_digests[key]

    def _in_onix(self, declaration: Declaration) -> Written | None:
        """Return a record that came as ONIX in that format, unless an edit has ruled it out."""
        if declaration.description.work.source != "onix":
            return None
        try:
            element = onix.record_element(declaration)
        except InexpressibleError:
            return None
        for entry in self._read(message_file(self.onix_header, [deepcopy(element)])):
            if isinstance(entry, Record):
                return Written(element, entry)
        return None

    def _in_own_format(self, declaration: Declaration) -> Written | None:
        """Return the record as a kernel, with as much beside it as a deposit would accept."""
        handle = declaration.handle
        assert handle is not None
        for description, with_work in _from_full_to_bare(declaration.description):
            record = Record(
                doi=handle.name,
                timestamp=int(handle.timestamp or 0),
                url=first_url(handle.values) or own_page(handle.name),
                description=description,
                values=self._depositable_values(handle),
                profiles=tuple(handle.profiles),
            )
            element = record_element(record, with_work=with_work)
            for entry in self._read(batch_file([deepcopy(element)], "export", self.head.depositor)):
                if not isinstance(entry, Record):
                    continue
                if not with_work or entry.description.work.source == description.work.source:
                    return Written(element, entry)
        return None

    def _depositable_values(self, handle: Handle) -> tuple[Value, ...]:
        """Return the further handle values that a record may state: at most one of locations."""
        allowed = self._options.vocabulary["valueType"]
        ordinary, locations = [], []
        for value in further_values(handle):
            is_plain = value.is_public and value.format == "string"
            problem = handle_values.problem_with(value.type, value.data, self._options.limits)
            if not is_plain or problem or value.index >= FIRST_KEPT_INDEX:
                continue
            if value.type == handle_values.LOCATIONS:
                locations.append(Value(value.type, value.data))
            elif value.type in allowed:
                ordinary.append(Value(value.type, value.data))
        return (*ordinary[: handle_values.MOST_DEPOSITED], *locations[:1])

    def _add_missing_parts(self, written: Written, stored: Parts) -> Parts:
        """Add resource-only entries for the parts that the record lost. Return what both carry."""
        carried = parts.merged(Parts(), written.read_back.description.parts, in_record=True)
        for name in _differing_fields(stored, carried):
            value = getattr(stored, name)
            if value is None or not resources.can_carry(name):
                continue
            entries = resources.entries_for(written.read_back.doi, name, value)
            amendments = self._read(resources.resource_file(self.head, map(deepcopy, entries)))
            sent = [entry.parts for entry in amendments if isinstance(entry, Amendment)]
            if len(sent) != len(entries):
                continue
            amended = carried
            for one_part in sent:
                amended = parts.merged(amended, one_part, in_record=True)
            # Where neither form is exact, the record's own stands if it has the part at all.
            if getattr(amended, name) == value or not getattr(carried, name):
                carried = amended
                written.resources += entries
        return carried


def further_values(handle: Handle) -> list[HandleValue]:
    """Return a DOI's handle values without the URL that it resolves to."""
    urls = (value for value in handle.values if value.type == "URL" and value.is_public)
    primary = next(urls, None)
    return [value for value in handle.values if value is not primary]


def _from_full_to_bare(description: Description) -> Iterator[tuple[Description, bool]]:
    """Yield the description, then the same without its parts, and then its kernel alone.

    With each comes whether to write <work>, which is tried first for a work that has no file.
    """
    if description.work.source in whole_work.SOURCES:
        yield description, True
    yield description, False
    yield replace(description, parts=Parts()), False
    yield Description(description.kernel), False


def _differing_fields(stored: Work | Parts, again: Work | Parts) -> list[str]:
    """Return the names of the fields that differ. An empty list is the same as none at all."""
    return [
        name
        for name in stored.__struct_fields__
        if (getattr(stored, name) or None) != (getattr(again, name) or None)
    ]
