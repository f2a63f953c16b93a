"""Accounts have roles. Those that exist are managers."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("members", "0003_lettered_prefixes"),
    ]

    operations = [
        migrations.AddField(
            model_name="account",
            name="role",
            field=models.CharField(
                choices=[("viewer", "Viewer"), ("depositor", "Depositor"), ("manager", "Manager")],
                db_default="manager",
                default="manager",
                help_text="A viewer only reads. A depositor also registers and changes DOIs. A manager also looks after colleagues, settings and prefixes.",
                max_length=16,
            ),
        ),
    ]
