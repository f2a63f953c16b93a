"""A registrant code may have letters."""

from django.db import migrations

import ra.members.models


class Migration(migrations.Migration):
    dependencies = [
        ("members", "0002_normalised_logins"),
    ]

    operations = [
        migrations.AlterField(
            model_name="prefix",
            name="prefix",
            field=ra.members.models.PrefixField(
                max_length=64, unique=True, validators=[ra.members.models.validate_prefix]
            ),
        ),
    ]
