"""Batches and mail in the admin."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string
from django.urls import URLPattern, path, reverse

from deposits.downloads import log_of, original_of
from deposits.intake import storing
from deposits.mail import outbox
from deposits.models import Batch, Mail
from deposits.worker import progress, queueing
from ra.members.authentication import Caller
from ra.members.models import Account, Member, Role
from ra.staff.base import ReadOnly, Tool, log_action, staff_of
from ra.web.forms import Form

_LISTED_FAULTS = 10
# A number of this many digits always fits PostgreSQL's bigint.
_MAX_ID_DIGITS = 18
_DOWNLOADS = {"original": original_of, "log": log_of}
_ORDER_WARNING = (
    "Its full records do not replace newer ones: they fail, and its log says so. URL lists and "
    "resource-only files are applied over whatever has come since."
)


@dataclass(frozen=True, kw_only=True)
class _StaffCaller(Caller):
    """A staff account that deposits for a member, with the rights that the member has today."""

    on_behalf_of: Member

    def member(self) -> Member:
        return self.on_behalf_of

    def require(self, role: Role) -> None:
        """Allow it: staff act by their permissions in the admin, and not by a role."""


class AddressForm(Form):
    """The address to which a log is sent again."""

    to = forms.EmailField(
        label="To", required=False, help_text="Leave it empty for the batch's own address."
    )


def _resume(staff: Account, batch: Batch) -> str:
    batch.state = Batch.State.QUEUED
    batch.attempts = 0
    batch.finished_at = None
    batch.cancelled = False
    batch.save(update_fields=["state", "attempts", "finished_at", "cancelled"])
    transaction.on_commit(lambda: queueing.queue(batch))
    return "Queued it again."


def _cancel(staff: Account, batch: Batch) -> str:
    progress.cancel(batch)
    if batch.is_waiting:
        return "Cancelled it. A worker is at it, and stops before it applies any more."
    return "Cancelled it."


def _run_again(staff: Account, batch: Batch) -> str:
    caller = _StaffCaller(staff, batch.only_prefix, on_behalf_of=batch.member)
    again = storing.accept_again(caller, batch)
    return f"Queued it again, as submission {again.pk}."


def _send_log(staff: Account, batch: Batch, to: str) -> str:
    recipient = to or batch.email or batch.member.email
    outbox.enqueue_log(batch, recipient)
    return f"Posted the log to {recipient}."


def _retry(staff: Account, mail: Mail) -> str:
    outbox.send_again(Mail.objects.filter(pk=mail.pk))
    return "Queued the mail again."


def _give_up(staff: Account, mail: Mail) -> str:
    mail.state = Mail.State.ABANDONED
    mail.save(update_fields=["state"])
    return "Gave up on the mail."


def _is_real_deposit(batch: Batch) -> bool:
    return batch.kind == Batch.Kind.DEPOSIT and not batch.dry_run


def _may_run_again(batch: Batch) -> bool:
    finished = batch.state in (Batch.State.COMPLETED, Batch.State.REFUSED)
    return finished and _is_real_deposit(batch) and batch.validation != Batch.REFUSED_AT_INTAKE


class FailuresFilter(admin.SimpleListFilter):
    """Narrows the list to deposits, dry runs apart, in which something failed."""

    title = parameter_name = "outcome"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("failures", "With failures")]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Batch]) -> QuerySet[Batch]:
        if not self.value():
            return queryset
        return queryset.filter(failures__gt=0, kind=Batch.Kind.DEPOSIT, dry_run=False)


@admin.register(Batch)
class BatchAdmin(ReadOnly):
    """Every member's batches, with tools to cancel one, run it again or mail its log."""

    list_display = ["id", "__str__", "member", "outcome", "received_at"]
    list_display_links = ["id", "__str__"]
    list_select_related = ["member"]
    list_filter = [FailuresFilter, "state", "kind", "cancelled"]
    search_fields = ["sender_id"]
    search_help_text = "A submission's number, or a whole batch id or file name"
    fields = [
        "id",
        "sender_id",
        "file_name",
        "member",
        "account",
        "outcome",
        "first_faults",
        "received_at",
        "finished_at",
        "attempts",
        "format",
        "validation",
        "size",
        "sha256",
        "signed_by",
        "email",
    ]
    readonly_fields = ["outcome", "first_faults"]
    tools = [
        Tool(
            "cancel",
            "Cancel it",
            "{0} stops, and the batches behind it go on. Records that have an outcome stand. "
            "Its sender gets a log that says so, and you can run it again later.",
            _cancel,
            offered=lambda batch: batch.is_waiting and not batch.cancelled,
        ),
        Tool(
            "resume",
            "Run it again",
            f"{{0}} goes on from its first record with no outcome, and a new log is mailed. {_ORDER_WARNING}",
            _resume,
            offered=lambda batch: batch.state == Batch.State.SET_ASIDE,
        ),
        Tool(
            "again",
            "Run it again",
            f"{{0}} is deposited again for its member, as a new submission with its own log. {_ORDER_WARNING}",
            _run_again,
            offered=_may_run_again,
        ),
        Tool(
            "mail",
            "Send the log again",
            "The log of {0} is mailed once more.",
            _send_log,
            AddressForm,
            lambda batch: not batch.is_waiting and not batch.dry_run,
        ),
    ]

    def get_search_results(
        self, request: HttpRequest, queryset: Any, search_term: str
    ) -> tuple[QuerySet[Batch], bool]:
        text = search_term.strip()
        wanted = Q(sender_id=text) | Q(file_name=text)
        if text.isdecimal() and len(text) <= _MAX_ID_DIGITS:
            wanted |= Q(pk=int(text))
        if text:
            queryset = queryset.filter(wanted)
        return queryset, False

    def links(self, request: HttpRequest, row: Batch) -> list[tuple[str, str]]:
        links = [*super().links(request, row), ("Original", "../download/original")]
        if row.kind == Batch.Kind.DEPOSIT:
            links.append(("Log", "../download/log"))
        set_timestamps = _is_real_deposit(row) and not row.is_ordered and row.done > row.failures
        if set_timestamps and staff_of(request).has_perm("handles.change_handle"):
            links.append(("Lower its timestamps…", f"{reverse('admin:timestamps')}?batch={row.pk}"))
        return links

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self._download)
        return [path("<int:pk>/download/<slug:what>", view), *super().get_urls()]

    def _download(self, request: HttpRequest, pk: int, what: str) -> HttpResponseBase:
        if not self.has_view_permission(request):
            raise PermissionDenied
        if what not in _DOWNLOADS:
            raise Http404
        batch = get_object_or_404(Batch, pk=pk)
        log_action(staff_of(request), batch, f"Downloaded the {what}.")
        return _DOWNLOADS[what](batch)

    def outcome(self, batch: Batch) -> str:
        summary, _ = batch.verdict
        return summary

    def first_faults(self, batch: Batch) -> str:
        faults = batch.diagnostics.filter(status="Failure").order_by("position")[:_LISTED_FAULTS]
        return render_to_string("admin/faults.html", {"faults": faults})


@admin.register(Mail)
class MailAdmin(ReadOnly):
    """The outbox. Bodies are not shown, as some hold a link that sets a password."""

    list_display = ["subject", "recipient", "state", "attempts", "created_at", "last_error"]
    list_filter = ["state", "misconfigured"]
    actions = ["send_again"]
    search_fields = ["recipient"]
    fields = [
        "subject",
        "recipient",
        "batch",
        "state",
        "attempts",
        "last_error",
        "created_at",
        "due_at",
        "sent_at",
    ]
    tools = [
        Tool("retry", "Send it again", "It goes to {0.recipient} now.", _retry),
        Tool(
            "give-up",
            "Give up",
            "It will not be sent, and no longer counts as undelivered.",
            _give_up,
            offered=lambda mail: mail.state in (Mail.State.WAITING, Mail.State.REFUSED),
        ),
    ]

    @admin.action(description="Send the selected undelivered mail again", permissions=["manage"])
    @transaction.atomic
    def send_again(self, request: HttpRequest, mails: QuerySet[Mail]) -> None:
        undelivered = mails.filter(state__in=(Mail.State.WAITING, Mail.State.REFUSED))
        for mail in undelivered.only("subject").iterator():
            log_action(staff_of(request), mail, "Queued the mail again.")
        self.message_user(request, f"Mail queued again: {outbox.send_again(undelivered):,}.")
