"""Adds the tables of `ra reread`, and lists the batches that the first release's reader read."""

import django.db.models.deletion
from django.db import migrations, models

_LIST_OUTDATED = """
    INSERT INTO metadata_outdatedbatch (batch_id)
    SELECT id FROM deposits_batch
    WHERE kind = 'deposit' AND NOT dry_run AND starts_with(format, 'Crossref')
      AND successes + warnings > 0
"""


def _version_fields() -> list[tuple[str, models.Field]]:
    """Return the fields of a table that holds a description for some versions."""
    key = models.CompositePrimaryKey(
        "handle_id", "number", blank=True, editable=False, primary_key=True, serialize=False
    )
    handle = models.ForeignKey(
        db_constraint=False,
        db_index=False,
        on_delete=django.db.models.deletion.DO_NOTHING,
        related_name="+",
        to="handles.handle",
    )
    return [
        ("pk", key),
        ("handle", handle),
        ("number", models.PositiveIntegerField()),
        ("packed", models.BinaryField()),
    ]


class Migration(migrations.Migration):
    dependencies = [
        ("deposits", "0001_initial"),
        ("handles", "0002_guards"),
        ("metadata", "0006_fill_update_notices"),
    ]

    operations = [
        migrations.CreateModel(
            name="OutdatedBatch",
            fields=[("batch_id", models.BigIntegerField(primary_key=True, serialize=False))],
        ),
        migrations.CreateModel(
            name="PendingReading", fields=[*_version_fields(), ("digest", models.BinaryField())]
        ),
        migrations.CreateModel(name="Rereading", fields=_version_fields()),
        migrations.RunSQL(_LIST_OUTDATED, migrations.RunSQL.noop),
    ]
