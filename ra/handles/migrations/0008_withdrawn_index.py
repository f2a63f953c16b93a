"""Lets search list the withdrawn DOIs."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("handles", "0007_derived_values"),
        ("members", "0003_lettered_prefixes"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="handle",
            index=models.Index(
                condition=models.Q(("withdrawal", ""), _negated=True),
                fields=["id"],
                name="handle_withdrawn",
            ),
        ),
    ]
