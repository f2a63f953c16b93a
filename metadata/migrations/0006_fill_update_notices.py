"""Fills the table of update notices from the Crossmark data of the stored records."""

import json
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.db import migrations

from schemas.names import as_typed, key_of

_ROWS_AT_ONCE = 1_000


def _updates(description: str) -> list[tuple[str, str, str]]:
    """Read the stored JSON as it was when this was written, whatever the record's classes become."""
    crossmark = json.loads(description).get("parts", {}).get("crossmark") or {}
    found = [
        (
            key_of(as_typed(update["doi"])),
            re.sub(r"[\s-]+", "_", update["type"].strip().lower()),
            update.get("date", "").strip()[:10],
        )
        for update in crossmark.get("updates", ())
    ]
    return list(dict.fromkeys(found))


def _rows(connection: Any) -> Iterator[tuple[int, int, str, str, str]]:
    with connection.chunked_cursor() as cursor:
        cursor.execute(
            """SELECT id, description FROM metadata_declaration
               WHERE strpos(description, '"updates"') > 0"""
        )
        for notice_id, description in cursor:
            for position, update in enumerate(_updates(description)):
                yield notice_id, position, *update


def fill(apps: Any, schema_editor: Any) -> None:
    model = apps.get_model("metadata", "UpdateNotice")
    notices = model.objects.using(schema_editor.connection.alias)
    rows = _rows(schema_editor.connection)
    while chunk := list(islice(rows, _ROWS_AT_ONCE)):
        notices.bulk_create(
            [
                model(notice_id=id_, position=position, target_key=key, type=kind, date=date)
                for id_, position, key, kind, date in chunk
            ],
            ignore_conflicts=True,
        )


class Migration(migrations.Migration):
    dependencies = [("metadata", "0005_update_notices")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
