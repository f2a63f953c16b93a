"""What staff set for resolution."""

from django.contrib import admin

from ra.handles.models import PrefixRecord, ValueType
from ra.handles.profiles.admin import ProfileAdmin, ServiceAdmin

__all__ = ["ProfileAdmin", "ServiceAdmin"]


@admin.register(PrefixRecord)
class PrefixRecordAdmin(admin.ModelAdmin[PrefixRecord]):
    list_display = ["__str__", "allows_zero", "changed_at"]
    list_select_related = ["prefix"]
    search_fields = ["prefix__prefix"]
    autocomplete_fields = ["prefix", "profiles"]


@admin.register(ValueType)
class ValueTypeAdmin(admin.ModelAdmin[ValueType]):
    list_display = ["name", "description"]
