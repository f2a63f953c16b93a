import django.contrib.postgres.fields
import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import ra.fields
import ra.handles.models
import ra.handles.profiles.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("members", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="FailedName",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "prefix",
                        "month",
                        "name",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("prefix", models.TextField()),
                ("month", models.DateField()),
                ("name", models.TextField()),
                ("count", models.BigIntegerField()),
            ],
        ),
        migrations.CreateModel(
            name="Service",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, unique=True)),
                ("description", models.TextField()),
                ("issue_number", models.PositiveIntegerField(default=1, editable=False)),
                ("changed_on", models.DateField(auto_now=True)),
            ],
            options={
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ValueType",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        max_length=100,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "(?i)\\A(?!HS_)[!-~]+\\Z",
                                "Use ASCII with no spaces. HS_ is reserved.",
                            )
                        ],
                    ),
                ),
                ("description", models.TextField()),
            ],
        ),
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
                ("plain", models.BooleanField()),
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
            },
        ),
        migrations.CreateModel(
            name="MemberResolutions",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "member_id",
                        "month",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("month", models.DateField()),
                ("count", models.BigIntegerField()),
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
            name="Profile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, unique=True)),
                ("description", models.TextField()),
                ("issue_number", models.PositiveIntegerField(default=1, editable=False)),
                ("changed_on", models.DateField(auto_now=True)),
                (
                    "restricted",
                    models.BooleanField(
                        default=False, help_text="Only the members below may join DOIs to it."
                    ),
                ),
                (
                    "required_elements",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), blank=True, default=list, size=None
                    ),
                ),
                (
                    "members",
                    models.ManyToManyField(blank=True, related_name="+", to="members.member"),
                ),
                (
                    "parents",
                    models.ManyToManyField(
                        blank=True,
                        help_text="Its DOIs are in these profiles too, with their rules and services.",
                        related_name="children",
                        to="handles.profile",
                        verbose_name="belongs to",
                    ),
                ),
                (
                    "services",
                    models.ManyToManyField(
                        blank=True, related_name="profiles", to="handles.service"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="PrefixRecord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "locations",
                    models.TextField(
                        blank=True,
                        help_text="A 10320/loc value. In href_template, {hdl} or {hdl:path} stands for the name.",
                        validators=[ra.handles.models.validate_locations],
                    ),
                ),
                (
                    "namespace",
                    models.TextField(
                        blank=True,
                        help_text="An HS_NAMESPACE value with a template.",
                        validators=[ra.handles.models.validate_namespace],
                    ),
                ),
                (
                    "allows_zero",
                    models.BooleanField(
                        default=False,
                        help_text="Its holder may create DOIs with no metadata, through the Handle API.",
                        verbose_name="allow the Zero profile",
                    ),
                ),
                ("changed_at", models.DateTimeField(auto_now=True)),
                (
                    "prefix",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="record",
                        to="members.prefix",
                    ),
                ),
                (
                    "profiles",
                    models.ManyToManyField(
                        blank=True,
                        help_text="All its DOIs belong to these.",
                        related_name="prefixes",
                        to="handles.profile",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Resolutions",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "handle_id",
                        "month",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("month", models.DateField()),
                ("count", models.BigIntegerField()),
                (
                    "handle",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="handles.handle",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ServiceInstance",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("provider", models.CharField(max_length=200)),
                (
                    "url_template",
                    models.CharField(
                        help_text="{doi} stands for the name, fully encoded; {doi:path} keeps its slashes.",
                        max_length=2000,
                        validators=[ra.handles.profiles.models.validate_url_template],
                        verbose_name="URL template",
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="instances",
                        to="handles.service",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.AddIndex(
            model_name="handle",
            index=models.Index(fields=["owner", "id"], name="handle_owner"),
        ),
        migrations.AddConstraint(
            model_name="handle",
            constraint=models.UniqueConstraint(fields=("key",), name="handle_key"),
        ),
    ]
