"""The first page, and the list of DOIs whose last deposit failed."""

from django.contrib import messages
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from deposits.models import Batch, Failure
from deposits.portal.access import for_members
from deposits.portal.paging import page_of
from metadata import usage
from ra.members.authentication import Caller

_ROWS_ON_HOME = 10


@for_members
def home(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Show the member's prefixes, its latest failures and its latest deposits."""
    member = caller.member()
    context = {
        "owned": usage.owned_by(member),
        "prefixes": member.prefixes.all(),
        "failures": page_of(request, Failure.objects.filter(member=member), size=_ROWS_ON_HOME),
        "batches": page_of(
            request, member.batches.filter(kind=Batch.Kind.DEPOSIT), size=_ROWS_ON_HOME
        ),
    }
    return render(request, "portal/home.html", context)


@for_members
def failures(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """List the DOIs whose last deposit failed."""
    page = page_of(request, Failure.objects.filter(member=caller.member()))
    return render(request, "portal/failures.html", {"failures": page})


@for_members
@require_POST
def dismiss(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """Remove a DOI from the failures, such as a misspelt one that will not be sent again."""
    failure = get_object_or_404(Failure, member=caller.member(), pk=number)
    failure.delete()
    messages.success(
        request, f"{failure.doi} is off the list. Its batch's log still shows the fault."
    )
    return redirect("portal:home")
