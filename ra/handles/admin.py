"""The admin pages for prefix records and value types. Importing it registers the profiles' too."""

from django.contrib import admin

from ra.handles.models import PrefixRecord, ValueType
from ra.handles.profiles.admin import ProfileAdmin, ServiceAdmin

__all__ = ["ProfileAdmin", "ServiceAdmin"]
from ra.staff.base import TICK_BOXES


@admin.register(PrefixRecord)
class PrefixRecordAdmin(admin.ModelAdmin[PrefixRecord]):
    """Edits the locations, templates and profiles that all DOIs of a prefix share."""

    list_display = ["__str__", "allows_zero", "changed_at"]
    list_select_related = ["prefix"]
    search_fields = ["prefix__prefix"]
    formfield_overrides = TICK_BOXES


@admin.register(ValueType)
class ValueTypeAdmin(admin.ModelAdmin[ValueType]):
    """Edits the types of handle value that batches may use."""

    list_display = ["name", "description"]
