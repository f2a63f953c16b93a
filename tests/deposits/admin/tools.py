"""Uses the admin's tools."""

from django.contrib.admin.models import LogEntry

from ra.staff.base import change_url
from tests.support.pages import words


def tool_path(row, tool):
    return change_url(row).replace("/change/", f"/{tool}/")


def use(client, row, tool, **fields):
    """What the admin says afterwards."""
    assert f'href="../{tool}/"' in client.get(change_url(row)).text
    return said(client.post(tool_path(row, tool), fields, follow=True))


def said(page):
    return words(page, "//ul[@class='messagelist' or contains(@class, 'errorlist')]")


def last_recorded():
    entry = LogEntry.objects.latest("pk")
    return entry.user.username, entry.get_change_message()
