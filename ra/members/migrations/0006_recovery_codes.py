"""Members may use a second factor, with recovery codes."""

import django.db.models.deletion
from django.db import migrations, models

# The device of someone who had left the staff was never asked for. It must not begin to count now.
RETIRE_UNUSED_DEVICES = """
    UPDATE otp_totp_totpdevice SET confirmed = false
    WHERE user_id IN (SELECT id FROM members_account WHERE NOT is_staff)
"""


class Migration(migrations.Migration):
    dependencies = [
        ("members", "0005_applications"),
        ("otp_totp", "0003_add_timestamps"),
    ]

    operations = [
        migrations.CreateModel(
            name="RecoveryCode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64)),
                (
                    "device",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="recovery_codes",
                        to="otp_totp.totpdevice",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.RunSQL(RETIRE_UNUSED_DEVICES, migrations.RunSQL.noop),
    ]
