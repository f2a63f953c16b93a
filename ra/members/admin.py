"""Members, prefixes, accounts and API keys in the admin."""

from typing import Any

from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils import timezone

from ra.members.models import Account, ApiKey, Member, Prefix


class PrefixInline(admin.TabularInline[Prefix, Member]):
    model = Prefix
    extra = 1
    can_delete = False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(Member)
class MemberAdmin(admin.ModelAdmin[Member]):
    list_display = ["name", "email", "held_prefixes", "suspended"]
    list_filter = ["suspended"]
    search_fields = ["name", "email", "prefixes__prefix"]
    inlines = [PrefixInline]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Member]:
        return super().get_queryset(request).prefetch_related("prefixes")

    @admin.display(description="prefixes")
    def held_prefixes(self, member: Member) -> str:
        return ", ".join(map(str, member.prefixes.all()))


@admin.register(Prefix)
class PrefixAdmin(admin.ModelAdmin[Prefix]):
    list_display = ["prefix", "member"]
    list_select_related = ["member"]
    search_fields = ["prefix", "member__name"]
    autocomplete_fields = ["member", "guests"]

    def get_readonly_fields(self, request: HttpRequest, obj: Prefix | None = None) -> list[str]:
        return ["prefix"] if obj else []

    def has_delete_permission(self, request: HttpRequest, obj: Prefix | None = None) -> bool:
        return False


@admin.register(Account)
class AccountAdmin(UserAdmin[Account]):
    list_display = ["username", "member", "email", "is_staff", "is_active"]
    list_select_related = ["member"]
    autocomplete_fields = ["member"]
    fieldsets = [
        (None, {"fields": ["username", "password", "member", "email", "is_active"]}),
        ("Staff", {"fields": ["is_staff", "is_superuser", "groups"]}),
    ]
    add_fieldsets = [(None, {"fields": ["username", "member", "email", "password1", "password2"]})]

    def has_delete_permission(self, request: HttpRequest, obj: Account | None = None) -> bool:
        # Versions name the account that made them. Make it inactive instead.
        return False


@admin.register(ApiKey)
class ApiKeyAdmin(admin.ModelAdmin[ApiKey]):
    list_display = ["label", "start", "account", "prefix", "last_used_on", "revoked_at"]
    list_select_related = ["account", "prefix"]
    search_fields = ["label", "account__username", "account__member__name"]
    autocomplete_fields = ["account", "prefix"]
    actions = ["revoke"]

    def get_readonly_fields(self, request: HttpRequest, obj: ApiKey | None = None) -> list[str]:
        return ["account", "prefix", "start", "created_at", "revoked_at"] if obj else []

    def save_model(self, request: HttpRequest, obj: ApiKey, form: Any, change: bool) -> None:
        if not change:
            request.META["ra.new_key"] = obj.generate()
        super().save_model(request, obj, form, change)

    def response_add(
        self, request: HttpRequest, obj: ApiKey, post_url_continue: Any = None
    ) -> HttpResponse:
        """Shown in the answer itself: a message would pass through a cookie."""
        context = {"title": "New API key", "key": obj, "secret": request.META["ra.new_key"]}
        context |= self.admin_site.each_context(request)
        return TemplateResponse(request, "admin/new_api_key.html", context)

    @admin.action(description="Revoke selected API keys", permissions=["change"])
    def revoke(self, request: HttpRequest, keys: QuerySet[ApiKey]) -> None:
        for key in keys.filter(revoked_at=None):
            key.revoked_at = timezone.now()
            key.save(update_fields=["revoked_at"])
            self.log_change(request, key, "Revoked.")
