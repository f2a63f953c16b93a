"""A profile's own schema, a service's interface, and the settings that the SQL views read."""

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import ra.handles.profiles.models


class Migration(migrations.Migration):
    dependencies = [
        ("handles", "0005_look_alike_index"),
    ]

    operations = [
        migrations.CreateModel(
            name="Agency",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.TextField()),
                ("key", models.TextField(db_collation="C")),
                ("base_url", models.TextField()),
                ("issue_number", models.PositiveIntegerField(default=1)),
                ("changed_at", models.DateTimeField(auto_now_add=True)),
            ],
        ),
        migrations.AddField(
            model_name="profile",
            name="requires_own_element",
            field=models.BooleanField(
                default=False,
                help_text="Each later deposit of one of its DOIs must have the schema's element.",
            ),
        ),
        migrations.AddField(
            model_name="service",
            name="interface_type",
            field=models.CharField(
                blank=True,
                default="",
                max_length=200,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A[A-Za-z0-9][\\w!#$&^.+-]*/[A-Za-z0-9][\\w!#$&^.+-]*(?: *;[ -~]+)?\\Z",
                        "Write a media type, such as application/vnd.oai.openapi+json.",
                    )
                ],
                verbose_name="its media type",
            ),
        ),
        migrations.AddField(
            model_name="service",
            name="interface_url",
            field=models.CharField(
                blank=True,
                default="",
                help_text="The URL of a description for programs, such as an OpenAPI or WSDL file.",
                max_length=2000,
                validators=[ra.handles.profiles.models.validate_address],
                verbose_name="interface description",
            ),
        ),
        migrations.CreateModel(
            name="ProfileSchema",
            fields=[
                (
                    "profile",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="schema",
                        serialize=False,
                        to="handles.profile",
                    ),
                ),
                ("namespace", models.TextField(unique=True)),
                ("xsd", models.BinaryField()),
                ("sha256", models.CharField(max_length=64)),
                (
                    "service",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="handles.service",
                    ),
                ),
            ],
        ),
    ]
