"""The charts, the most resolved DOIs, and their downloads."""

from datetime import date

import pytest
from lxml import html

from ra.handles.models import FailedName, MemberResolutions, Resolutions
from tests.support import stored
from tests.support.batches import record
from tests.support.pages import rows, words

RANGE = {"first": "2024-01", "last": "2024-03-15"}


@pytest.fixture
def ask(press, rival):
    press.register(record("10.5555/a", title="Tides"), record("10.5555/b", title="Winds"))
    rival.register(record("10.6666/c"))
    for doi, month, count in [
        ("5555/a", 1, 10),
        ("5555/b", 3, 40),
        ("5555/a", 4, 99),
        ("6666/c", 2, 7),
    ]:
        handle, day = stored.handle(f"10.{doi}"), date(2024, month, 1)
        Resolutions.objects.create(handle=handle, month=day, count=count)
        MemberResolutions.objects.create(member=handle.owner, month=day, count=count)
        FailedName.objects.create(prefix=handle.prefix, month=day, name=f"={doi}", count=month)
    return lambda **changes: press.browser.get("/portal/statistics", RANGE | changes)


def test_the_range_governs_the_chart_and_the_lists(ask):
    page = ask()

    chart = html.fromstring(page.content).xpath("//svg[@role='img']")[1]
    assert [float(bar.get("height")[:-1]) for bar in chart.iter("rect")] == [25, 0, 100]
    assert "The highest is 40, in Mar 2024" in chart.get("aria-label")
    assert (
        words(page, "//tbody/tr/td") == "10.5555/b Winds 40 10.5555/a Tides 10 =5555/b 3 =5555/a 1"
    )


def test_a_long_range_is_charted_by_year(ask):
    page = ask(first="2021-01", last="2024-12")

    assert words(page, "(//svg[@role='img'])[2]/rect") == "2021: 0 2022: 0 2023: 0 2024: 149"


def test_each_table_is_downloaded(ask):
    assert rows(ask(csv="months")) == [
        ["Month", "New DOIs", "Resolutions"],
        ["2024-01", "0", "10"],
        ["2024-02", "0", "0"],
        ["2024-03", "0", "40"],
    ]
    assert rows(ask(csv="resolved"))[1:] == [["10.5555/b", "40"], ["10.5555/a", "10"]]
    assert rows(ask(csv="not-found"))[1:] == [["'=5555/b", "3"], ["'=5555/a", "1"]]


def test_a_bad_range_is_explained(ask):
    for first in ("March", "0001-01", "9999-12", "2024-04", "2024-13", " "):
        assert words(ask(first=first, csv="months"), "//*[contains(@class, 'errorlist')]"), first
