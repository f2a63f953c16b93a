"""`ra audit` finds each kind of damage."""

import pytest
from django.db import IntegrityError, connection

from tests.support import stored
from tests.support.batches import EXAMPLE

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


@pytest.mark.parametrize(("statement", "words"), DAMAGE.items())
def test_damage_is_listed(press, statement, words):
    press.deposit(EXAMPLE)
    assert stored.audit() == []

    connection.cursor().execute(statement)
    assert words in "\n".join(stored.audit())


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
