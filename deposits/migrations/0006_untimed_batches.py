"""Marks the batches whose records have no timestamp, and those that staff have run again."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("deposits", "0005_stored_advice"),
    ]

    operations = [
        migrations.AddField(
            model_name="batch",
            name="untimed",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddField(
            model_name="batch",
            name="rerun_of",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=models.PROTECT,
                related_name="+",
                to="deposits.batch",
            ),
        ),
    ]
