"""What link checks have found for a member's DOIs."""

from datetime import timedelta
from itertools import chain

from django.conf import settings
from django.contrib import messages
from django.db.models import Count, F, Value
from django.db.models.functions import Greatest
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.utils import timezone
from django.views.decorators.http import require_POST

from deposits.link_checks.results import DAYS_UNTIL_BROKEN
from deposits.models import LinkCheck
from deposits.models.link_checks import LinkCheckQuerySet
from deposits.portal.access import for_members
from deposits.portal.paging import page_of
from ra.members.authentication import Caller
from ra.web.spreadsheets import csv_download

State = LinkCheck.State

_LEAST_BETWEEN_VISITS = timedelta(hours=1)
_COLUMNS = {
    "DOI": "handle__name",
    "URL": "url",
    "State": "state",
    "Reason": "reason",
    "Failing since": "failing_since__date",
    "Checked": "checked_at__date",
}


@for_members
def links(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """List the links in one state, which is "broken" by default, or download them as CSV."""
    asked = request.GET.get("state")
    state = State(asked) if asked in State.values else State.BROKEN
    checks = _checks_of(caller)
    chosen = checks.filter(state=state)
    if "csv" in request.GET:
        rows = chosen.order_by("pk").values_list(*_COLUMNS.values()).iterator()
        return csv_download(f"links-{state}.csv", chain([list(_COLUMNS)], rows))
    counts = dict(checks.values_list("state").annotate(Count("pk")))
    context = {
        "is_on": settings.RA_LINK_CHECKS,
        "state": state,
        "counts": [(one, counts.get(one, 0)) for one in State],
        "has_checks": bool(counts),
        "days": DAYS_UNTIL_BROKEN,
        "page": page_of(request, chosen.annotate(doi=F("handle__name")), "handle_id"),
    }
    return render(request, "portal/reports/links.html", context)


@for_members
@require_POST
def check_again(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Bring forward the next visit of each broken link, to an hour after its last at the earliest."""
    broken = _checks_of(caller).filter(state=State.BROKEN)
    soonest = Greatest(F("checked_at") + _LEAST_BETWEEN_VISITS, Value(timezone.now()))
    count = broken.update(due_at=soonest)
    messages.success(request, f"{count:,} link{pluralize(count)} will be checked again soon.")
    return redirect("portal:links")


def _checks_of(caller: Caller) -> LinkCheckQuerySet:
    return LinkCheck.objects.current().filter(handle__owner=caller.member())
