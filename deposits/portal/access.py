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
from ra.members.models import Account, Role
from ra.staff import second_factor
from ra.web.api import ProblemError

View = Callable[..., HttpResponseBase]


def for_members(view: View) -> View:
    """Decorate a view that any of a member's accounts may open, and a depositor may post to.

    The view gets the Caller after the request. A ProblemError that it raises is shown as a page.
    """
    return _guard(view, to_open=Role.VIEWER, to_post=Role.DEPOSITOR)


def for_viewers(view: View) -> View:
    """Like `for_members`, for a view whose POST only reads, or changes the caller's own login."""
    return _guard(view, to_open=Role.VIEWER, to_post=Role.VIEWER)


def for_depositors(view: View) -> View:
    """Like `for_members`, for a page that is of no use to a viewer, such as a form."""
    return _guard(view, to_open=Role.DEPOSITOR, to_post=Role.DEPOSITOR)


def for_managers(view: View) -> View:
    """Like `for_members`, for a page that only a manager may open or post to."""
    return _guard(view, to_open=Role.MANAGER, to_post=Role.MANAGER)


def _guard(view: View, *, to_open: Role, to_post: Role) -> View:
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
            caller.require(to_open if request.method in ("GET", "HEAD") else to_post)
            return view(request, caller, **arguments)
        except ProblemError as error:
            context = {"message": error.message}
            return render(request, "portal/problem.html", context, status=error.status_code)

    return guarded


def own_batch(caller: Caller, number: int, *, deposit: bool | None = True) -> Batch:
    """Return the member's batch with this number, or raise Http404.

    It must be a deposit if `deposit` is True, a query file if False, and may be either if None.
    """
    batch = caller.member().batches.select_related("account").filter(pk=number).first()
    if batch is None:
        raise Http404
    is_deposit = batch.kind == Batch.Kind.DEPOSIT
    if deposit is not None and is_deposit != deposit:
        raise Http404
    return batch


def own_handle(caller: Caller, name: str) -> Handle:
    """Return the member's DOI with this name, or raise a ProblemError with 404."""
    handle = Handle.objects.filter(owner=caller.member()).named(name)
    if handle is None:
        message = (
            "This is not one of your DOIs. It is not registered, or belongs to another member."
        )
        raise ProblemError(404, "not-found", message)
    return handle


def author(caller: Caller) -> Actor:
    """Return the Actor for a change made in the portal.

    Raises ProblemError for a viewer, and if the member is suspended or requires signatures, as
    such a change has none.
    """
    member = caller.active_member()
    if member.requires_signature:
        message = (
            "Your membership requires signed batches. Upload one, or turn that off in Settings."
        )
        raise ProblemError(403, "missing-signature", message)
    return Actor(member.pk, caller.account.pk, "portal")
