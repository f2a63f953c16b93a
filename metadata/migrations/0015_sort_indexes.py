"""Indexes the remaining numbers that lists are sorted by."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("metadata", "0014_uncompressed_descriptions"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="declaration",
            index=models.Index(fields=[field, "id"], name=f"declaration_{field}"),
        )
        for field in ("published_online", "published_print", "reference_count")
    ]
