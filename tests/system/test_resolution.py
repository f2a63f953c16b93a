"""Resolution through the real web server, whose fast path Django's test client never meets."""

import pytest
import requests
from pyhandle.client.resthandleclient import RESTHandleClient
from pyhandle.handleexceptions import GenericHandleError, HandleAlreadyExistsException

from tests.support.batches import batch, record
from tests.support.clients import PASSWORD
from tests.support.sites import eventually

pytestmark = pytest.mark.slow

ON_PREFIX = """
    INSERT INTO handles_prefixrecord (prefix_id, locations, namespace, allows_zero, changed_at)
    SELECT id, %s, '', true, now() FROM members_prefix
    ON CONFLICT (prefix_id) DO UPDATE SET locations = excluded.locations
"""


def targets(site, path, **headers):
    """From many connections, so that every web process answers some."""
    answers = (
        requests.get(site.url + path, headers=headers, allow_redirects=False, timeout=60)
        for _ in range(20)
    )
    return {answer.headers.get("Location") for answer in answers}


def test_pyhandle_reads_registers_modifies_and_deletes(site):
    site.sql(ON_PREFIX, [""])
    client = RESTHandleClient.instantiate_with_username_and_password(
        site.url, "300:0.NA/10.5555", PASSWORD
    )
    name = "10.5555/py"

    assert client.register_handle(name, "https://a.example/1", checksum="abc") == name
    with pytest.raises(HandleAlreadyExistsException):
        client.register_handle(name, "https://a.example/1")
    client.modify_handle_value(name, URL="https://a.example/2", EMAIL="a@example.org")
    client.delete_handle_value(name, "CHECKSUM")

    assert client.retrieve_handle_record(name).keys() == {"URL", "EMAIL", "HS_ADMIN"}
    assert client.get_value_from_handle(name, "URL") == site.target(name) == "https://a.example/2"
    with pytest.raises(GenericHandleError):
        client.delete_handle(name)
    assert client.retrieve_handle_record_json("10.5555/none") is None


def test_changes_show_in_every_process(site):
    for stamp in (1, 2):
        site.deposit(batch(record("10.5555/moves", f"https://a.example/{stamp}"), timestamp=stamp))
        assert targets(site, "/10.5555/moves") == {f"https://a.example/{stamp}"}
    assert targets(site, "/10.5555/moves", Accept="text/turtle") == {
        f"{site.url}/metadata/10.5555/moves"
    }

    site.sql(
        ON_PREFIX,
        ['<locations no_legacy="true"><location href="https://all.example/"/></locations>'],
    )
    eventually(lambda: targets(site, "/10.5555/moves") == {"https://all.example/"}, 10)
    site.sql(ON_PREFIX, [""])
    eventually(lambda: targets(site, "/10.5555/moves") == {"https://a.example/2"}, 10)


def test_the_fast_path_leaves_decisions_to_the_resolver_and_counts(site):
    mirror, alias = (
        '<location href="https://m.example/"/>',
        '<value type="HS_ALIAS">10.5555/plain</value>',
    )
    site.deposit(
        batch(
            record("10.5555/plain"),
            record("10.5555/mirrored", extra=mirror),
            record("10.5555/aliased", extra=alias),
            record("10.5555/accented", "https://a.example/é"),
        )
    )
    expected = {
        "plain": "https://press.example.org/a",
        "mirrored": "https://m.example/",
        "aliased": f"{site.url}/10.5555/plain",
        "accented": "https://a.example/%C3%A9",
        "plain%00": None,
        "plain%FF": None,
    }

    assert {name: targets(site, f"/10.5555/{name}") for name in expected} == {
        k: {v} for k, v in expected.items()
    }
    counted = "SELECT count FROM handles_resolutions JOIN handles_handle ON id = handle_id WHERE name = '10.5555/plain'"
    eventually(lambda: site.sql(counted) == [(20,)])
