"""Keeps when each reference was matched, by which cited-by is selected."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("metadata", "0010_search")]

    operations = [
        migrations.AddField(
            model_name="citation", name="matched_at", field=models.DateTimeField(null=True)
        ),
    ]
