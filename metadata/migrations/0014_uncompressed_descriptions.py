"""Stores a description that is larger than a page as it is. No stored row changes.

PostgreSQL's own compression takes longer than all the rest of writing such a row, and each read
would have to undo it.
"""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("metadata", "0013_fill_usage_by_type")]

    operations = [
        migrations.RunSQL(
            "ALTER TABLE metadata_declaration ALTER description SET STORAGE EXTERNAL",
            "ALTER TABLE metadata_declaration ALTER description SET STORAGE EXTENDED",
        )
    ]
