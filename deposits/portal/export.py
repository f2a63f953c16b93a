"""The page from which a member downloads its records as deposit files, one zip at a time."""

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from deposits.export.responses import cursor_in, zip_response
from deposits.export.selection import MAX_DOIS, select
from deposits.portal.access import for_members
from ra.members.authentication import Caller
from ra.web.api import ProblemError


@for_members
@require_safe
def export(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Show which DOIs one part holds, with links to its zip and to the next part."""
    context = {"selection": select(caller, cursor_in(request) or 0), "most": MAX_DOIS}
    return render(request, "portal/export.html", context)


@for_members
@require_safe
def export_zip(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Send the part that the page offered. `next` is where the page said that the next one starts."""
    selection = select(caller, cursor_in(request) or 0)
    promised = cursor_in(request, "next")
    if selection.next is not None and (promised is None or selection.next < promised):
        message = (
            "Your records have grown since you opened the page, and this part would leave some "
            "out. Go back, reload the page, and download the part again."
        )
        raise ProblemError(409, "export-changed", message)
    return zip_response(caller.member(), selection)
