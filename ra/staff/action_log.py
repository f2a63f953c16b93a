"""The record of staff's actions, which nobody can change in the admin."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.models import LogEntry
from django.contrib.auth.signals import user_logged_in
from django_otp.plugins.otp_totp.models import TOTPDevice

from ra.members.models import Account
from ra.staff.base import ReadOnly, log_action


class LogEntryAdmin(ReadOnly):
    list_display = ["action_time", "user", "object_repr", "what"]
    list_select_related = ["user"]
    search_fields = ["object_repr", "change_message", "user__username"]
    fields = ["action_time", "user", "content_type", "object_repr", "what"]

    @admin.display(description="action")
    def what(self, entry: LogEntry) -> str:
        return entry.get_change_message() or entry.get_action_flag_display()


def connect() -> None:
    admin.site.register(LogEntry, LogEntryAdmin)
    # Its pages would show each account's secret, and leave no trace of that.
    admin.site.unregister(TOTPDevice)
    user_logged_in.connect(_signed_in)


def _signed_in(user: Account, **_: Any) -> None:
    if user.is_staff:
        log_action(user, user, "Signed in.")
