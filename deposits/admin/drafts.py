"""Drafts in the admin. Staff can read one and delete it, but not change it."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.template.loader import render_to_string

from metadata.drafts import operations
from metadata.drafts.models import Draft
from metadata.writer import Actor, RuleError
from ra.db.storable import storable
from ra.staff.base import ReadOnly, staff_of
from schemas import names


@admin.register(Draft)
class DraftAdmin(ReadOnly):
    """Every member's drafts. Django's own delete page asks first, and logs the deletion."""

    list_display = ["name", "member", "title", "updated_at"]
    list_select_related = ["member"]
    search_fields = ["key"]
    search_help_text = "A draft's name, or its start"
    fields = ["name", "member", "account", "created_at", "updated_at", "contents"]
    readonly_fields = ["contents"]
    actions = None

    def get_queryset(self, request: HttpRequest) -> QuerySet[Draft]:
        return Draft.objects.defer("packed").order_by("-id")

    def get_search_results(
        self, request: HttpRequest, queryset: Any, search_term: str
    ) -> tuple[QuerySet[Draft], bool]:
        start = names.key_of(storable(names.as_typed(search_term)))
        return queryset.filter(key__startswith=start), False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return staff_of(request).has_perm("metadata.delete_draft")

    def delete_model(self, request: HttpRequest, obj: Draft) -> None:
        try:
            operations.delete(Actor(None, staff_of(request).pk, "admin"), obj.name)
        except RuleError:
            raise Http404 from None  # It has been deleted or registered meanwhile.

    def contents(self, draft: Draft) -> str:
        return render_to_string("admin/facts.html", {"facts": draft.content.facts()})
