"""Stores the answers to piped queries as fields too."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("deposits", "0003_queue_states"),
    ]

    operations = [
        migrations.AddField(
            model_name="answerpiece",
            name="packed_rows",
            field=models.BinaryField(null=True),
        ),
    ]
