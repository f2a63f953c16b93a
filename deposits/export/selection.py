"""Chooses the DOIs that go into one part of an export, without writing any XML."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from django.conf import settings
from django.db.models import F, Func, IntegerField, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce

from metadata.drafts.models import Draft
from metadata.hidden import declarations_for_owner
from metadata.models import Declaration, HiddenDeclaration
from ra.db import sql
from ra.handles.models import Handle
from ra.members.authentication import Caller
from schemas.names import key_of

# At worst each DOI needs a file of its own, and a deposited zip may hold 1,000 files.
MAX_DOIS = 900
# The stored bytes of one part. They bound the time and the memory that it takes to write.
MAX_STORED_BYTES = 3_000_000
# XML is seldom more than 6 times the size of the stored record, and the zip must be depositable.
_UPLOAD_BYTES_PER_STORED_BYTE = 20
_LISTED_DRAFTS = 1_000


@dataclass
class Selection:
    """The DOIs of one part, in order of registration, and the records that go with them."""

    cursor: int
    handles: list[Handle] = field(default_factory=list)
    # By the DOI's key. It also holds the caller's journals, books and so on that the works are in.
    declarations: dict[str, Declaration] = field(default_factory=dict)
    # The cursor of the next part, or None if this is the last.
    next: int | None = None
    # In the first part only: the names of the oldest drafts, and how many there are in all.
    draft_names: list[str] = field(default_factory=list)
    draft_count: int = 0


def select(caller: Caller, cursor: int = 0) -> Selection:
    """Return the part that starts at a cursor. It has at least one DOI, unless none is left."""
    own = Handle.objects.filter(owner=caller.member())
    if caller.only_prefix:
        own = own.filter(prefix=caller.only_prefix)
    budget = min(MAX_STORED_BYTES, settings.RA_MAX_UPLOAD_BYTES // _UPLOAD_BYTES_PER_STORED_BYTE)
    sizes = _stored_sizes(own.filter(pk__gte=cursor).order_by("pk")[: MAX_DOIS + 1])
    fitting = _first_that_fit(list(sizes.items())[:MAX_DOIS], budget)

    selection = Selection(cursor)
    if cursor == 0:
        _note_drafts(selection, caller)
    handles = list(own.filter(pk__in=fitting).order_by("pk"))
    selection.declarations = _declarations_of(handles)
    containers = _Containers(own, selection.declarations)
    spent = 0
    for handle in handles:
        # A Crossref file repeats a work's containers, so each time they count again.
        spent += sizes[handle.pk] + containers.load_for(handle.key)
        if selection.handles and spent > budget:
            break
        selection.handles.append(handle)
    if selection.handles:
        selection.next = next((pk for pk in sizes if pk > selection.handles[-1].pk), None)
    return selection


def _note_drafts(selection: Selection, caller: Caller) -> None:
    drafts = Draft.objects.filter(member=caller.member()).order_by("id")
    if caller.only_prefix:
        drafts = drafts.filter(prefix=caller.only_prefix)
    selection.draft_names = list(drafts.values_list("name", flat=True)[:_LISTED_DRAFTS])
    selection.draft_count = drafts.count()


class _Containers:
    """Loads the caller's own records of the journals, books and so on that works are in."""

    def __init__(self, own: QuerySet[Handle], declarations: dict[str, Declaration]) -> None:
        self._own = own
        self._declarations = declarations
        self._looked_up: set[str] = set(declarations)

    def load_for(self, key: str) -> int:
        """Load the records of a DOI's containers, and return the sum of their sizes."""
        nearest = self._containers_of(key)
        # A component names only its parent, but its file states the parent's containers too.
        further = [self._containers_of(container_key) for container_key in nearest]
        for found in further:
            nearest |= found
        return sum(len(container.description.as_json) for container in nearest.values())

    def _containers_of(self, key: str) -> dict[str, Declaration]:
        declaration = self._declarations.get(key)
        if declaration is None or declaration.description.work.source != "crossref":
            return {}
        keys = {key_of(whole.doi) for whole in declaration.description.work.containers if whole.doi}
        if new_keys := keys - self._looked_up:
            self._looked_up |= new_keys
            self._declarations.update(_declarations_of(self._own.filter(key__in=new_keys)))
        return {key: self._declarations[key] for key in keys if key in self._declarations}


def _stored_sizes(handles: QuerySet[Handle]) -> dict[int, int]:
    """Return the bytes of each DOI's values and metadata. PostgreSQL need not read them for this."""
    public = Declaration.objects.filter(id=OuterRef("pk")).values(size=_bytes("description"))
    hidden = HiddenDeclaration.objects.filter(id=OuterRef("pk")).values(size=_bytes("description"))
    rows = handles.values_list("pk", _bytes("values"), Coalesce(Subquery(public), Subquery(hidden)))
    return {pk: values + (metadata or 0) for pk, values, metadata in rows}


def _bytes(column: str) -> Func:
    return Func(F(column), function="octet_length", output_field=IntegerField())


def _first_that_fit(sizes: list[tuple[int, int]], budget: int) -> list[int]:
    fitting: list[int] = []
    for pk, size in sizes:
        budget -= size
        if fitting and budget < 0:
            break
        fitting.append(pk)
    return fitting


def _declarations_of(handles: Iterable[Handle]) -> dict[str, Declaration]:
    """Return the declarations by key, each read together with its handle so that the two agree."""
    current = Handle.objects.filter(pk__in=[handle.pk for handle in handles])
    with sql.snapshot():
        found = declarations_for_owner(list(current))
    return {key_of(declaration.name): declaration for declaration in found.values()}
