"""A member's DOIs: the list, and one DOI with its versions."""

from django.contrib import messages
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from deposits.models import Failure
from deposits.portal import access
from deposits.portal.access import for_members, own_handle
from deposits.portal.paging import ROWS, Page, cursor_of, page_of
from metadata.history import comparison
from metadata.models import Declaration, Version
from metadata.search.query import Search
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


class WithdrawalForm(Form):
    reason = Text(max_length=1_000, help_text="Readers will see this in place of the work.")


@for_members
def dois(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    member, asked = caller.member(), request.GET.get("q", "").strip()
    owned = Handle.objects.filter(owner=member).only("name", "url", "changed_at", "withdrawal")
    if (start := _start_of_name(member, asked)) is not None:
        page = page_of(request, owned.starting_with(start))
    elif asked:
        search = Search(terms=[f"member:{member.pk}"])
        search.add_text(asked)
        found, cursor = search.page(cursor_of(request), ROWS)
        page = Page([one.handle for one in found], cursor)
    else:
        page = page_of(request, owned)
    cards = dict(
        Declaration.objects.filter(id__in=[h.pk for h in page.rows]).values_list("id", "card")
    )
    context = {"page": page, "rows": [(handle, cards.get(handle.pk)) for handle in page.rows]}
    return render(request, "portal/dois.html", context)


@for_members
def doi(request: HttpRequest, caller: Caller, name: str) -> HttpResponseBase:
    handle = own_handle(caller, name)
    public = tuple(value for value in handle.values if value.is_public)
    inherited = prefixes.inherited(handle.prefix).locations
    versions = handle.versions.defer("packed").select_related("account")
    context = {
        "handle": handle,
        "card": Declaration.objects.filter(id=handle.pk).values_list("card", flat=True).first(),
        "failure": Failure.objects.filter(member=caller.member(), key=handle.key).first(),
        "alias": alias_of(public),
        "locations": locations.gather(handle.name, public, inherited).entries,
        "profiles": structure.profiles_of(handle),
        "resolutions": Resolutions.objects.filter(handle=handle).order_by("-month")[:12],
        "versions": page_of(request, versions, "-number", 20),
    }
    return render(request, "portal/doi.html", context)


@for_members
def version(request: HttpRequest, caller: Caller, number: int, name: str) -> HttpResponseBase:
    handle = own_handle(caller, name)
    found = _version(handle, number)
    earlier = handle.versions.filter(number=number - 1).first()
    owners = Member.objects.filter(pk__in=[v.snapshot.owner_id for v in (earlier, found) if v])
    context = {
        "handle": handle,
        "version": found,
        "differences": comparison.differences(
            earlier, found, dict(owners.values_list("pk", "name"))
        ),
    }
    return render(request, "portal/version.html", context)


@for_members
@require_POST
def restore(request: HttpRequest, caller: Caller, number: int, name: str) -> HttpResponseBase:
    handle = own_handle(caller, name)
    edit = edits.restoration(handle.name, number, _version(handle, number).snapshot)
    seen = request.POST.get("version", "")
    edit = edits.made_on(int(seen) if seen.isdecimal() and len(seen) < 10 else -1, edit)
    return _apply(request, caller, edit, f"Version {number} is restored, as a new version.")


@for_members
def withdraw(request: HttpRequest, caller: Caller, name: str) -> HttpResponseBase:
    handle, form = own_handle(caller, name), WithdrawalForm(posted_data(request))
    if not form.is_valid():
        return render(request, "portal/withdraw.html", {"handle": handle, "form": form})
    edit = edits.withdrawal(handle.name, form.cleaned_data["reason"])
    return _apply(request, caller, edit, "The DOI is withdrawn. Readers now see your reason.")


@for_members
@require_POST
def reinstate(request: HttpRequest, caller: Caller, name: str) -> HttpResponseBase:
    edit = edits.withdrawal(own_handle(caller, name).name, "")
    return _apply(request, caller, edit, "The DOI resolves to its URL again.")


def report(request: HttpRequest, outcome: Outcome, success: str) -> HttpResponseBase:
    """Go to the DOI's page, and say there what became of a change."""
    if outcome.status == Status.FAILURE:
        messages.error(request, outcome.message)
    else:
        messages.success(request, success if outcome.version else "Nothing needed to change.")
        for warning in outcome.warning_messages:
            messages.warning(request, warning)
    return redirect(f"/portal/dois/{names.to_path(outcome.doi)}")


def _start_of_name(member: Member, asked: str) -> str | None:
    """If that is what was typed, with or without its prefix. A plain word is taken for a word."""
    if names.looks_like_name(name := names.as_typed(asked)) or names.PREFIX.fullmatch(
        name.rstrip("/")
    ):
        return name
    starts = (
        f"{prefix}/{asked}"
        for prefix in (member.prefixes.all() if asked and not asked.isalpha() else ())
    )
    return next((start for start in starts if Handle.objects.starting_with(start).exists()), None)


def _apply(request: HttpRequest, caller: Caller, edit: Edit, success: str) -> HttpResponseBase:
    return report(request, Writer(access.author(caller)).apply_one(edit), success)


def _version(handle: Handle, number: int) -> Version:
    found = handle.versions.filter(number=number).first()
    if found is None:
        raise Http404
    return found
