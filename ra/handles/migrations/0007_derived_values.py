"""Gives a Handle.Net server memberships, profiles, services and the agency's own DOI.

`ra.handles.profiles.values` and `ra.handles.agency` derive the same values for the Handle API.
"""

from importlib import import_module

from django.db import migrations

FIRST = import_module("ra.handles.migrations.0003_handle_net")
PREVIOUS = import_module("ra.handles.migrations.0004_staff_alias")

STORED = f"""
SELECT {FIRST.KEY_BYTES} AS handle, v.index AS idx, v.type,
       CASE WHEN v.format IS NULL THEN convert_to(v.data, 'UTF8') ELSE decode(v.data, v.format) END AS data,
       coalesce(v.ttl, 86400) AS ttl, coalesce(v.at, 0) AS at
FROM handles_handle AS h,
LATERAL json_to_recordset(
    CASE WHEN h.withdrawal = '' THEN h.values::json
         ELSE json_build_array(json_build_object(
             'index', 1, 'type', 'URL', 'data', h.url, 'at', floor(extract(epoch FROM h.changed_at))::bigint))
    END
) AS v(index integer, type text, data text, at bigint, ttl integer, format text, permissions text)
WHERE v.type <> 'HS_SECKEY' AND coalesce(substr(v.permissions, 3, 1), '1') = '1'
  AND coalesce(v.format, 'hex') IN ('hex', 'base64')
{PREVIOUS.OUTRANKED_LEFT_OUT}
"""

MEMBERSHIPS = f"""
SELECT {FIRST.KEY_BYTES}, m.idx, 'DOI.PROFILE', convert_to('10.profile/' || m.number, 'UTF8'),
       86400, floor(extract(epoch FROM h.changed_at))::bigint
FROM handles_handle AS h,
LATERAL (SELECT split_part(profile, '/', 2) AS number, 1000000 + split_part(profile, '/', 2)::integer AS idx
         FROM unnest(h.profiles) AS profile) AS m
WHERE h.withdrawal = '' AND NOT EXISTS (
    SELECT FROM json_to_recordset(h.values::json) AS other(index integer) WHERE other.index = m.idx)
"""

OWN_NAMES = r"""
SELECT convert_to(own.key, 'UTF8'), own.idx::integer, own.type, convert_to(own.data, 'UTF8'), 86400, own.at
FROM handles_agency AS a, LATERAL (
    SELECT '10.PROFILE/' || p.id, v.*, extract(epoch FROM p.changed_on)::bigint
    FROM handles_profile AS p, LATERAL (
        SELECT 1, 'URL', a.base_url || '/profiles/' || p.id
        UNION ALL SELECT 2, 'DESC', p.description
        UNION ALL SELECT 3, 'DOI.SCHEMA', a.base_url || '/profiles/' || p.id || '/schema.xsd'
                  FROM handles_profileschema WHERE profile_id = p.id
        UNION ALL SELECT 1000000 + to_profile_id, 'DOI.PROFILE', '10.profile/' || to_profile_id
                  FROM handles_profile_parents WHERE from_profile_id = p.id
        UNION ALL SELECT 2000000 + service_id, 'DOI.SERVICE', '10.service/' || service_id
                  FROM handles_profile_services WHERE profile_id = p.id
    ) AS v
    UNION ALL
    SELECT '10.SERVICE/' || s.id, v.*, extract(epoch FROM s.changed_on)::bigint
    FROM handles_service AS s, LATERAL (
        SELECT 1, 'URL', a.base_url || '/services/' || s.id
        UNION ALL SELECT 2, 'DESC', s.description
        UNION ALL SELECT 3, 'DOI.INTERFACE',
                         CASE WHEN s.interface_url ^@ '/' THEN a.base_url ELSE '' END || s.interface_url
        UNION ALL SELECT 4, 'DOI.INTERFACE.TYPE', s.interface_type
        UNION ALL SELECT 3000000 + id, 'DOI.BINDING',
                         CASE WHEN url_template ^@ '/' THEN a.base_url ELSE '' END || url_template
                  FROM handles_serviceinstance WHERE service_id = s.id
    ) AS v
    UNION ALL
    SELECT a.key, v.*, floor(extract(epoch FROM a.changed_at))::bigint
    FROM (VALUES (1, 'URL', a.base_url || '/'), (2, 'DESC', a.name)) AS v
    WHERE NOT EXISTS (SELECT FROM handles_handle WHERE key = a.key)
) AS own(key, idx, type, data, at)
WHERE own.data <> ''
"""

HANDLES = f"""
CREATE OR REPLACE VIEW handles AS
SELECT handle, idx, convert_to(type, 'UTF8') AS type, data, 0::smallint AS ttl_type, ttl,
       least(at, 2147483647)::integer AS timestamp, ''::text AS refs,
       true AS admin_read, false AS admin_write, true AS pub_read, false AS pub_write
FROM ({STORED} UNION ALL {MEMBERSHIPS} UNION ALL {OWN_NAMES}) AS every_value
"""

# Handle.Net asks in upper case. In the C collation, `upper` folds a to z only.
NAS = """
CREATE OR REPLACE VIEW nas AS
SELECT DISTINCT convert_to('0.NA/' || upper(prefix COLLATE "C"), 'UTF8') AS na FROM (
    SELECT prefix::text FROM members_prefix
    UNION ALL VALUES ('10.profile'), ('10.service')
    UNION ALL SELECT split_part(key, '/', 1) FROM handles_agency
) AS every_prefix
"""
PREVIOUS_NAS = """
CREATE OR REPLACE VIEW nas AS
SELECT DISTINCT convert_to('0.NA/' || prefix, 'UTF8') AS na FROM members_prefix
"""


class Migration(migrations.Migration):
    dependencies = [("handles", "0006_profile_schemas")]

    operations = [
        migrations.RunSQL(
            [HANDLES, NAS], [PREVIOUS.EVERY_ALIAS + PREVIOUS.OUTRANKED_LEFT_OUT, PREVIOUS_NAS]
        )
    ]
