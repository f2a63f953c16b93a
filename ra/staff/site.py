"""The admin site, which asks for the second factor before any page."""

from typing import Any

from django.conf import settings
from django.contrib.admin import AdminSite
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils.http import urlencode

from ra.staff import second_factor

# The apps that staff use most. The first page lists them before the others.
_FIRST_APPS = ("members", "deposits", "handles", "metadata")


class GuardedSite(AdminSite):
    """Django's admin site, closed to staff who have given a password but still owe a code."""

    site_header = site_title = settings.RA_NAME
    enable_nav_sidebar = False

    def has_permission(self, request: HttpRequest) -> bool:
        return super().has_permission(request) and not second_factor.is_owed(request)

    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if request.method == "GET" and request.user.is_staff and second_factor.is_owed(request):
            query = urlencode({"next": request.GET.get("next", "")})
            return redirect(f"{reverse('admin:second-factor')}?{query}")
        return super().login(request, extra_context)

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        apps = {app["app_label"]: app for app in super().get_app_list(request, app_label)}
        first = [apps.pop(label) for label in _FIRST_APPS if label in apps]
        return [*first, *apps.values()]

    def get_urls(self) -> list[Any]:
        return [
            path("second-factor/", second_factor.second_factor, name="second-factor"),
            *super().get_urls(),
        ]
