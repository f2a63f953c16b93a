"""Stores what pages say of a failure, apart from its message for the log."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("deposits", "0004_answer_rows"),
    ]

    operations = [
        migrations.AddField(
            model_name="diagnostic",
            name="stored_advice",
            field=models.TextField(null=True),
        ),
        migrations.AddField(
            model_name="failure",
            name="stored_advice",
            field=models.TextField(null=True),
        ),
    ]
