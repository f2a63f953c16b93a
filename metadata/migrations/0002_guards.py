"""Keeps versions as they are, indexes search terms, and spares rows that fit a page slow compression."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("metadata", "0001_initial"), ("handles", "0002_guards")]

    operations = [
        migrations.RunSQL(
            [
                """CREATE TRIGGER permanent BEFORE DELETE OR UPDATE ON metadata_version FOR EACH ROW
                   EXECUTE FUNCTION ra_refuse('A version is never changed or deleted.')""",
                # A search reads the whole pending list, so that is kept short.
                """CREATE INDEX declaration_terms ON metadata_declaration
                   USING gin ((string_to_array(terms, ' ') COLLATE "C")) WITH (gin_pending_list_limit = 2048)""",
                # No plan depends on these, and gathering them is most of what ANALYZE costs.
                "ALTER INDEX declaration_terms ALTER COLUMN 1 SET STATISTICS 0",
                """ALTER TABLE metadata_declaration ALTER keys SET STATISTICS 0, ALTER terms SET STATISTICS 0,
                   ALTER description SET STATISTICS 0, ALTER card SET STATISTICS 0""",
                "ALTER TABLE metadata_version ALTER packed SET STATISTICS 0",
                "ALTER TABLE metadata_version ALTER packed SET STORAGE EXTERNAL",
                "ALTER TABLE metadata_version SET (toast_tuple_target = 8160)",
                "ALTER TABLE metadata_declaration SET (toast_tuple_target = 8160)",
            ],
            ["DROP TRIGGER permanent ON metadata_version", "DROP INDEX declaration_terms"],
        )
    ]
