"""The 404 page offers a registered name that reads like the one that was typed."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from ra.handles.models import Handle
from schemas.names import to_path
from tests.metadata.writer.cases import case
from tests.support.batches import record
from tests.support.pages import words


def test_the_typed_name_offers_the_one_with_a_look_alike_hyphen(press, client):
    press.deposit(case("lookalike-hyphen"))

    page = client.get("/10.5555/c32-04")

    assert page.status_code == 404
    assert 'href="/10.5555/c32%E2%80%9004"' in page.text
    assert "only looks like the one that was typed" in words(page)
    assert "Did you mean" not in client.get("/10.5555/c32-05").text


@pytest.mark.parametrize(
    ("registered", "typed"),
    [
        ("10.5555/a-1\u20132-3\u22124", "10.5555/A-1-2-3-4"),
        ("10.5555/a\u20111", "10.5555/a\u20131"),
        ("10.5555/a\u20131", "10.5555/a-1."),
        ("10.5555/j\u043eurnal", "10.5555/journal"),
        ("10.5555/\ufb01sh\uff11", "10.5555/fish1"),
        ("10.5555/cafe\u0301", "10.5555/café"),
        ("10.5555/a\u00a0b", "10.5555/a b"),
        ("10.5555/journal", "10.5555/j\u043eurnal"),
    ],
)
def test_other_look_alikes(press, client, registered, typed):
    press.register(record(registered))

    page = client.get("/" + to_path(typed))

    assert page.status_code == 404
    assert f">{registered}</a>? That name exists." in page.text


def test_the_search_does_not_grow_with_the_name(db, client):
    def statements(name):
        with CaptureQueriesContext(connection) as captured:
            assert client.get(f"/{name}").status_code == 404
        return [query["sql"] for query in captured if "translate" in query["sql"]]

    (short,), (long,) = statements("10.5555/a-1"), statements("10.5555/a" + "-1" * 100)

    assert short.count("translate") == long.count("translate")


def test_the_search_uses_its_index(db):
    with connection.cursor() as cursor:
        cursor.execute("SET enable_seqscan = off")
        plan = Handle.objects.looking_like("10.5555/a-1").explain()
        cursor.execute("RESET enable_seqscan")

    assert "handle_look_alike" in plan
    assert "Index Cond" in plan
