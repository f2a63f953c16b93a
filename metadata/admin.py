"""The dictionary's added terms in the admin."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from metadata.models import AddedTerm
from schemas.dictionary import shipped


@admin.register(AddedTerm)
class AddedTermAdmin(admin.ModelAdmin[AddedTerm]):
    """Stored declarations depend on a term's name and place, so those never change."""

    list_display = ["name", "value_list", "parent", "declared_as", "definition"]
    list_filter = ["value_list"]
    search_fields = ["name"]

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        if db_field.name == "value_list":
            names = [name for name, value_list in shipped().lists.items() if value_list.open]
            kwargs["widget"] = forms.Select(choices=[(name, name) for name in names])
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def get_readonly_fields(self, request: HttpRequest, obj: AddedTerm | None = None) -> list[str]:
        return ["value_list", "name", "parent", "declared_as"] if obj else []

    def has_delete_permission(self, request: HttpRequest, obj: AddedTerm | None = None) -> bool:
        return False
