import django.contrib.postgres.indexes
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("metadata", "0003_linking_attempts"),
    ]

    operations = [
        migrations.CreateModel(
            name="MirroredIdentifier",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64)),
                ("key", models.TextField(db_collation="C")),
                (
                    "mirror",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="metadata.mirror",
                    ),
                ),
            ],
            options={
                "indexes": [
                    django.contrib.postgres.indexes.HashIndex(
                        fields=["key"], name="mirrored_identifier_key"
                    )
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("mirror", "digest"), name="mirrored_identifier")
                ],
            },
        ),
    ]
