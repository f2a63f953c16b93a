"""Who may see a portal page. Each view gets the Caller, and looks only at that member's rows."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from deposits.models import Batch
from metadata.writer import Actor
from ra.handles.models import Handle
from ra.members.authentication import Caller
from ra.members.models import Account
from ra.staff import second_factor
from ra.web.api import ProblemError

View = Callable[..., HttpResponseBase]


def for_members(view: View) -> View:
    @never_cache
    @second_factor.required
    @wraps(view)
    def guarded(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        if not isinstance(request.user, Account):
            back = request.get_full_path() if request.method == "GET" else reverse("portal:home")
            return redirect_to_login(back)
        try:
            caller = Caller(request.user)
            caller.member()
            return view(request, caller, **arguments)
        except ProblemError as error:
            context = {"message": error.message}
            return render(request, "portal/problem.html", context, status=error.status_code)

    return guarded


def own_batch(caller: Caller, number: int, *, deposit: bool | None = True) -> Batch:
    """A deposit, a query file, or with None either."""
    batch = caller.member().batches.select_related("account").filter(pk=number).first()
    if batch is None or deposit not in (None, batch.kind == Batch.Kind.DEPOSIT):
        raise Http404
    return batch


def own_handle(caller: Caller, name: str) -> Handle:
    handle = Handle.objects.filter(owner=caller.member()).named(name)
    if handle is None:
        message = (
            "This is not one of your DOIs. It is not registered, or belongs to another member."
        )
        raise ProblemError(404, "not-found", message)
    return handle


def author(caller: Caller) -> Actor:
    """For a change to DOIs that comes with no signature."""
    member = caller.active_member()
    if member.requires_signature:
        message = (
            "Your membership requires signed batches. Upload one, or turn that off in Settings."
        )
        raise ProblemError(403, "missing-signature", message)
    return Actor(member.pk, caller.account.pk, "portal")
