"""Paging with a cursor, as habanero and crossrefapi do it."""

import pytest

from metadata.api.crossref.views import work_lists
from tests.metadata.api.crossref.asking import dois, message, refusal
from tests.metadata.states import hide
from tests.support.batches import record

NAMES = [f"10.5555/walk{number}" for number in range(6)]


def register(press, names, year=2000, timestamp=100):
    records = (
        record(name, title=f"Walk {name[-1]} of {year}", date=str(year + int(name[-1])))
        for name in names
    )
    press.register(*records, timestamp=timestamp)


def walk_like_habanero(between_pages=lambda given: None, **parameters):
    """It stops when it holds the first page's total, or gets no cursor."""
    page = message("/works", cursor="*", rows=2, **parameters)
    total, given = page["total-results"], [item["DOI"] for item in page["items"]]
    between_pages(given)
    while "next-cursor" in page and len(given) < total:
        page = message("/works", cursor=page["next-cursor"], rows=2, **parameters)
        given += [item["DOI"] for item in page["items"]]
    return given


def test_every_page_with_items_has_a_cursor_and_the_empty_one_has_none():
    given, page = [], message("/works", cursor="*", rows=4)
    while page["items"]:
        given += [item["DOI"] for item in page["items"]]
        page = message("/works", cursor=page["next-cursor"], rows=4)

    assert given == dois()
    assert "next-cursor" not in page
    assert "next-cursor" not in message("/works", cursor="*", rows=0)


@pytest.mark.parametrize("order", ["asc", "desc"])
@pytest.mark.parametrize("sort", sorted({v: k for k, v in work_lists._SORTS.items()}.values()))
def test_nothing_is_missed_when_works_change_meanwhile(press, sort, order):
    register(press, NAMES)

    def change(given):
        waiting = [name for name in NAMES if name not in given]
        register(press, [*given, waiting[0]], year=1900, timestamp=200)
        register(press, [waiting[-1], "10.5555/walk7"], year=2100, timestamp=200)

    assert set(walk_like_habanero(change, query="walk", sort=sort, order=order)) == set(NAMES)


def test_a_walk_ends_when_works_are_hidden_meanwhile(press):
    register(press, NAMES)

    given = walk_like_habanero(lambda _: hide(press, NAMES[0]), query="walk", sort="created")
    assert given == NAMES[:0:-1]


def test_later_pages_do_not_use_up_the_searches(settings, monkeypatch):
    monkeypatch.setattr("metadata.api.crossref.parameters.deep_paging._SECONDS_A_REQUEST", 1e9)
    everything = dois()
    settings.RA_MAX_ANONYMOUS_REQUESTS = 2

    assert walk_like_habanero() == everything


def test_slow_pages_are_counted(settings, monkeypatch):
    monkeypatch.setattr("metadata.api.crossref.parameters.deep_paging._SECONDS_A_REQUEST", 1e-9)
    monkeypatch.setattr("ra.members.rate_limits._WINDOW_SECONDS", 10**9)
    cursor = message("/works", cursor="*", rows=1)["next-cursor"]
    message("/works", cursor=cursor)

    assert refusal(f"/works?cursor={cursor}", 429)[0] == "rate-limited"


def test_a_bad_cursor():
    cursor = message("/works", cursor="*", rows=1)["next-cursor"]

    for bad in ("", "abc", "1.abc", cursor[:-1], f"{cursor}&sort=published"):
        assert refusal(f"/works?cursor={bad}", 404)[0] == "cursor-invalid"
