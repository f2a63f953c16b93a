"""Opens the form on a new work, a registered DOI or a draft."""

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect

from deposits.portal.access import for_depositors
from deposits.portal.registering import origins
from deposits.portal.registering.form_page import FormPage
from deposits.portal.registering.origins import Origin
from metadata.editing import starts
from metadata.editing.form.kinds import KINDS, OFFERED, kind_of
from ra.members.authentication import Caller
from ra.web.api import ProblemError
from schemas.model.description import Description


@for_depositors
def new(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Show or take the form for a new work.

    The query names its `kind`, or a DOI that it is `in`, comes `after`, or is a `copy` of.
    """
    if request.method == "POST":
        origin = origins.of_posted_start(request, caller)
    elif request.GET.keys() & {"in", "after", "copy"}:
        origin = _start_from_doi(request, caller)
    else:
        kind = OFFERED.get(request.GET.get("kind", "article"))
        if kind is None:
            return redirect("portal:register")
        origin = origins.of_new(caller, starts.blank(kind.types[0], caller.member().name))
    return FormPage(request, caller, origin, request.POST.dict()).response()


@for_depositors
def describe(request: HttpRequest, caller: Caller, name: str) -> HttpResponseBase:
    """Show the form for one of the member's DOIs, or save what was changed in it."""
    origin = origins.of_doi(request, caller, name)
    return FormPage(request, caller, origin, request.POST.dict()).response()


@for_depositors
def edit_draft(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """Show or take the form for a draft. With `preview` in the query, go on to its preview."""
    origin = origins.of_draft(request, caller, number)
    data = request.POST.dict()
    if not data and "preview" in request.GET:
        data = {"action": "preview"}
    return FormPage(request, caller, origin, data).response()


def _start_from_doi(request: HttpRequest, caller: Caller) -> Origin:
    asked = next(name for name in ("in", "after", "copy") if name in request.GET)
    handle, other = origins.registered(caller, request.GET[asked])
    if other is None or kind_of(other.work).name == "name":
        raise ProblemError(409, "no-metadata", f"{handle.name} describes no work to start from.")
    if asked == "in":
        start = _part_of(handle.name, other, request.GET.get("kind", ""))
    elif asked == "after":
        start = starts.sibling_of(other)
    else:
        start = starts.copy_of(other)
    return origins.of_new(caller, start, like=handle.name)


def _part_of(doi: str, whole: Description, kind: str) -> Description:
    possible = kind_of(whole.work).parts
    if not possible:
        message = f"{doi} is no journal, issue, book or proceedings, so nothing can be added to it."
        raise ProblemError(409, "bad-request", message)
    return starts.part_of(doi, whole, KINDS[kind if kind in possible else possible[0]].types[0])
