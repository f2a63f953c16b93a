import django.contrib.postgres.fields
import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import ra.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("handles", "0001_initial"),
        ("members", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Backlog",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField()),
                (
                    "refiled",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(), size=None
                    ),
                ),
                (
                    "citing",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(), size=None
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Citation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.PositiveIntegerField()),
                ("reference", ra.fields.StructField()),
                ("due", models.BooleanField(default=True)),
            ],
        ),
        migrations.CreateModel(
            name="Mirror",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("url", models.TextField(unique=True)),
                ("since", models.TextField(blank=True)),
                ("token", models.TextField(blank=True)),
                ("began", models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name="AddedTerm",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("value_list", models.CharField(max_length=60, verbose_name="list")),
                (
                    "name",
                    models.CharField(
                        max_length=50,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Za-z][A-Za-z0-9-]*\\Z",
                                "Use letters and digits, as in AudioBook.",
                            )
                        ],
                    ),
                ),
                ("definition", models.TextField()),
                (
                    "parent",
                    models.CharField(
                        blank=True,
                        help_text="The term that it narrows. Declarations give its nearest official ancestor.",
                        max_length=50,
                    ),
                ),
                (
                    "mappings",
                    models.CharField(
                        blank=True,
                        help_text="Such as schema:Audiobook csl:book. Where there is none, its parent's applies.",
                        max_length=500,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A(?:(?:dc|dcmitype|schema|foaf|csl|crossref|datacite|bibtex|ris):[A-Za-z][A-Za-z0-9_-]*(?: +|\\Z))*\\Z",
                                "Write pairs such as schema:Audiobook csl:book, with spaces between.",
                            )
                        ],
                    ),
                ),
            ],
            options={
                "verbose_name": "dictionary term",
                "constraints": [
                    models.UniqueConstraint(fields=("value_list", "name"), name="term_name")
                ],
            },
        ),
        migrations.CreateModel(
            name="Awaited",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "key",
                        "citation_id",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("key", models.BigIntegerField()),
                (
                    "citation",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="metadata.citation",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Declaration",
            fields=[
                ("id", models.BigIntegerField(primary_key=True, serialize=False)),
                ("mirrored_key", models.TextField(db_collation="C", null=True)),
                ("agency", models.TextField(blank=True)),
                ("name", models.TextField()),
                ("prefix", models.TextField(db_collation="C")),
                ("description", ra.fields.StructField()),
                ("card", ra.fields.StructField()),
                ("issue_number", models.PositiveIntegerField()),
                ("issued_at", models.DateTimeField()),
                ("changed_at", models.DateTimeField()),
                (
                    "keys",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(), size=None
                    ),
                ),
                ("terms", models.TextField()),
                (
                    "handle",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="handles.handle",
                    ),
                ),
                (
                    "mirror",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="metadata.mirror",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="citation",
            name="cited",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="metadata.declaration",
            ),
        ),
        migrations.AddField(
            model_name="citation",
            name="citing",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="metadata.declaration",
            ),
        ),
        migrations.CreateModel(
            name="Lookup",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "key",
                        "declaration_id",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("key", models.BigIntegerField()),
                (
                    "declaration",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="metadata.declaration",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Tally",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField()),
                ("registered", models.IntegerField()),
                ("gained", models.IntegerField()),
                (
                    "member",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="members.member",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Version",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "handle_id",
                        "number",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("at", models.DateTimeField()),
                ("channel", models.TextField()),
                ("batch_id", models.BigIntegerField(null=True)),
                ("action", models.TextField()),
                ("timestamp", models.DecimalField(decimal_places=0, max_digits=30, null=True)),
                ("packed", models.BinaryField()),
                (
                    "account",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "handle",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="versions",
                        to="handles.handle",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Conflict",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("found_at", models.DateTimeField(auto_now_add=True)),
                ("settled_at", models.DateTimeField(null=True)),
                (
                    "handle",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="handles.handle",
                    ),
                ),
                (
                    "other",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="handles.handle",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("settled_at", None)),
                        fields=["id"],
                        name="conflict_open",
                    )
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("handle", "other"), name="conflict_pair")
                ],
            },
        ),
        migrations.AddIndex(
            model_name="citation",
            index=models.Index(
                condition=models.Q(("cited__isnull", False)),
                fields=["cited", "citing"],
                name="citation_cited",
            ),
        ),
        migrations.AddIndex(
            model_name="citation",
            index=models.Index(
                condition=models.Q(("due", True)), fields=["id"], name="citation_due"
            ),
        ),
        migrations.AddConstraint(
            model_name="citation",
            constraint=models.UniqueConstraint(
                fields=("citing", "position"), name="citation_place"
            ),
        ),
        migrations.AddIndex(
            model_name="declaration",
            index=models.Index(fields=["changed_at", "id"], name="declaration_changed"),
        ),
        migrations.AddIndex(
            model_name="declaration",
            index=models.Index(fields=["prefix", "changed_at", "id"], name="declaration_prefix"),
        ),
        migrations.AddConstraint(
            model_name="declaration",
            constraint=models.UniqueConstraint(
                condition=models.Q(("mirrored_key__isnull", False)),
                fields=("mirrored_key",),
                name="declaration_mirrored",
            ),
        ),
        migrations.AddIndex(
            model_name="tally",
            index=models.Index(fields=["member", "at"], name="tally_member"),
        ),
    ]
