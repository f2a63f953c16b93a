import django.contrib.postgres.fields
import django.db.models.deletion
from django.db import migrations, models

import ra.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("members", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Handle",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(db_collation="C")),
                ("name", models.TextField(verbose_name="DOI")),
                ("prefix", models.TextField(db_collation="C")),
                ("allocated_at", models.DateTimeField()),
                ("changed_at", models.DateTimeField()),
                ("version", models.PositiveIntegerField()),
                ("timestamp", models.DecimalField(decimal_places=0, max_digits=30, null=True)),
                ("digest", models.BinaryField()),
                ("url", models.TextField(verbose_name="URL")),
                ("values", ra.fields.StructField()),
                (
                    "profiles",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), default=list, size=None
                    ),
                ),
                ("withdrawal", models.TextField(blank=True, verbose_name="reason for withdrawal")),
                (
                    "owner",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="handles",
                        to="members.member",
                    ),
                ),
                (
                    "registrant",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="members.member",
                    ),
                ),
            ],
            options={
                "verbose_name": "DOI",
                "indexes": [models.Index(fields=["owner", "id"], name="handle_owner")],
                "constraints": [models.UniqueConstraint(fields=("key",), name="handle_key")],
            },
        ),
    ]
