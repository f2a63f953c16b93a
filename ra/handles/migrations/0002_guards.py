"""A DOI is never deleted or renamed, whatever SQL is run."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("handles", "0001_initial")]

    operations = [
        migrations.RunSQL(
            [
                """CREATE FUNCTION ra_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
                   BEGIN RAISE integrity_constraint_violation USING MESSAGE = TG_ARGV[0]; END $$""",
                """CREATE TRIGGER permanent
                   BEFORE DELETE OR UPDATE OF key, name, allocated_at, registrant_id
                   ON handles_handle FOR EACH ROW
                   EXECUTE FUNCTION ra_refuse('A DOI keeps its name and origin, and is never deleted.')""",
            ],
            "DROP FUNCTION ra_refuse CASCADE",
        )
    ]
