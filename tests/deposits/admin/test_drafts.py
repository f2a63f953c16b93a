"""Staff see drafts and hidden metadata, and a manager may delete a draft."""

from django.contrib.admin.models import LogEntry

from metadata.drafts.models import Draft
from ra.staff.base import change_url
from tests.deposits.admin.tools import tool_path
from tests.metadata.states import draft, register_hidden
from tests.support import stored
from tests.support.batches import batch, record
from tests.support.pages import words


def test_support_reads_drafts_and_hidden_metadata_but_deletes_nothing(press, support):
    soon = draft(press, "10.5555/soon", "Tides")
    draft(press, "10.5555/later", "Winds")
    register_hidden(press, batch(record("10.5555/a", title="Quokka")))

    found = words(support.get("/admin/metadata/draft/?q=10.5555/So"), "//*[@id='result_list']")
    assert ("Tides" in found, "Winds" in found) == (True, False)
    assert "Okafor" in words(support.get(change_url(soon)))
    assert "Quokka" in words(support.get(change_url(stored.handle("10.5555/a"))))
    assert support.post(tool_path(soon, "delete"), {"post": "yes"}).status_code == 403


def test_a_manager_deletes_a_draft_and_that_is_recorded(press, manager):
    soon = draft(press, "10.5555/soon", "Tides")
    assert manager.post(change_url(soon), {"name": "10.5555/x"}).status_code == 403
    assert tool_path(soon, "delete") in manager.get(change_url(soon)).text
    manager.post(tool_path(soon, "delete"), {"post": "yes"})

    entry = LogEntry.objects.latest("pk")
    assert (entry.user.username, entry.object_repr) == ("managers", "10.5555/soon")
    assert (entry.is_deletion(), Draft.objects.count()) == (True, 0)
