"""Pairs of DOIs that seem to name one work."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils import timezone

from deposits.mail import duplicates
from metadata.hidden import summaries_for_owner
from metadata.models import Conflict
from metadata.writer import aliases
from ra.handles.models import Handle
from ra.members.models import Account
from ra.staff.base import ReadOnly, Tool


def _keep(staff: Account, kept: Handle, other: Handle) -> str:
    aliases.set_alias(other, kept, staff)
    duplicates.tell_owners(kept, other, is_alias=True)
    return f"Made {other} an alias of {kept}."


def _keep_both(staff: Account, conflict: Conflict) -> str:
    conflict.settled_at = timezone.now()
    conflict.save(update_fields=["settled_at"])
    duplicates.tell_owners(conflict.other, conflict.handle, is_alias=False)
    return "Kept both, as different works."


def _is_open(conflict: Conflict) -> bool:
    return conflict.settled_at is None


class StateFilter(admin.SimpleListFilter):
    """Narrows the list to open conflicts, or to settled ones."""

    title = parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("open", "Open"), ("settled", "Settled")]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Conflict]) -> QuerySet[Conflict]:
        if not self.value():
            return queryset
        return queryset.filter(settled_at__isnull=self.value() == "open")


@admin.register(Conflict)
class ConflictAdmin(ReadOnly):
    """Conflicts, with tools to make one DOI an alias of the other, or to keep both."""

    list_display = ["__str__", "found_at", "settled_at"]
    list_select_related = ["handle", "other"]
    list_filter = [StateFilter]
    fields = ["comparison", "found_at", "settled_at"]
    readonly_fields = ["comparison"]
    tools = [
        Tool(
            "keep-earlier",
            "Keep the earlier",
            "{0.handle} will become an alias of {0.other}.",
            lambda staff, conflict: _keep(staff, conflict.other, conflict.handle),
            offered=_is_open,
        ),
        Tool(
            "keep-later",
            "Keep the later",
            "{0.other} will become an alias of {0.handle}.",
            lambda staff, conflict: _keep(staff, conflict.handle, conflict.other),
            offered=_is_open,
        ),
        Tool(
            "keep-both",
            "Keep both",
            "{0} are different works, and stay as they are.",
            _keep_both,
            offered=_is_open,
        ),
    ]

    def locked(self, pk: int) -> Conflict:
        """Return the conflict without locking it.

        Aliasing locks the DOI first and the conflict after it, as a deposit does. The other order
        could deadlock.
        """
        return Conflict.objects.get(pk=pk)

    @admin.display(description="the two DOIs")
    def comparison(self, conflict: Conflict) -> str:
        """Return a table that shows the two works side by side."""
        pair = {"Earlier": conflict.other, "Later": conflict.handle}
        summaries = summaries_for_owner([handle.pk for handle in pair.values()])
        rows = [(label, handle, summaries.get(handle.pk)) for label, handle in pair.items()]
        return render_to_string("admin/conflict.html", {"rows": rows})
