"""Counts of resolutions and failed names."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from ra.handles.models import FailedName, MemberResolutions, Resolutions
from ra.handles.resolver import counting
from tests.support.batches import record
from tests.support.clients import target


def test_a_redirect_writes_nothing_and_is_counted_later(press):
    press.register(record("10.5555/a"))
    for _ in range(2):
        with CaptureQueriesContext(connection) as statements:
            assert all(target("10.5555/A") for _ in range(3))
        assert all(query["sql"].startswith("SELECT") for query in statements)
        counting.flush()

    assert (
        Resolutions.objects.get().count,
        MemberResolutions.objects.get(member=press.member).count,
    ) == (6, 6)


def test_failed_names_are_bounded_whatever_is_asked_for(press, monkeypatch):
    monkeypatch.setattr(counting, "KEPT_NAMES", 3)
    for name in (
        ["10.5555/common"] * 2 + [f"10.5555/{n}{'x' * 3000}" for n in range(9)] + ["10.9999/a"]
    ):
        target(name)
    counting.flush()

    counts = dict(FailedName.objects.values_list("name", "count"))
    assert (len(counts), counts[""], counts["10.5555/common"]) == (4, 11, 2)
    assert max(map(len, counts)) == 200
