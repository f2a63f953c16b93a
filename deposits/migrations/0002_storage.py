"""Pieces arrive compressed, so PostgreSQL need not try."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("deposits", "0001_initial")]

    operations = [
        migrations.RunSQL(
            "ALTER TABLE deposits_piece ALTER packed SET STORAGE EXTERNAL", migrations.RunSQL.noop
        )
    ]
