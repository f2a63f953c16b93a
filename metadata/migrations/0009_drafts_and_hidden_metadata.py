"""The tables of drafts, of their history, and of hidden metadata."""

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import ra.db.fields


class Migration(migrations.Migration):
    dependencies = [
        ("members", "0002_normalised_logins"),
        ("metadata", "0008_term_declarations"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Draft",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(db_collation="C")),
                ("name", models.TextField()),
                ("prefix", models.TextField(db_collation="C")),
                ("created_at", models.DateTimeField(verbose_name="created")),
                ("updated_at", models.DateTimeField(verbose_name="updated")),
                ("version", models.PositiveIntegerField()),
                ("title", models.TextField(blank=True)),
                ("packed", models.BinaryField()),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="created by",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="members.member",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="DraftChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("at", models.DateTimeField()),
                ("channel", models.TextField()),
                ("action", models.TextField()),
                ("packed", models.BinaryField()),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "draft",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="changes",
                        to="metadata.draft",
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
            },
        ),
        migrations.CreateModel(
            name="HiddenDeclaration",
            fields=[
                ("id", models.BigIntegerField(primary_key=True, serialize=False)),
                ("name", models.TextField()),
                ("prefix", models.TextField(db_collation="C")),
                ("description", ra.db.fields.StructField()),
                ("card", ra.db.fields.StructField()),
                ("issue_number", models.PositiveIntegerField()),
                ("issued_at", models.DateTimeField()),
                ("changed_at", models.DateTimeField()),
                ("public_until", models.DateTimeField(null=True)),
            ],
            options={
                "indexes": [
                    models.Index(fields=["public_until", "id"], name="hidden_public_until")
                ],
            },
        ),
        migrations.AddIndex(
            model_name="draft",
            index=models.Index(fields=["member", "id"], name="draft_member"),
        ),
        migrations.AddConstraint(
            model_name="draft",
            constraint=models.UniqueConstraint(fields=("key",), name="draft_key"),
        ),
        migrations.AddConstraint(
            model_name="draftchange",
            constraint=models.UniqueConstraint(
                fields=("draft", "number"), name="draft_change_number"
            ),
        ),
    ]
