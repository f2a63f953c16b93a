"""Splits the tallies of earlier releases by type and year, from the DOIs' present summaries."""

from django.db import migrations

# A tally has the same time as the DOIs that it counts. One whose DOIs are not all found is left.
SPLIT = """
    WITH registered AS (
        SELECT h.registrant_id, h.allocated_at,
               coalesce(summary ->> 'type', 'NoMetadata') AS type, count(*) AS total,
               count(*) FILTER (WHERE (summary -> 'years' ->> 0)::numeric
                   < extract(year FROM h.allocated_at AT TIME ZONE 'UTC') - 2) AS back
        FROM handles_handle AS h
        LEFT JOIN metadata_declaration AS d ON d.id = h.id
        LEFT JOIN metadata_hiddendeclaration AS hidden ON hidden.id = h.id,
        LATERAL (SELECT replace(coalesce(d.card, hidden.card), '\\u0000', '\\u0020')::jsonb AS summary
                 OFFSET 0) AS parsed
        GROUP BY 1, 2, 3
    ), split AS (
        SELECT registrant_id, allocated_at, sum(total) AS total,
               jsonb_object_agg(type, jsonb_build_array(total - back, back)) AS by_type
        FROM registered GROUP BY 1, 2
    )
    UPDATE metadata_tally AS t SET by_type = split.by_type FROM split
    WHERE (t.member_id, t.at, t.registered) = (split.registrant_id, split.allocated_at, split.total)
      AND t.by_type IS NULL
"""


class Migration(migrations.Migration):
    dependencies = [("metadata", "0012_usage_by_type")]

    operations = [migrations.RunSQL([SPLIT], migrations.RunSQL.noop)]
