"""A member's drafts: the list, and one draft, which can be deleted."""

from django.contrib import messages
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from deposits.portal import access
from deposits.portal.access import for_members
from deposits.portal.paging import page_of
from deposits.portal.registering.layout import for_editors
from metadata.drafts import operations
from metadata.drafts.models import Draft
from metadata.writer import RuleError
from ra.members.authentication import Caller

_CHANGES_ON_A_PAGE = 20


@for_members
def drafts(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """List the member's drafts, newest first."""
    own = Draft.objects.filter(member=caller.member()).defer("packed")
    return render(request, "portal/drafts.html", {"page": page_of(request, own)})


@for_members
def draft(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """Show what a draft holds, and its history."""
    found = get_object_or_404(Draft, pk=number, member=caller.member())
    changes = found.changes.defer("packed").select_related("account")
    context = {
        "draft": found,
        "facts": for_editors(found.content.facts()),
        "changes": page_of(request, changes, "-number", _CHANGES_ON_A_PAGE),
    }
    return render(request, "portal/draft.html", context)


@for_members
@require_POST
def delete(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """Delete a draft, which frees its name."""
    found = get_object_or_404(Draft.objects.defer("packed"), pk=number, member=caller.member())
    try:
        operations.delete(access.author(caller), found.name)
    except RuleError:
        raise Http404 from None  # It has been deleted or registered meanwhile.
    messages.success(request, f"The draft {found.name} is deleted, and its name is free.")
    return redirect("portal:drafts")
