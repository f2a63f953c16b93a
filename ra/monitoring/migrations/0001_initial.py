from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Series",
            fields=[
                ("key", models.TextField(primary_key=True, serialize=False)),
                ("value", models.FloatField()),
            ],
        ),
    ]
