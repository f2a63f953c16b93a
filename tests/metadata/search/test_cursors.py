"""A walk by cursor misses nothing that was there when it began."""

import pytest

from metadata.search import cursors, engine
from metadata.search.criteria import Field, Query, Sort, Text
from tests.metadata.notices import publish
from tests.metadata.search.asking import citing, link, suffixes
from tests.support.batches import article, record

TIDES = Query([Text(Field.ANY, "tides")])
ALL = list("abcde")


def tide(suffix, year, words=""):
    return record(f"10.5555/{suffix}", title=f"Tides {suffix}{suffix} {words}", date=str(year))


def walked(sort, descending=True, meanwhile=lambda: None):
    page = cursors.walk(TIDES, sort, descending=descending, rows=2)
    meanwhile()
    seen = []
    while page.ids:
        assert page.total == len(ALL)
        seen += suffixes(page.ids)
        page = cursors.walk(TIDES, sort, descending=descending, cursor=page.next_cursor, rows=2)
    assert page.next_cursor is None
    return seen


@pytest.fixture(autouse=True)
def _registry(press):
    press.register(*(tide(suffix, 2000 + n, "far out") for n, suffix in enumerate(ALL)))


@pytest.mark.parametrize("bound", [10_000, 1], ids=["few", "many"])
def test_each_sort_gives_each_record_once_and_in_order(monkeypatch, bound):
    monkeypatch.setattr(engine, "COUNT_BOUND", bound)
    for sort in Sort:
        assert walked(sort) == walked(sort, descending=False)[::-1] == ALL[::-1], sort


@pytest.mark.parametrize("sort", [Sort.PUBLISHED, Sort.CHANGED, Sort.RELEVANCE])
def test_a_record_that_moves_behind_the_cursor_is_still_given(press, sort):
    def change():
        press.register(tide("b", 2030), tide("new", 1990, "far far away"), timestamp=200)

    assert walked(sort, meanwhile=change) == ["e", "d", "c", "a", "b"]


def test_so_is_one_that_is_cited_meanwhile(press):
    def cite():
        publish(press, article("10.5555/citer", after=citing("b")))
        link()

    assert walked(Sort.CITATIONS, meanwhile=cite) == ["e", "d", "c", "a", "b"]


def test_in_the_order_of_registration_an_update_repeats_nothing(press):
    def change():
        press.register(tide("e", 2030), tide("a", 2031), timestamp=200)

    assert walked(Sort.CREATED, meanwhile=change) == ALL[::-1]


def test_a_cursor_that_is_altered_or_of_another_sort_is_refused():
    cursor = cursors.walk(TIDES, Sort.PUBLISHED, rows=2).next_cursor
    for wrong in ("", ".", "\0.\ud800", "é.é", "x" + cursor, cursor[:-1]):
        with pytest.raises(cursors.InvalidCursorError):
            cursors.walk(TIDES, Sort.PUBLISHED, cursor=wrong)
    with pytest.raises(cursors.InvalidCursorError):
        cursors.walk(TIDES, Sort.CHANGED, cursor=cursor)
