"""Finds DOIs and drafts, as one caller may see them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from django.conf import settings
from django.utils import timezone

from deposits.api.datacite.states import State
from metadata import costs, finding, hidden
from metadata.dictionary import dictionary
from metadata.drafts import operations as drafts
from metadata.drafts.media import media_of
from metadata.drafts.models import Draft, Media
from metadata.formats import datacite as datacite_format
from metadata.formats.item import Item
from metadata.models import Declaration
from metadata.status import statuses_of
from metadata.writer import Actor
from ra.db import sql
from ra.db.prepared import Statement
from ra.handles.models import Handle
from ra.handles.values import first_url
from ra.members.authentication import Caller
from schemas import datacite
from schemas.datacite.to_record import SOURCE
from schemas.model.description import Description

_NO_METADATA = datacite.read_attributes({}, draft=True).description
# The fields of `Background`, for the handle `h`.
_BACKGROUND = """
    (SELECT channel FROM metadata_version WHERE handle_id = h.id AND number = 1),
    (SELECT count(DISTINCT citing_id) FROM metadata_citation WHERE cited_id = h.id)
"""
_BACKGROUNDS = Statement(f"SELECT h.id, {_BACKGROUND} FROM unnest(%(ids)s::bigint[]) AS h(id)")
_ORDINARY = finding.OrdinaryLookup(_BACKGROUND)


class Background(NamedTuple):
    """How a DOI was created, and how many records cite it."""

    channel: str | None = None
    citation_count: int = 0


@dataclass(frozen=True)
class Doi:
    """A DOI or a draft, as DataCite's protocols show it."""

    name: str
    state: State
    url: str
    description: Description | None
    media: tuple[Media, ...]
    created: datetime
    updated: datetime
    # Whether the caller is its owner, or staff.
    is_own: bool = False
    # At most one of these two is set. A record that is mirrored from another agency has neither.
    handle: Handle | None = None
    draft: Draft | None = None
    # None for a draft, and for a DOI that has no metadata.
    item: Item | None = None
    # Set if it was read with the DOI. See `backgrounds_of`.
    background: Background | None = None

    @property
    def owner_id(self) -> int | None:
        """The id of the member that owns it."""
        if self.draft:
            return self.draft.member_id
        return self.handle.owner_id if self.handle else None

    def attributes(self) -> dict[str, Any]:
        """Return its metadata as DataCite's attributes, which are all present even if empty."""
        if self.item:
            return datacite_format.attributes(self.item)
        return attributes_of(self.name, self.description)

    def xml(self) -> str:
        """Return its metadata as DataCite XML. If it has none, that holds only the identifier."""
        if self.item:
            return datacite_format.write(self.item)
        return datacite.write_xml(self.name, self.description or _NO_METADATA)

    def attributes_and_xml(self) -> tuple[dict[str, Any], str]:
        """Return both, which is quicker than asking for each."""
        if self.item:
            return datacite_format.attributes_and_xml(self.item)
        return self.attributes(), self.xml()


def attributes_of(name: str, description: Description | None) -> dict[str, Any]:
    """Return the attributes of metadata that is not the stored declaration, such as a version's."""
    description = description or _NO_METADATA
    if description.work.source == SOURCE:
        return datacite.write_attributes(name, description)
    item = Item(name, description, dictionary(), settings.RA_DOI, 0, timezone.localdate())
    return datacite_format.attributes(item)


def reader_for(caller: Caller | None) -> Actor | None:
    """Return whose drafts and hidden DOIs a caller may read. None stands for the public."""
    if caller is None or not (caller.account.member_id or caller.acts_as_staff()):
        return None
    return Actor(caller.account.member_id, caller.account.pk, "", only_prefix=caller.only_prefix)


def owns(reader: Actor | None, handle: Handle) -> bool:
    """Return whether the reader may see all that a DOI holds."""
    if reader is None:
        return False
    is_in_reach = reader.only_prefix in ("", handle.prefix)
    return is_in_reach and reader.member_id in (handle.owner_id, None)


def find(reader: Actor | None, name: str) -> Doi | None:
    """Return the DOI or draft of this name, or None if there is none that the reader may see."""
    with sql.snapshot():
        if handle := Handle.objects.named(name):
            return next(iter(from_handles(reader, [handle])), None)
        if reader and (draft := drafts.get(reader, name)):
            return from_draft(draft)
        mirrored = finding.declaration_named(name)
        return _from_mirror(mirrored) if mirrored else None


def find_ordinary(name: str) -> Doi | None:
    """Return what `find` gives the public for most DOIs, in one statement; None for the others."""
    found, extras = _ORDINARY.find(name)
    if found is None:
        return None
    handle = found.declaration.handle
    assert handle is not None
    return _from_handle(handle, Item.of(*found), is_own=False, background=Background(*extras))


def backgrounds_of(dois: Sequence[Doi]) -> list[Background]:
    """Return each DOI's background. That of a draft or a mirrored record is empty."""
    read = {}
    if ids := [doi.handle.pk for doi in dois if doi.handle and not doi.background]:
        rows = _BACKGROUNDS.rows(ids=sql.integers(ids))
        read = {handle_id: Background(*fields) for handle_id, *fields in rows}
    return [doi.background or read.get(doi.handle and doi.handle.pk, Background()) for doi in dois]


def from_handles(reader: Actor | None, handles: Collection[Handle]) -> list[Doi]:
    """Return those of these DOIs that the reader may see, and charge the public for reading them."""
    own = {handle.pk: handle for handle in handles if owns(reader, handle)}
    declarations = hidden.declarations_for_owner(own.values())
    others = {handle.pk: handle for handle in handles if handle.pk not in own}
    if others:
        costs.charge_records(others.keys())
        for declaration in Declaration.objects.filter(id__in=others).defer("keys", "terms"):
            declaration.handle = others[declaration.id]
            declarations[declaration.id] = declaration
    statuses, terms = statuses_of(list(declarations.values())), dictionary()
    found = []
    for handle in handles:
        item = None
        if handle.pk in declarations:
            item = Item.of(declarations[handle.pk], terms, statuses[handle.pk])
        if item or not handle.has_metadata:
            found.append(_from_handle(handle, item, is_own=handle.pk in own))
    return found


def from_draft(draft: Draft) -> Doi:
    """Return a draft, for its owner."""
    content = draft.content
    return Doi(
        name=draft.name,
        state=State.DRAFT,
        url=content.url,
        description=content.description,
        media=content.media,
        created=draft.created_at,
        updated=draft.updated_at,
        is_own=True,
        draft=draft,
    )


def _from_handle(
    handle: Handle, item: Item | None, *, is_own: bool, background: Background | None = None
) -> Doi:
    declaration = item.declaration if item else None
    description = item.description if item else None
    return Doi(
        name=handle.name,
        state=State.of_doi(hidden=bool(declaration and declaration.is_hidden)),
        # These differ for a withdrawn DOI, whose tombstone is all that the public is led to.
        url=first_url(handle.values) if is_own else handle.url,
        description=description,
        media=media_of(description),
        created=handle.allocated_at,
        updated=declaration.changed_at if declaration else handle.changed_at,
        is_own=is_own,
        handle=handle,
        item=item,
        background=background,
    )


def _from_mirror(declaration: Declaration) -> Doi:
    return Doi(
        name=declaration.name,
        state=State.FINDABLE,
        url="",
        description=declaration.description,
        media=(),
        created=declaration.issued_at,
        updated=declaration.changed_at,
        item=Item.of(declaration, dictionary()),
    )
