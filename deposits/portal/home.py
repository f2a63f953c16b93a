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

_SHOWN = 10


@for_members
def home(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    member = caller.member()
    context = {
        "owned": usage.owned_by(member),
        "prefixes": member.prefixes.all(),
        "failures": page_of(request, Failure.objects.filter(member=member), size=_SHOWN),
        "batches": page_of(request, member.batches.filter(kind=Batch.Kind.DEPOSIT), size=_SHOWN),
    }
    return render(request, "portal/home.html", context)


@for_members
def failures(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    page = page_of(request, Failure.objects.filter(member=caller.member()))
    return render(request, "portal/failures.html", {"failures": page})


@for_members
@require_POST
def dismiss(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """For a name that will never be deposited again, such as a misspelt one."""
    failure = get_object_or_404(Failure, member=caller.member(), pk=number)
    failure.delete()
    messages.success(
        request, f"{failure.doi} is off the list. Its batch's log still shows the fault."
    )
    return redirect("portal:home")
