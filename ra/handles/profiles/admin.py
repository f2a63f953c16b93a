"""Profiles and services in the admin."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from ra.handles.profiles import own_schemas, rules
from ra.handles.profiles.models import (
    BASE,
    KERNEL_SERVICE,
    Profile,
    ProfileSchema,
    Service,
    ServiceInstance,
)
from ra.staff.base import TICK_BOXES
from schemas.kernel.profile_schemas import MAX_SCHEMA_BYTES, SchemaError


class ProfileForm(forms.ModelForm[Profile]):
    """Edits a profile, with its own schema. It refuses parents that would make a cycle."""

    required_elements = forms.MultipleChoiceField(
        choices=[(name, name) for name in rules.REQUIRABLE],
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text="Each later deposit of one of its DOIs must have these in its kernel.",
    )

    schema_file = forms.FileField(
        label="Upload a schema",
        required=False,
        help_text="One XSD file with a namespace of its own. A later one must keep the namespace.",
    )

    def clean_schema_file(self) -> bytes | None:
        upload = self.cleaned_data["schema_file"]
        if upload is None:
            return None
        content: bytes = upload.read(MAX_SCHEMA_BYTES + 1)
        try:
            own_schemas.check_upload(self.instance, content)
        except SchemaError as error:
            raise forms.ValidationError(str(error)) from None
        return content

    def clean_services(self) -> list[Service]:
        """Return the chosen services, with the built-in ones that the profile always has."""
        built_in = [KERNEL_SERVICE] if self.instance.pk == BASE else []
        built_in += ProfileSchema.objects.filter(pk=self.instance.pk).values_list(
            "service", flat=True
        )
        return [*self.cleaned_data["services"], *Service.objects.filter(pk__in=built_in)]

    def clean(self) -> None:
        super().clean()
        has_schema = self.files or ProfileSchema.objects.filter(pk=self.instance.pk).exists()
        if self.cleaned_data.get("requires_own_element") and not has_schema:
            self.add_error("requires_own_element", "Upload the profile's schema too.")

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
    formfield_overrides = TICK_BOXES
    fieldsets = [
        (None, {"fields": ["name", "description", "parents", "services"]}),
        ("Rules", {"fields": ["restricted", "members", "required_elements"]}),
        ("Its own metadata", {"fields": ["own_schema", "schema_file", "requires_own_element"]}),
    ]
    readonly_fields = ["own_schema"]

    @admin.display(description="Schema")
    def own_schema(self, profile: Profile) -> str:
        schema = ProfileSchema.objects.filter(pk=profile.pk).defer("xsd").first()
        if schema is None:
            return "None"
        address = reverse("profile-schema", args=[profile.pk])
        return format_html('<a href="{}">{}</a>', address, schema.namespace)

    def get_fieldsets(self, request: HttpRequest, obj: Profile | None = None) -> Any:
        if obj is None or self.has_change_permission(request, obj):
            return self.fieldsets
        # A page that only shows the profile has no upload.
        return [*self.fieldsets[:2], (None, {"fields": ["own_schema", "requires_own_element"]})]

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        if content := form.cleaned_data["schema_file"]:
            own_schemas.install(form.instance, content)


class InstanceInline(admin.StackedInline[ServiceInstance, Service]):
    """Edits a service's providers on the service's page."""

    model = ServiceInstance
    extra = 1

    def get_queryset(self, request: HttpRequest) -> QuerySet[ServiceInstance]:
        """Leave out the built-in instance, whose address is one of the site's own routes."""
        return super().get_queryset(request).exclude(provider="")


@admin.register(Service)
class ServiceAdmin(Permanent):
    """Edits services."""

    inlines = [InstanceInline]
