"""Applications for membership."""

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("members", "0004_roles"),
    ]

    operations = [
        migrations.CreateModel(
            name="Application",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=255, verbose_name="organisation")),
                ("website", models.CharField(blank=True, max_length=255)),
                ("contact", models.CharField(max_length=150, verbose_name="contact person")),
                ("email", models.EmailField(max_length=254, verbose_name="mail address")),
                ("plans", models.TextField(blank=True, verbose_name="what they will register")),
                ("sender", models.CharField(editable=False, max_length=64)),
                (
                    "created_at",
                    models.DateTimeField(auto_now_add=True, db_index=True, verbose_name="received"),
                ),
                (
                    "state",
                    models.TextField(
                        choices=[
                            ("open", "Open"),
                            ("approved", "Approved"),
                            ("declined", "Declined"),
                        ],
                        default="open",
                    ),
                ),
                ("answer", models.TextField(blank=True)),
                (
                    "member",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="members.member",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
    ]
