"""The dictionary's added terms in the admin."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from metadata.models import AddedTerm
from schemas.dictionary import shipped


@admin.register(AddedTerm)
class AddedTermAdmin(admin.ModelAdmin[AddedTerm]):
    list_display = ["name", "value_list", "parent", "definition"]
    list_filter = ["value_list"]
    search_fields = ["name"]

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        if db_field.name == "value_list":
            kwargs["widget"] = forms.Select(
                choices=[(n, n) for n, one in shipped().lists.items() if one.open]
            )
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def get_readonly_fields(self, request: HttpRequest, obj: AddedTerm | None = None) -> list[str]:
        return ["value_list", "name", "parent"] if obj else []

    def has_delete_permission(self, request: HttpRequest, obj: AddedTerm | None = None) -> bool:
        return False
