"""Records of an earlier release are found at once, and are indexed again with no command."""

import pytest
from django.db import connection

from deposits import tasks
from metadata.rereading import background, reindexing
from metadata.search import cursors, progress
from metadata.search.criteria import Attribute, Field, OneOf, Query, Sort, Text
from tests.metadata.notices import PAPER, notice, publish
from tests.metadata.search.asking import found, suffixes
from tests.support import stored
from tests.support.batches import article, record

ARTICLES = OneOf(Attribute.CROSSREF_TYPE, ["journal-article"])
# What revision 1 stored: fewer facts, no sections, and no sort keys.
AS_BEFORE = r"""
    UPDATE metadata_declaration SET published = 0, published_print = 0,
        terms = trim(regexp_replace(regexp_replace(terms, ' (genre|in|has|title):\S+', '', 'g'), ' +', ' ', 'g')),
        card = jsonb_set(card::jsonb, '{revision}', '1')::json
"""


@pytest.fixture(autouse=True)
def _stored_before(press):
    publish(press, article(PAPER, title="Tides"), notice())
    press.register(record("10.5555/late", title="Late tides", date="2024"))
    with connection.cursor() as cursor:
        cursor.execute(AS_BEFORE)


def test_the_periodic_task_indexes_them_and_keeps_their_dates():
    changed = stored.declaration(PAPER).changed_at
    assert set(found(Text(Field.ANY, "tidse"), Text(Field.AUTHOR, "okafor"))) == {"paper", "late"}
    assert found(ARTICLES) == []

    tasks.keep_search_index()

    assert found(ARTICLES, sort=Sort.PUBLISHED) == ["late", "paper", "notice"]
    assert (progress.is_reindexing(), stored.audit()) == (False, [])
    assert stored.declaration(PAPER).changed_at == changed


def test_a_record_that_cannot_be_indexed_holds_up_no_other(monkeypatch):
    indexes_of = reindexing.indexes_of

    def failing(records):
        assert "10.5555/notice" not in [record.name for record in records]
        return indexes_of(records)

    monkeypatch.setattr(reindexing, "indexes_of", failing)
    tasks.keep_search_index()

    assert (found(ARTICLES), progress.is_reindexing()) == (["late", "paper"], False)


def test_a_walk_misses_none_that_is_indexed_meanwhile(monkeypatch):
    monkeypatch.setattr(reindexing, "PAGE", 1)
    background.step()
    page = cursors.walk(Query(), Sort.PUBLISHED, rows=1)
    tasks.keep_search_index()
    rest = cursors.walk(Query(), Sort.PUBLISHED, cursor=page.next_cursor)

    assert sorted(suffixes(page.ids + rest.ids)) == ["late", "notice", "paper"]
