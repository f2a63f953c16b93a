"""The admin's pages for prefix blocks, accounts, groups and API keys."""

from typing import Any

from django.contrib import admin
from django.contrib.auth.admin import GroupAdmin, UserAdmin
from django.contrib.auth.models import Group
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.db.models.expressions import RawSQL
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils import timezone
from django_otp import user_has_device
from django_otp.plugins.otp_totp.models import TOTPDevice

from ra.members.models import Account, ApiKey, PrefixBlock, Role
from ra.staff.base import TICK_BOXES, Tool, WithTools, staff_of

_COUNT_HELD_PREFIXES = r"""
    SELECT count(*) FROM members_prefix WHERE member_id IS NOT NULL
      AND substring(prefix FROM '^10\.([1-9]\d*)$')::numeric BETWEEN first AND last
"""


@admin.register(PrefixBlock)
class PrefixBlockAdmin(admin.ModelAdmin[PrefixBlock]):
    """The ranges of prefixes that the agency hands out."""

    list_display = ["__str__", "free"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[PrefixBlock]:
        return super().get_queryset(request).annotate(held=RawSQL(_COUNT_HELD_PREFIXES, ()))

    def free(self, block: Any) -> str:
        """Return how many of the block's prefixes no member holds."""
        size = block.last - block.first + 1
        return f"{size - block.held:,} of {size:,}"


def _remove_second_factor(staff: Account, account: Account) -> str:
    if (account.is_staff or account.is_superuser) and not staff.is_superuser:
        raise ValidationError("Only a superuser may do this.")
    TOTPDevice.objects.filter(user=account).delete()
    return "Removed the second factor."


@admin.register(Account)
class AccountAdmin(WithTools, UserAdmin[Account]):
    """Accounts. Only a superuser may change staff, or a manager could become a superuser."""

    tools = [
        Tool(
            "second-factor",
            "Remove the second factor",
            "For when {0} has lost their authenticator. Make sure that it is they who ask.",
            _remove_second_factor,
            offered=user_has_device,
        )
    ]
    search_fields = ["username", "email", "member__name"]
    list_display = ["username", "member", "role", "email", "is_staff", "is_active"]
    list_select_related = ["member"]
    filter_horizontal = ()
    formfield_overrides = TICK_BOXES
    fieldsets = [
        (None, {"fields": ["username", "password", "member", "role", "email", "is_active"]}),
        ("Staff", {"fields": ["is_staff", "is_superuser", "groups"]}),
    ]
    add_fieldsets = [
        (None, {"fields": ["username", "member", "role", "email", "password1", "password2"]})
    ]

    def formfield_for_choice_field(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        # A form that is posted without a role leaves it as it is.
        return super().formfield_for_choice_field(db_field, request, required=False, **kwargs)

    def save_model(self, request: HttpRequest, obj: Account, form: Any, change: bool) -> None:
        obj.role = obj.role or form.initial.get("role", Role.MANAGER)
        super().save_model(request, obj, form, change)

    def get_readonly_fields(self, request: HttpRequest, obj: Account | None = None) -> list[str]:
        return [] if staff_of(request).is_superuser else ["is_staff", "is_superuser", "groups"]

    def has_change_permission(self, request: HttpRequest, obj: Account | None = None) -> bool:
        protected = obj is not None and (obj.is_staff or obj.is_superuser)
        allowed = staff_of(request).is_superuser or not protected
        return allowed and super().has_change_permission(request, obj)


admin.site.unregister(Group)


@admin.register(Group)
class StaffGroupAdmin(GroupAdmin):
    """Django's page for groups, with a box to tick for each permission."""

    filter_horizontal = ()
    formfield_overrides = TICK_BOXES


@admin.register(ApiKey)
class ApiKeyAdmin(WithTools):
    """API keys. Only a superuser may make one for another member of staff."""

    list_display = ["label", "start", "account", "prefix", "last_used_on", "revoked_at"]
    list_select_related = ["account", "prefix"]
    search_fields = ["label", "account__username", "account__member__name"]
    actions = ["revoke"]

    def get_readonly_fields(self, request: HttpRequest, obj: ApiKey | None = None) -> list[str]:
        return ["account", "prefix", "start", "created_at", "revoked_at"] if obj else []

    def formfield_for_foreignkey(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        staff = staff_of(request)
        if db_field.name == "account" and not staff.is_superuser:
            kwargs["queryset"] = Account.objects.filter(Q(is_staff=False) | Q(pk=staff.pk))
        return super().formfield_for_foreignkey(db_field, request, **kwargs)

    def save_model(self, request: HttpRequest, obj: ApiKey, form: Any, change: bool) -> None:
        if not change:
            obj.generate()
        super().save_model(request, obj, form, change)

    def response_add(
        self, request: HttpRequest, obj: ApiKey, post_url_continue: Any = None
    ) -> HttpResponse:
        """Show the new secret in the response itself, since a message would pass through a cookie."""
        context = {"title": "New API key", "key": obj, "secret": obj.new_secret}
        context |= self.admin_site.each_context(request)
        return TemplateResponse(request, "admin/new_api_key.html", context)

    @admin.action(description="Revoke selected API keys", permissions=["change"])
    def revoke(self, request: HttpRequest, keys: QuerySet[ApiKey]) -> None:
        """Revoke those of the keys that are still valid, and log each."""
        for key in keys.filter(revoked_at=None):
            key.revoked_at = timezone.now()
            key.save(update_fields=["revoked_at"])
            self.log_change(request, key, "Revoked.")
