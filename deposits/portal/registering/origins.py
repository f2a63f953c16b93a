"""What a form was opened on: a registered DOI, a draft, or the start of a new work."""

from dataclasses import dataclass

import msgspec
from django.core import signing
from django.http import Http404, HttpRequest
from django.urls import reverse
from msgspec.structs import replace

from deposits.portal.access import own_handle
from metadata import editing
from metadata.drafts.models import Draft
from metadata.editing import starts
from metadata.editing.form.elements import Registration
from metadata.editing.form.kinds import KINDS, Kind, kind_of
from metadata.editing.storing import with_work
from metadata.hidden import declaration_for_owner
from ra.db import sql
from ra.handles.models import Handle
from ra.handles.values import first_url
from ra.members.authentication import Caller
from ra.web.api import ProblemError
from ra.web.templatetags import doi_url
from schemas.model.description import Description
from schemas.names import prefix_of

# The start of a new work travels in its form, and must leave room there for what is typed.
_LONGEST_START = 1_000_000
_LONGEST_VERSION_NUMBER = 9
# No DOI or draft is ever at this version.
_NO_VERSION = -1


@dataclass(frozen=True)
class Origin:
    """The record against which a form's inputs are compared, and where the form is sent."""

    kind: Kind
    doi: str
    url: str
    description: Description
    path: str
    # The hidden inputs from which the next request finds the same origin.
    inputs: dict[str, str]
    handle: Handle | None = None
    draft: Draft | None = None
    # The version of the DOI or the draft that the form was opened on.
    version: int = 0

    @property
    def record(self) -> Registration:
        """What the form shows before anything is typed."""
        return Registration(self.doi, self.url, self.description.work, self.description.parts)

    def described(self, record: Registration) -> Description:
        """Return the description to store for the edited record."""
        description = replace(with_work(self.description, record.work), parts=record.parts)
        if description.stored_kernel or (self.handle and record.work == self.description.work):
            return description
        title = record.work.main_title
        return replace(description, fallback_name="" if title and title.text else record.doi)


def registered(caller: Caller, name: str) -> tuple[Handle, Description | None]:
    """Return one of the member's DOIs with its metadata. Raises ProblemError (404)."""
    with sql.snapshot():
        handle = own_handle(caller, name)
        declaration = declaration_for_owner(handle)
    return handle, declaration.description if declaration else None


def of_doi(request: HttpRequest, caller: Caller, name: str) -> Origin:
    """Return a DOI as it was when its form was opened."""
    handle, description = registered(caller, name)
    values, version = handle.values, _version_seen(request, handle.version)
    if version != handle.version and (earlier := handle.versions.filter(number=version).first()):
        values, description = earlier.snapshot.values, earlier.snapshot.description
    description = description or editing.BLANK
    return Origin(
        kind_of(description.work),
        handle.name,
        first_url(values),
        description,
        doi_url("portal:describe", handle.name),
        {"seen": str(version)},
        handle=handle,
        version=version,
    )


def of_draft(request: HttpRequest, caller: Caller, number: int) -> Origin:
    """Return a draft as it was when its form was opened."""
    draft = Draft.objects.filter(pk=number, member=caller.member()).first()
    if draft is None:
        raise Http404
    content, version = draft.content, _version_seen(request, draft.version)
    if version != draft.version and (earlier := draft.changes.filter(number=version).first()):
        content = earlier.content
    description = content.description or starts.blank(KINDS["other"].types[0], "")
    return Origin(
        kind_of(description.work),
        draft.name,
        content.url,
        description,
        reverse("portal:edit-draft", args=[number]),
        {"seen": str(version)},
        draft=draft,
        version=version,
    )


def of_new(
    caller: Caller, description: Description, *, kind: str = "", like: str = "", url: str = ""
) -> Origin:
    """Return the start of a new work. Its prefix is that of the DOI `like`, if the member holds it."""
    prefixes = own_prefixes(caller)
    if prefix_of(like) in prefixes:
        prefixes = [prefix_of(like)]
    doi = f"{prefixes[0]}/" if prefixes else ""
    start = (kind or kind_of(description.work).name, doi, url, description)
    token = signing.dumps(msgspec.to_builtins(start), salt=_salt(caller), compress=True)
    if len(token) > _LONGEST_START:
        message = "This record is too large for a form. Upload it as a file."
        raise ProblemError(413, "too-large", message)
    return _new(*start, token)


def of_posted_start(request: HttpRequest, caller: Caller) -> Origin:
    """Return the start that a new work's form has sent back."""
    token = request.POST.get("start", "")
    try:
        fields = signing.loads(token, salt=_salt(caller))
    except signing.BadSignature:
        message = "This form was not opened by your account. Open “Register a DOI” again."
        raise ProblemError(400, "bad-request", message) from None
    return _new(*msgspec.convert(fields, tuple[str, str, str, Description]), token)


def own_prefixes(caller: Caller) -> list[str]:
    """Return the prefixes under which the member may register."""
    return [one.prefix for one in caller.member().prefixes.all()]


def _new(kind: str, doi: str, url: str, description: Description, token: str) -> Origin:
    return Origin(KINDS[kind], doi, url, description, reverse("portal:new"), {"start": token})


def _salt(caller: Caller) -> str:
    """The start is signed because it is stored unchecked, as far as the form leaves it alone."""
    return f"portal.start.{caller.member().pk}"


def _version_seen(request: HttpRequest, current: int) -> int:
    if request.method != "POST":
        return current
    seen = request.POST.get("seen", "")
    if seen.isdecimal() and len(seen) <= _LONGEST_VERSION_NUMBER:
        return int(seen)
    return _NO_VERSION
