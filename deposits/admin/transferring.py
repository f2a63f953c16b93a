"""The page that transfers a prefix or chosen DOIs, after a preview."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from deposits.admin.fields import Dois
from deposits.worker import transfers
from ra.handles.models import Handle, HandleQuerySet
from ra.members.models import Account, Member, Prefix
from ra.staff.base import change_url, log_action, render_admin_page, require_permission, staff_of
from ra.web.forms import Form, fingerprint, is_confirmed, posted_data

_PREVIEW_ROWS = 20
_EXPLANATION = (
    "Names, URLs, history and the original registrant stay. The old owner loses the right to "
    "update the DOIs. Both members are told by mail."
)


class TransferForm(Form):
    """A prefix or some DOIs, and their recipient. Once it is valid, `giver` is set."""

    prefix = forms.CharField(label="A whole prefix", required=False)  # type: ignore[assignment]
    dois = Dois(label="Or chosen DOIs")
    recipient = forms.ModelChoiceField(Member.objects.all(), label="To the member")

    def clean_prefix(self) -> Prefix | None:
        text = self.cleaned_data["prefix"]
        prefix = Prefix.objects.exclude(member=None).filter(prefix=text).first()
        if text and prefix is None:
            raise ValidationError("No member holds this prefix; check it.")
        return prefix

    def clean(self) -> None:
        if self.errors:
            return
        given = self.cleaned_data
        if bool(given["prefix"]) == bool(given["dois"]):
            raise ValidationError("Give either a prefix or some DOIs.")
        if given["prefix"]:
            givers = [given["prefix"].member]
        else:
            moving = self.handles().exclude(owner=given["recipient"])
            givers = list(Member.objects.filter(pk__in=moving.values("owner")))
        if givers in ([], [given["recipient"]]):
            raise ValidationError(f"{given['recipient']} has these already; choose another member.")
        if len(givers) > 1:
            raise ValidationError(
                f"These belong to {' and '.join(map(str, givers))}; transfer one member's at a time."
            )
        self.giver: Member = givers[0]

    def handles(self) -> HandleQuerySet:
        """Return the DOIs that the form names, whoever owns them."""
        if prefix := self.cleaned_data["prefix"]:
            return Handle.objects.under(prefix.prefix)
        return Handle.objects.filter(key__in=self.cleaned_data["dois"])


def transfer(request: HttpRequest) -> HttpResponse:
    """Preview a transfer, and order it once it is confirmed."""
    require_permission(request, "handles.change_handle")
    form = TransferForm(posted_data(request), initial=request.GET.dict())
    context = {}
    if form.is_valid():
        try:
            if is_confirmed(request, form):
                return _order(request, staff_of(request), form)
            context = _preview(form)
        except ValidationError as error:
            form.add_error(None, error)
    return render_admin_page(
        request,
        "tool",
        "Transfer DOIs",
        form=form,
        explanation=_EXPLANATION,
        button="Preview",
        **context,
    )


def _preview(form: TransferForm) -> dict[str, Any]:
    prefix, recipient = form.cleaned_data["prefix"], form.cleaned_data["recipient"]
    counts = dict(form.handles().values_list("owner_id").annotate(Count("pk")))
    moving = counts.pop(form.giver.pk, 0)
    what = "1 DOI" if moving == 1 else f"{moving:,} DOIs"
    if prefix:
        what = f"The prefix {prefix} and {what}"
    facts = [f"{what} will go from {form.giver} to {recipient}."]
    facts += [
        f"{counts[other.pk]:,} will stay with {other}."
        for other in Member.objects.filter(pk__in=counts)
    ]
    sample = form.handles().filter(owner=form.giver).order_by("key").values_list("name", "url")
    return {
        "facts": facts,
        "columns": ("DOI", "URL"),
        "sample": sample[:_PREVIEW_ROWS],
        "confirm": "Transfer",
        "fingerprint": fingerprint(form),
    }


def _order(request: HttpRequest, account: Account, form: TransferForm) -> HttpResponse:
    """Order the transfer and run one step, so that a small one is done when the page opens."""
    given = form.cleaned_data
    with transaction.atomic():
        if given["prefix"]:
            order = transfers.order_prefix(given["prefix"], given["recipient"], account)
        else:
            order = transfers.order_dois(given["dois"], form.giver, given["recipient"], account)
        log_action(account, order, f"Ordered the transfer, from {form.giver}.")
    transfers.step(patience=0)
    order.refresh_from_db()
    if order.finished_at:
        messages.success(request, f"Transferred to {order.recipient}. DOIs moved: {order.moved:,}.")
    else:
        messages.success(request, "The transfer is under way. Reload this page to follow it.")
    return redirect(change_url(order))
