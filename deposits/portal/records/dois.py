"""A member's DOIs: the list, and one DOI with its versions."""

from django.contrib import messages
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from deposits.models import Failure, LinkCheck
from deposits.portal import access
from deposits.portal.access import for_depositors, for_members, own_handle
from deposits.portal.doi_list import page as doi_list
from deposits.portal.doi_list.filters import WANTED
from deposits.portal.doi_list.rows import rows_of
from deposits.portal.paging import page_of
from metadata import hidden
from metadata.dictionary import dictionary
from metadata.editing import wholes
from metadata.formats.facts import facts_of
from metadata.history import comparison, outline
from metadata.index.facts import flags_of
from metadata.models import Version
from metadata.status import status_of
from metadata.writer import Edit, Outcome, Status, Writer, edits
from ra.handles import prefixes
from ra.handles.models import Handle, Resolutions
from ra.handles.profiles import structure
from ra.handles.resolver import locations
from ra.handles.values import alias_of
from ra.members.authentication import Caller
from ra.members.models import Member
from ra.web.forms import Form, Text, posted_data
from schemas import names
from schemas.model.description import Description

_MONTHS_OF_RESOLUTIONS = 12
_VERSIONS_ON_A_PAGE = 20
_MOST_PARTS = 100
_LONGEST_VERSION_NUMBER = 9
# Stands for a version number that was not sent or is none. No DOI is ever at this version.
_NO_VERSION = -1


class WithdrawalForm(Form):
    """Asks why a DOI is withdrawn."""

    reason = Text(max_length=1_000, help_text="Readers will see this in place of the work.")


@for_members
def dois(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """List the member's DOIs, filtered and sorted as asked, or download them as CSV."""
    return doi_list.respond(request, caller.member())


@for_members
def doi(request: HttpRequest, caller: Caller, name: str) -> HttpResponseBase:
    """Show one DOI, with its work first, then its versions, and its handle values last."""
    handle = own_handle(caller, name)
    public = tuple(value for value in handle.values if value.is_public)
    inherited = prefixes.inherited(handle.prefix).locations
    versions = handle.versions.defer("packed").select_related("account")
    months = Resolutions.objects.filter(handle=handle).order_by("-month")
    context: dict[str, object] = {
        "handle": handle,
        "failure": Failure.objects.filter(member=caller.member(), key=handle.key).first(),
        "link": LinkCheck.objects.current().filter(handle=handle).first(),
        "alias": alias_of(public),
        "locations": locations.gather(handle.name, public, inherited).entries,
        "profiles": structure.profiles_of(handle),
        "resolutions": months[:_MONTHS_OF_RESOLUTIONS],
        "versions": page_of(request, versions, "-number", _VERSIONS_ON_A_PAGE),
    }
    if declaration := hidden.declaration_for_owner(handle):
        flags = flags_of(declaration.description)
        context |= {
            "missing": [label for flag, label in WANTED.values() if flag not in flags],
            "work": facts_of(handle.name, declaration.description, dictionary()),
            "facts": outline.by_label(declaration.description),
            "is_hidden": declaration.is_hidden,
            "status": status_of(declaration),
            **_whole_and_parts(caller.member(), declaration.description),
        }
    return render(request, "portal/doi.html", context)


def _whole_and_parts(member: Member, description: Description) -> dict[str, object]:
    """Return the issue or book that a work is in, and the first of its parts, if they are ours."""
    whole, parts = wholes.whole_of(description.work), wholes.parts_of(description)
    keys = [names.key_of(part) for part in parts[:_MOST_PARTS]]
    own = member.handles.filter(key__in=[names.key_of(whole), *keys])
    ids = dict(own.values_list("key", "pk")) if whole or parts else {}
    return {
        "whole": whole if names.key_of(whole) in ids else "",
        "parts": list(rows_of([ids[key] for key in keys if key in ids])),
        "further_parts": len(parts[_MOST_PARTS:]),
    }


@for_members
def version(request: HttpRequest, caller: Caller, number: int, name: str) -> HttpResponseBase:
    """Show what one version changed."""
    handle = own_handle(caller, name)
    found = _version(handle, number)
    earlier = handle.versions.filter(number=number - 1).first()
    owner_ids = [compared.snapshot.owner_id for compared in (earlier, found) if compared]
    owners = dict(Member.objects.filter(pk__in=owner_ids).values_list("pk", "name"))
    context = {
        "handle": handle,
        "version": found,
        "differences": comparison.differences(earlier, found, owners),
    }
    return render(request, "portal/version.html", context)


@for_members
@require_POST
def restore(request: HttpRequest, caller: Caller, number: int, name: str) -> HttpResponseBase:
    """Make an old version's content a new version, unless the DOI changed after the page was shown."""
    handle = own_handle(caller, name)
    edit = edits.restoration(handle.name, number, _version(handle, number).snapshot)
    edit = edits.made_on(_version_seen(request), edit)
    return _apply(request, caller, edit, f"Version {number} is restored, as a new version.")


@for_depositors
def withdraw(request: HttpRequest, caller: Caller, name: str) -> HttpResponseBase:
    """Ask for a reason, and then withdraw the DOI."""
    handle = own_handle(caller, name)
    form = WithdrawalForm(posted_data(request))
    if not form.is_valid():
        return render(request, "portal/withdraw.html", {"handle": handle, "form": form})
    edit = edits.withdrawal(handle.name, form.cleaned_data["reason"])
    return _apply(request, caller, edit, "The DOI is withdrawn. Readers now see your reason.")


@for_members
@require_POST
def reinstate(request: HttpRequest, caller: Caller, name: str) -> HttpResponseBase:
    """Undo a withdrawal."""
    edit = edits.withdrawal(own_handle(caller, name).name, "")
    return _apply(request, caller, edit, "The DOI resolves to its URL again.")


@for_depositors
def hide(request: HttpRequest, caller: Caller, name: str) -> HttpResponseBase:
    """Ask whether to hide a DOI's metadata, and then hide it."""
    handle = own_handle(caller, name)
    if request.method != "POST":
        return render(request, "portal/hide.html", {"handle": handle})
    edit = edits.visibility(handle.name, hidden=True)
    return _apply(request, caller, edit, "The metadata is hidden. The DOI still resolves.")


@for_members
@require_POST
def publish(request: HttpRequest, caller: Caller, name: str) -> HttpResponseBase:
    """Make a DOI's hidden metadata public."""
    edit = edits.visibility(own_handle(caller, name).name, hidden=False)
    return _apply(request, caller, edit, "The metadata is public.")


def report(request: HttpRequest, outcome: Outcome, success: str) -> HttpResponseBase:
    """Go to the DOI's page, and say there what became of a change."""
    if outcome.status == Status.FAILURE:
        messages.error(request, outcome.message)
    else:
        messages.success(request, success if outcome.version else "Nothing needed to change.")
        for warning in outcome.warning_messages:
            messages.warning(request, warning)
    return redirect(f"/portal/dois/{names.to_path(outcome.doi)}")


def _version_seen(request: HttpRequest) -> int:
    """Return the DOI's version at the time when the form was shown."""
    seen = request.POST.get("version", "")
    if seen.isdecimal() and len(seen) <= _LONGEST_VERSION_NUMBER:
        return int(seen)
    return _NO_VERSION


def _apply(request: HttpRequest, caller: Caller, edit: Edit, success: str) -> HttpResponseBase:
    return report(request, Writer(access.author(caller)).apply_one(edit), success)


def _version(handle: Handle, number: int) -> Version:
    found = handle.versions.filter(number=number).first()
    if found is None:
        raise Http404
    return found
