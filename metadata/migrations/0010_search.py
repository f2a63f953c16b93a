"""Adds what lists are sorted by. No row is rewritten: a periodic task fills the new columns."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("metadata", "0009_drafts_and_hidden_metadata"),
    ]

    operations = [
        migrations.CreateModel(
            name="CitationCount",
            fields=[
                ("id", models.BigIntegerField(primary_key=True, serialize=False)),
                ("count", models.PositiveIntegerField()),
                ("changed_at", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="Reindexing",
            fields=[
                ("revision", models.PositiveIntegerField(primary_key=True, serialize=False)),
                ("done_id", models.BigIntegerField(default=0)),
                ("last_id", models.BigIntegerField()),
                ("attempts", models.SmallIntegerField(default=0)),
            ],
        ),
        migrations.AddField(
            model_name="declaration",
            name="posted",
            field=models.IntegerField(db_default=0, default=0),
        ),
        migrations.AddField(
            model_name="declaration",
            name="published",
            field=models.IntegerField(db_default=0, default=0),
        ),
        migrations.AddField(
            model_name="declaration",
            name="published_online",
            field=models.IntegerField(db_default=0, default=0),
        ),
        migrations.AddField(
            model_name="declaration",
            name="published_print",
            field=models.IntegerField(db_default=0, default=0),
        ),
        migrations.AddField(
            model_name="declaration",
            name="reference_count",
            field=models.IntegerField(db_default=0, default=0),
        ),
        migrations.AddIndex(
            model_name="declaration",
            index=models.Index(fields=["published", "id"], name="declaration_published"),
        ),
        migrations.AddIndex(
            model_name="citationcount",
            index=models.Index(fields=["count", "id"], name="citation_count"),
        ),
        migrations.RunSQL(
            """INSERT INTO metadata_citationcount (id, count, changed_at)
               SELECT cited_id, count(DISTINCT citing_id), now() FROM metadata_citation
               WHERE cited_id IS NOT NULL GROUP BY cited_id""",
            migrations.RunSQL.noop,
        ),
    ]
