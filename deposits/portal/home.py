"""The first page, and the list of DOIs whose last deposit failed."""

from django.contrib import messages
from django.db.models import Count, Max
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_POST

from deposits.models import Batch, Failure
from deposits.portal.access import for_members
from deposits.portal.doi_list.rows import rows_of
from deposits.portal.paging import number_in, page_of
from deposits.worker import failures as failure_list
from metadata import usage
from metadata.drafts.models import Draft
from ra.members.authentication import Caller

_ROWS_ON_HOME = 10
_DOIS_ON_HOME = 3


@for_members
def home(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Show the member's prefixes, and its latest failures, DOIs and deposits."""
    member = caller.member()
    latest = member.handles.order_by("-pk").values_list("pk", flat=True)[:_DOIS_ON_HOME]
    context = {
        "owned": usage.owned_by(member),
        "latest": list(rows_of(list(latest))),
        "drafts": Draft.objects.filter(member=member).count(),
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
    listed = Failure.objects.filter(member=caller.member())
    context = {
        "listed": listed.aggregate(count=Count("pk"), last_batch=Max("batch_id")),
        "failures": page_of(request, listed),
    }
    return render(request, "portal/failures.html", context)


@for_members
@require_POST
def dismiss_many(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Remove the selected failures, or all those up to the batch `through`.

    That is the last batch that the page knew of, so a failure that has come since stays.
    """
    listed = Failure.objects.filter(member=caller.member())
    if through := number_in(request.POST.get("through", "")):
        listed = listed.filter(batch_id__lte=through)
    else:
        listed = listed.filter(pk__in=filter(None, map(number_in, request.POST.getlist("failure"))))
    if count := failure_list.dismiss(caller.member(), listed):
        messages.success(request, f"{count:,} DOI{pluralize(count, ' is,s are')} off the list.")
    else:
        messages.info(request, "Nothing was dismissed. Select the DOIs first.")
    return redirect("portal:failures")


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
