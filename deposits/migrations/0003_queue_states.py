"""Adds cancelled batches, set-aside transfers, and what the limit on recipients counts."""

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("deposits", "0002_storage"),
        ("members", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="DivertedInvitation",
            fields=[
                (
                    "account",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="diverted_invitation",
                        serialize=False,
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="batch",
            name="cancelled",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddField(
            model_name="mail",
            name="crashes",
            field=models.SmallIntegerField(db_default=0, default=0),
        ),
        migrations.AddField(
            model_name="mail",
            name="misconfigured",
            field=models.BooleanField(
                db_default=False, default=False, verbose_name="our settings are at fault"
            ),
        ),
        migrations.AddField(
            model_name="transfer",
            name="attempts",
            field=models.SmallIntegerField(db_default=0, default=0),
        ),
        migrations.AddField(
            model_name="transfer",
            name="last_error",
            field=models.TextField(blank=True, db_default="", default=""),
        ),
        migrations.AddField(
            model_name="transfer",
            name="set_aside_at",
            field=models.DateTimeField(null=True, verbose_name="set aside"),
        ),
        migrations.CreateModel(
            name="MailRecipient",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "member_id",
                        "day",
                        "address",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("day", models.DateField()),
                ("address", models.TextField()),
                ("own", models.BooleanField()),
                (
                    "member",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="members.member",
                    ),
                ),
            ],
        ),
    ]
