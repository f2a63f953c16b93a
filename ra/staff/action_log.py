"""The log of staff's actions, which nobody can change in the admin."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.models import LogEntry
from django.contrib.auth.signals import user_logged_in
from django_otp.plugins.otp_totp.models import TOTPDevice

from ra.members.models import Account
from ra.staff.base import ReadOnly, log_action


class LogEntryAdmin(ReadOnly):
    """Lists and searches the log."""

    list_display = ["action_time", "user", "object_repr", "what"]
    list_select_related = ["user"]
    search_fields = ["object_repr", "change_message", "user__username"]
    fields = ["action_time", "user", "content_type", "object_repr", "what"]

    @admin.display(description="action")
    def what(self, entry: LogEntry) -> str:
        """Return what was done, in the entry's own words if it has any."""
        return entry.get_change_message() or entry.get_action_flag_display()


def connect() -> None:
    """Add the log to the admin, have staff's sign-ins logged, and remove django-otp's pages."""
    admin.site.register(LogEntry, LogEntryAdmin)
    # Its pages would show each account's secret, and leave no trace of that.
    admin.site.unregister(TOTPDevice)
    user_logged_in.connect(_log_sign_in)


def _log_sign_in(user: Account, **_: Any) -> None:
    if user.is_staff:
        log_action(user, user, "Signed in.")
