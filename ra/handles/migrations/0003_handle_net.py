"""The views that a Handle.Net server's SQL storage reads. See docs/handle-system.md."""

from django.db import migrations

# convert_to would do, but an index needs an immutable expression.
KEY_BYTES = r"decode(replace(key, '\', '\\'), 'escape')"

HANDLES = f"""
CREATE VIEW handles AS
SELECT {KEY_BYTES} AS handle,
       v.index AS idx,
       convert_to(v.type, 'UTF8') AS type,
       CASE WHEN v.format IS NULL THEN convert_to(v.data, 'UTF8') ELSE decode(v.data, v.format) END AS data,
       0::smallint AS ttl_type,
       coalesce(v.ttl, 86400) AS ttl,
       least(coalesce(v.at, 0), 2147483647)::integer AS timestamp,
       ''::text AS refs,
       true AS admin_read, false AS admin_write, true AS pub_read, false AS pub_write
FROM handles_handle AS h,
LATERAL json_to_recordset(
    CASE WHEN h.withdrawal = '' THEN h.values::json
         ELSE json_build_array(json_build_object('index', 1, 'type', 'URL', 'data', h.url)) END
) AS v(index integer, type text, data text, at bigint, ttl integer, format text, permissions text)
WHERE v.type <> 'HS_SECKEY' AND coalesce(substr(v.permissions, 3, 1), '1') = '1'
  AND coalesce(v.format, 'hex') IN ('hex', 'base64')
"""


class Migration(migrations.Migration):
    dependencies = [("handles", "0002_guards")]

    operations = [
        migrations.RunSQL(
            [
                f"CREATE INDEX handle_key_bytes ON handles_handle ({KEY_BYTES})",
                HANDLES,
                # DISTINCT keeps PostgreSQL from treating it as writable.
                "CREATE VIEW nas AS SELECT DISTINCT convert_to('0.NA/' || prefix, 'UTF8') AS na FROM members_prefix",
            ],
            ["DROP VIEW nas, handles", "DROP INDEX handle_key_bytes"],
        )
    ]
