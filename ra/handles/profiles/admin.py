"""Profiles and services in the admin."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from ra.handles.profiles import rules
from ra.handles.profiles.models import Profile, Service, ServiceInstance


class ProfileForm(forms.ModelForm[Profile]):
    """Edits a profile, and refuses parents that would make it belong to itself."""

    required_elements = forms.MultipleChoiceField(
        choices=[(name, name) for name in rules.REQUIRABLE],
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text="Each later deposit of one of its DOIs must have these in its kernel.",
    )

    def clean_parents(self) -> Any:
        parents = self.cleaned_data["parents"]
        if self.instance.pk is not None:
            rules.check_nesting(self.instance.pk, [parent.pk for parent in parents])
        return parents


class Permanent(admin.ModelAdmin[Any]):
    """The admin of objects that have a DOI name, and so are never deleted."""

    list_display = ["name", "doi", "description"]
    search_fields = ["name"]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(Profile)
class ProfileAdmin(Permanent):
    """Edits profiles."""

    form = ProfileForm
    autocomplete_fields = ["parents", "services", "members"]


class InstanceInline(admin.TabularInline[ServiceInstance, Service]):
    """Edits a service's providers on the service's page."""

    model = ServiceInstance
    extra = 1


@admin.register(Service)
class ServiceAdmin(Permanent):
    """Edits services."""

    inlines = [InstanceInline]
