"""`ra audit` finds each kind of damage."""

import io
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection
from django.utils import timezone

from deposits.models import Batch
from ra.handles.models import Handle
from tests.support import stored
from tests.support.batches import EXAMPLE, record
from tests.support.clients import Depositor

ADD_NOTICE = "INSERT INTO metadata_updatenotice (notice_id, position, target_key, type, date)"
ADD_REREADING = "INSERT INTO metadata_rereading (handle_id, number, packed)"
DAMAGE = {
    "UPDATE handles_handle SET url = 'https://other.example'": "its URL is not the first",
    "UPDATE handles_handle SET timestamp = 1": "in its timestamp",
    "UPDATE handles_handle SET version = 2": "is at version 2",
    "UPDATE handles_handle SET owner_id = 0": "no member",
    "UPDATE handles_handle SET values = '{}'": "cannot be read",
    "DELETE FROM metadata_declaration": "in its metadata",
    "UPDATE metadata_declaration SET description = replace(description::text, 'Wa', 'O')::json": "in its metadata",
    "DELETE FROM metadata_lookup": "lookup keys",
    f"{ADD_NOTICE} SELECT id, 0, 'K', 'retraction', '' FROM metadata_declaration": "its update notices are not",
    f"{ADD_NOTICE} VALUES (0, 0, 'K', 'retraction', '')": "notices of declaration 0",
    f"{ADD_REREADING} SELECT id, 1, 'x' FROM handles_handle": "cannot be read",
    f"{ADD_REREADING} VALUES (0, 1, 'x')": "has a rereading",
    "DELETE FROM deposits_diagnostic WHERE position = 0": "does not log it",
    "UPDATE deposits_diagnostic SET version = 5": "which it did not make",
    "UPDATE deposits_batch SET failures = 1": "counts do not match",
    "UPDATE deposits_piece SET packed = 'x'": "not those that were received",
    "DELETE FROM deposits_mail": "never posted",
}
# What only an audit of everything finds.
OF_NO_DOI = ("notices of declaration 0", "has a rereading")


@pytest.mark.parametrize(("statement", "words"), DAMAGE.items())
def test_damage_is_listed(press, statement, words):
    press.deposit(EXAMPLE)
    assert stored.audit() == []

    connection.cursor().execute(statement)
    assert words in "\n".join(stored.audit())
    if words not in OF_NO_DOI:
        assert words in "\n".join(stored.audit("--prefix=10.5555", "--since=2001-01-01"))


def summary(*arguments):
    output = io.StringIO()
    call_command("audit", *arguments, stdout=output)
    return output.getvalue()


def test_a_prefix_or_a_date_limits_the_audit(press):
    lettered = Depositor.enrol("lettered", "10.abc")
    press.register(record("10.5555/a"), record("10.5555/b"))
    long_ago = timezone.now() - timedelta(days=30)
    Handle.objects.update(changed_at=long_ago, url="https://damaged.example")
    Batch.objects.update(finished_at=long_ago, failures=7)
    lettered.register(record("10.abc/c"))

    for limit in ("--prefix=10.ABC", f"--since={timezone.localdate() - timedelta(days=1)}"):
        assert summary(limit) == "Everything agrees, in 1 DOIs and 1 batches.\n"
    assert len(stored.audit("--prefix=10.5555")) == len(stored.audit()) == 3


@pytest.mark.parametrize("argument", ["--prefix=10.9", "--since=yesterday", "--processes=0"])
def test_a_bad_argument_is_refused(db, argument):
    with pytest.raises(CommandError, match=r"10\.5555|2026-03-01|1 or more"):
        summary(argument)


@pytest.mark.slow
def test_several_processes_find_what_one_finds(transactional_db, press, monkeypatch):
    monkeypatch.setattr("metadata.audit._PAGE", 2)
    press.register(*(record(f"10.5555/{n}") for n in range(7)))
    Handle.objects.update(url="https://damaged.example")

    found = stored.audit("--processes=3")

    assert [line.partition(":")[0] for line in found] == [f"10.5555/{n}" for n in range(7)]
    assert found == stored.audit("--processes=1")


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM handles_handle",
        "UPDATE handles_handle SET name = 'x'",
        "UPDATE handles_handle SET allocated_at = now()",
        "DELETE FROM metadata_version",
        "UPDATE metadata_version SET packed = ''",
    ],
)
def test_the_database_itself_keeps_names_and_history(press, statement):
    press.deposit(EXAMPLE)

    with pytest.raises(IntegrityError, match="never"):
        connection.cursor().execute(statement)
