"""The views for Handle.Net, read with the statements of the example configuration."""

import re
from pathlib import Path

import pytest
from django.db import DatabaseError, connection

from ra.handles.records import DEFAULT_DELIMITER
from tests.ra.handles.api import put, value
from tests.support.batches import record

CONFIGURATION = (Path(__file__).parents[3] / "docker/handle-net/config.dct").read_text()
STATEMENTS = {
    name: sql.replace("?", "%s")
    for name, sql in re.findall(r'"(\w+)_stmt" = "(.*)"', CONFIGURATION)
}
NAME, KEY = "10.5555/é\\a", "10.5555/é\\A".encode()


def rows(sql, *parameters):
    with connection.cursor() as cursor:
        cursor.execute(sql, parameters)
        return cursor.fetchall()


def test_the_statements_find_public_values_through_an_index(press):
    press.register(record(NAME))
    further = [
        value(2, "BLOB", {"format": "base64", "value": "AAE="}, ttl=60),
        value(100, "HS_ADMIN", {"format": "admin", "value": {"handle": "0.NA/10.5555"}}),
        value(300, "HS_SECKEY", "secret"),
    ]
    put(press.client, "10.5555/é%5Ca?index=various", *further)

    url, blob = rows(STATEMENTS["get_handle"], KEY)
    assert url[:5] + url[6:] == (
        1,
        b"URL",
        b"https://press.example.org/a",
        0,
        86400,
        "",
        True,
        False,
        True,
        False,
    )
    assert (blob[2], blob[4], url[5] > 1_700_000_000) == (b"\0\1", 60, True)
    assert rows(STATEMENTS["handle_exists"], b"10.5555/NONE") == [(0,)]
    assert rows(STATEMENTS["have_na"], b"0.NA/10.5555") == [(1,)]
    assert sorted(rows(STATEMENTS["scan_nas"])) == [
        (b"0.NA/10.5555",),
        (b"0.NA/10.PROFILE",),
        (b"0.NA/10.SERVICE",),
    ]

    connection.cursor().execute("SET LOCAL enable_seqscan = off")
    plan = str(rows("EXPLAIN " + STATEMENTS["get_handle"], KEY))
    assert (plan.count("handle_key_bytes"), "Seq Scan on handles_handle" in plan) == (2, False)


@pytest.mark.parametrize("view", ["handles", "nas"])
def test_the_views_are_read_only(db, view):
    with pytest.raises(DatabaseError, match="cannot delete from view"):
        rows(f"DELETE FROM {view}")


def test_the_example_has_the_setups_port_and_our_template_delimiter():
    assert '"hdl_http_config" = { "bind_port" = "8000"' in CONFIGURATION
    assert f'"template_delimiter" = "{DEFAULT_DELIMITER}"' in CONFIGURATION
