"""Lets linking count its attempts, and set aside what keeps failing."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("metadata", "0002_guards"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="backlog",
            options={"verbose_name": "linking job"},
        ),
        migrations.AddField(
            model_name="backlog",
            name="attempts",
            field=models.SmallIntegerField(db_default=0, default=0),
        ),
        migrations.AddField(
            model_name="backlog",
            name="last_error",
            field=models.TextField(blank=True, db_default="", default=""),
        ),
        migrations.AddField(
            model_name="backlog",
            name="set_aside_at",
            field=models.DateTimeField(null=True, verbose_name="set aside"),
        ),
        migrations.AddField(
            model_name="citation",
            name="attempts",
            field=models.SmallIntegerField(db_default=0, default=0),
        ),
    ]
