"""Packs one part of an export: its deposit files, and a text that says what is in them."""

import csv
import io
import json
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import timezone

from deposits.export import resources
from deposits.export.records import RecordWriter, Written, further_values
from deposits.export.selection import Selection
from ra.handles.models import Handle
from ra.handles.values import SECONDARY_URLS_INDEX, STAFF_ALIAS_INDEX, first_url, own_page
from ra.members.models import Member
from schemas.crossref.writer import BatchHead, deposit_file
from schemas.kernel.writer import batch_file
from schemas.model.records import Value
from schemas.onix import messages as onix_messages
from schemas.onix.writer import message_file
from schemas.xml.elements import Element, local_name, tag_of

# A deposit of the zip passes over the file of this name.
ABOUT = "ABOUT-THIS-EXPORT.txt"
# It also passes over files whose names start like this. No deposit file can hide a record.
_HIDDEN_STEM = "hidden-export"


@dataclass
class _CrossrefFile:
    """Records that can share a file. Its `id` attributes must be unique, too."""

    head: BatchHead
    # The tag of the body's children, which holds the schema's version and the kind of work.
    tag: str
    bodies: list[Element] = field(default_factory=list)
    ids: set[str] = field(default_factory=set)
    latest_timestamp: int = 0


@dataclass
class _Omissions:
    """What the deposit files do not carry. Each entry is a DOI and what is said about it."""

    hidden: list[tuple[str, str]] = field(default_factory=list)
    withdrawals: list[tuple[str, str]] = field(default_factory=list)
    aliases: list[tuple[str, str]] = field(default_factory=list)
    without_metadata: list[tuple[str, str]] = field(default_factory=list)
    not_written: list[tuple[str, str]] = field(default_factory=list)
    values: list[tuple[str, str]] = field(default_factory=list)
    differences: list[tuple[str, str]] = field(default_factory=list)


def build_zip(member: Member, selection: Selection) -> bytes:
    """Return the zip of one part."""
    omissions = _Omissions()
    # A work's file repeats the records of its containers, so a public one must not see hidden ones.
    visible = {key: found for key, found in selection.declarations.items() if not found.is_hidden}
    public = _Contents(member, replace(selection, declarations=visible), omissions, "export")
    hidden = _Contents(member, selection, omissions, _HIDDEN_STEM)
    for handle in selection.handles:
        if handle.key in selection.declarations and handle.key not in visible:
            hidden.add(handle)
            omissions.hidden.append((handle.name, first_url(handle.values)))
        else:
            public.add(handle)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        names = public.write_to(archive)
        hidden_names = hidden.write_to(archive)
        context = {
            "agency": settings.RA_NAME,
            "base_url": settings.RA_BASE_URL,
            "member": member,
            "now": timezone.now(),
            "selection": selection,
            "files": names,
            "hidden_files": hidden_names,
            "omitted": omissions,
        }
        archive.writestr(ABOUT, render_to_string("export/about.txt", context))
    return buffer.getvalue()


class _Contents:
    """Sorts the DOIs of one part into files."""

    def __init__(
        self, member: Member, selection: Selection, omissions: _Omissions, stem: str
    ) -> None:
        self._selection = selection
        self._stem = f"{stem}-{selection.cursor}"
        self._writer = RecordWriter(member, selection.declarations)
        self._own_records: list[Element] = []
        self._crossref_files: list[_CrossrefFile] = []
        # By the name of the record's element, since a message holds only one kind.
        self._onix_records: dict[str, list[Element]] = {}
        self._resources: list[Element] = []
        self._urls: list[tuple[str, str]] = []
        self.omissions = omissions

    def add(self, handle: Handle) -> None:
        """Write a DOI, and note what its files do not carry."""
        declaration = self._selection.declarations.get(handle.key)
        if declaration is None:
            self.omissions.without_metadata.append((handle.name, first_url(handle.values)))
            self._note_omissions(handle, None)
            return
        handle = declaration.handle or handle
        written = self._writer.write(declaration)
        self._note_omissions(handle, written)
        url = first_url(handle.values)
        if written is None:
            self.omissions.not_written.append((handle.name, url))
            return
        if (name := local_name(written.element)) in onix_messages.KINDS:
            self._onix_records.setdefault(name, []).append(written.element)
        elif written.head is None:
            self._own_records.append(written.element)
        else:
            timestamp = written.read_back.timestamp or 0
            self._add_to_crossref_file(written.element, written.head, timestamp)
        self._resources += written.resources
        # A pending publication has no place for a URL, but may have been given one since.
        if url and url != (written.read_back.url or own_page(handle.name)):
            self._urls.append((handle.name, url))
        if written.differences:
            self.omissions.differences.append((handle.name, ", ".join(written.differences)))

    def write_to(self, archive: zipfile.ZipFile) -> list[str]:
        """Add the files to the zip, and return their names."""
        names = []
        for name, content in self._files():
            archive.writestr(name, content)
            names.append(name)
        return names

    def _files(self) -> Iterator[tuple[str, bytes]]:
        """Yield each file's name and content. Those that amend a record come after the records."""
        head, stem = self._writer.head, self._stem
        if self._own_records:
            name = f"{stem}-batch"
            yield f"{name}.xml", batch_file(self._own_records, name, head.depositor)
        for number, file in enumerate(self._crossref_files, 1):
            name = f"{stem}-crossref-{number:03}-{local_name(file.bodies[0][0])}"
            own_head = replace(file.head, batch_id=name, timestamp=file.latest_timestamp)
            yield f"{name}.xml", deposit_file(own_head, file.bodies)
        for name, records in self._onix_records.items():
            yield f"{stem}-onix-{name}.xml", message_file(self._writer.onix_header, records)
        if self._resources:
            name = f"{stem}-resources"
            content = resources.resource_file(replace(head, batch_id=name), self._resources)
            yield f"{name}.xml", content
        if self._urls:
            table = io.StringIO()
            csv.writer(table).writerows([("DOI", "URL"), *self._urls])
            yield f"{stem}-urls.csv", table.getvalue().encode()

    def _add_to_crossref_file(self, body: Element, head: BatchHead, timestamp: int) -> None:
        tag = tag_of(body[0])
        ids = {element.attrib["id"] for element in body.iterfind(".//*[@id]")}
        for file in self._crossref_files:
            if file.tag == tag and file.head == head and file.ids.isdisjoint(ids):
                break
        else:
            file = _CrossrefFile(head, tag)
            self._crossref_files.append(file)
        file.bodies.append(body)
        file.ids |= ids
        file.latest_timestamp = max(file.latest_timestamp, timestamp)

    def _note_omissions(self, handle: Handle, written: Written | None) -> None:
        """Note the DOI's withdrawal, and the handle values and profiles that its record lacks."""
        name, omissions = handle.name, self.omissions
        carried_values = written.read_back.values if written else None
        carried_profiles = written.read_back.profiles if written else None
        if handle.withdrawal:
            omissions.withdrawals.append((name, _on_one_line(handle.withdrawal)))
        for value in further_values(handle):
            if value.index == STAFF_ALIAS_INDEX:
                omissions.aliases.append((name, value.data))
            elif value.index == SECONDARY_URLS_INDEX and written:
                continue  # It is made from the record's collections.
            elif not value.is_public:
                omissions.values.append((name, f"{value.index} {value.type} (not public)"))
            elif Value(value.type, value.data) not in (carried_values or ()):
                line = f"{value.index} {value.type} {_on_one_line(value.data)}"
                omissions.values.append((name, line))
        if carried_profiles is None:
            omissions.values += [(name, f"profile {profile}") for profile in handle.profiles]


def _on_one_line(text: str) -> str:
    """Return the text in quotes, with its line breaks escaped as in JSON."""
    return json.dumps(text, ensure_ascii=False)
