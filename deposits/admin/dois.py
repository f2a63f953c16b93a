"""DOIs, transfers and linking jobs in the admin. Only the writer changes a DOI."""

from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.safestring import mark_safe

from deposits.mail import duplicates
from deposits.models import Transfer
from metadata.history import outline
from metadata.models import Backlog, Declaration, HiddenDeclaration
from metadata.writer import aliases
from ra.handles.models import Handle, HandleQuerySet
from ra.handles.values import STAFF_ALIAS_INDEX
from ra.members.models import Account
from ra.staff.base import ReadOnly, Tool, log_action, staff_of
from ra.web.forms import Form
from schemas import names

_LISTED_VERSIONS = 30
_LISTED_WORKS = 20


class AliasForm(Form):
    """The DOI to which an alias will lead."""

    target = forms.CharField(label="The DOI that stays")

    def clean_target(self) -> Handle:
        target = Handle.objects.named(names.as_typed(self.cleaned_data["target"]))
        if target is None:
            raise ValidationError("This DOI is not registered here; check the name.")
        return target


def _alias(staff: Account, handle: Handle, target: Handle | None = None) -> str:
    aliases.set_alias(handle, target, staff)
    if target:
        duplicates.tell_owners(target, handle, is_alias=True)
    return f"Made it an alias of {target}." if target else "Removed the alias."


def _with_dois(route: str, dois: list[str]) -> str:
    """Return the address of a page, with these DOIs filled into its form."""
    query = urlencode({"dois": "\n".join(dois)})
    return f"{reverse(route)}?{query}"


@admin.register(Handle)
class HandleAdmin(ReadOnly):
    """Every DOI, with its values and history, and tools for aliases and transfers."""

    list_display = ["name", "owner", "url", "changed_at"]
    list_select_related = ["owner"]
    search_fields = ["key"]
    search_help_text = "A DOI, or its start"
    fields = [
        "name",
        "owner",
        "registrant",
        "allocated_at",
        "last_timestamp",
        "withdrawal",
        "hidden_metadata",
        "handle_values",
        "history",
    ]
    readonly_fields = ["last_timestamp", "hidden_metadata", "handle_values", "history"]
    actions = ["transfer"]
    tools = [
        Tool(
            "alias",
            "Make it an alias",
            "{0} will resolve to the other DOI, and queries will find only that one. "
            "It keeps its history, and this can be undone.",
            _alias,
            AliasForm,
        ),
        Tool(
            "unalias",
            "Remove the alias",
            "{0} will resolve to its own URL again.",
            _alias,
            offered=lambda handle: any(value.index == STAFF_ALIAS_INDEX for value in handle.values),
        ),
    ]

    def get_search_results(
        self, request: HttpRequest, queryset: Any, search_term: str
    ) -> tuple[HandleQuerySet, bool]:
        if search_term:
            queryset = queryset.starting_with(names.as_typed(search_term))
        return queryset, False

    def locked(self, pk: int) -> Handle:
        """Return the DOI without locking it, as the writer locks in its own order."""
        return Handle.objects.get(pk=pk)

    def links(self, request: HttpRequest, row: Handle) -> list[tuple[str, str]]:
        links = super().links(request, row)
        if self.has_manage_permission(request):
            links.append(("Transfer…", _with_dois("admin:transfer", [row.name])))
            links.append(("Lower the timestamp…", _with_dois("admin:timestamps", [row.name])))
        return links

    @admin.action(description="Transfer the selected DOIs…", permissions=["manage"])
    def transfer(self, request: HttpRequest, handles: QuerySet[Handle]) -> HttpResponse | None:
        """Open the transfer page with the selected DOIs, if they fit on one page."""
        chosen = list(handles.values_list("name", flat=True)[: self.list_per_page + 1])
        if len(chosen) > self.list_per_page:
            self.message_user(
                request, "For more than a page, give a prefix or paste the DOIs here.", "warning"
            )
            return redirect("admin:transfer")
        return redirect(_with_dois("admin:transfer", chosen))

    @admin.display(description="timestamp")
    def last_timestamp(self, handle: Handle) -> str:
        return str(handle.timestamp)

    def hidden_metadata(self, handle: Handle) -> str:
        hidden = HiddenDeclaration.objects.filter(id=handle.pk).first()
        if hidden is None:
            return "None"
        return render_to_string("admin/facts.html", {"facts": outline.by_label(hidden.description)})

    def handle_values(self, handle: Handle) -> str:
        # The admin turns line breaks into <br>.
        table = render_to_string("handles/value_table.html", {"values": handle.values})
        return mark_safe(" ".join(table.split("\n")))

    @admin.display(description="latest versions")
    def history(self, handle: Handle) -> str:
        versions = handle.versions.defer("packed").select_related("account").order_by("-number")
        return render_to_string("admin/versions.html", {"versions": versions[:_LISTED_VERSIONS]})


def _resume(staff: Account, job: Transfer | Backlog) -> str:
    job.set_aside_at = None
    job.attempts = 0
    job.last_error = ""
    job.save(update_fields=["set_aside_at", "attempts", "last_error"])
    return "Queued it again."


class JobAdmin(ReadOnly):
    """Background work that is set aside when it keeps failing, until staff run it again."""

    list_filter = [("set_aside_at", admin.EmptyFieldListFilter)]
    actions = ["resume"]
    tools = [
        Tool(
            "resume",
            "Run it again",
            "It goes on where it stopped.",
            _resume,
            offered=lambda job: job.set_aside_at,
        )
    ]

    @admin.action(description="Run the selected again, if set aside", permissions=["manage"])
    @transaction.atomic
    def resume(self, request: HttpRequest, jobs: QuerySet[Any]) -> None:
        staff = staff_of(request)
        chosen = list(jobs.exclude(set_aside_at=None))
        for job in chosen:
            log_action(staff, job, _resume(staff, job))
        self.message_user(request, f"Queued again: {len(chosen):,}.")


@admin.register(Backlog)
class LinkingJobAdmin(JobAdmin):
    """The groups of works whose references wait to be matched."""

    list_display = ["__str__", "set_aside_at", "last_error"]
    fields = ["at", "first_dois", "set_aside_at", "last_error"]
    readonly_fields = ["first_dois"]

    @admin.display(description="first DOIs")
    def first_dois(self, job: Backlog) -> str:
        works = Declaration.objects.filter(pk__in=[*job.citing, *job.refiled][:_LISTED_WORKS])
        return "\n".join(works.order_by("pk").values_list("name", flat=True))


@admin.register(Transfer)
class TransferAdmin(JobAdmin):
    """The transfers that staff have ordered, with their progress."""

    list_display = [
        "__str__",
        "giver",
        "moved",
        "created_at",
        "finished_at",
        "set_aside_at",
        "account",
    ]
    list_select_related = ["giver", "recipient", "account"]
    fields = [
        "giver",
        "recipient",
        "prefix",
        "keys",
        "moved",
        "account",
        "created_at",
        "finished_at",
        "set_aside_at",
        "last_error",
    ]
