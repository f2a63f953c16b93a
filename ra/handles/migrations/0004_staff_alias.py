"""Gives a Handle.Net server only staff's alias, where a DOI also has its owner's."""

from importlib import import_module

from django.db import migrations

EVERY_ALIAS = import_module("ra.handles.migrations.0003_handle_net").HANDLES.replace(
    "CREATE VIEW", "CREATE OR REPLACE VIEW"
)
OUTRANKED_LEFT_OUT = """
  AND (v.type <> 'HS_ALIAS' OR v.index = 999 OR NOT EXISTS (
      SELECT FROM json_to_recordset(h.values::json) AS other(index integer, type text)
      WHERE other.index = 999 AND other.type = 'HS_ALIAS'))
"""


class Migration(migrations.Migration):
    dependencies = [("handles", "0003_handle_net")]

    operations = [migrations.RunSQL([EVERY_ALIAS + OUTRANKED_LEFT_OUT], [EVERY_ALIAS])]
