"""The least that any implementation must do, measured on the same machine in the same run."""

import time

import psycopg
from lxml import etree

from deposits.worker.official_schemas import read_bundle
from schemas.crossref.official import compile_schema
from schemas.crossref.versions import SCHEMA_FILES
from schemas.kernel.validation import batch_schema
from tests.support import reference
from tests.support.batches import KERNEL

BATCH = "{urn:doi-ra:batch:1.0}"


def deposit_floor(database_url, contents):
    """Records a second for one process that parses, validates, COPYs and upserts into one table."""
    schema, count = batch_schema(), 0
    with psycopg.connect(database_url) as connection:
        connection.execute(
            "CREATE TABLE floor (doi text PRIMARY KEY, stamp numeric, url text, xml text)"
        )
        connection.execute("CREATE TEMPORARY TABLE staged (LIKE floor) ON COMMIT DELETE ROWS")
        connection.commit()
        started = time.perf_counter()
        for content in contents:
            root = etree.fromstring(content)
            stamp = root.findtext(f"{BATCH}head/{BATCH}timestamp")
            with connection.cursor().copy("COPY staged FROM STDIN") as copy:
                for record in root.iterchildren(f"{BATCH}record"):
                    schema.assertValid(record)
                    doi = record[1].findtext(f"{{{KERNEL}}}referentDoiName").upper()
                    copy.write_row(
                        (doi, stamp, record[0].text, etree.tostring(record, encoding=str))
                    )
                    count += 1
            connection.execute(
                """INSERT INTO floor SELECT * FROM staged ORDER BY doi ON CONFLICT (doi) DO UPDATE
                   SET stamp = excluded.stamp, url = excluded.url, xml = excluded.xml
                   WHERE floor.stamp < excluded.stamp"""
            )
            connection.commit()
        seconds = time.perf_counter() - started
        connection.execute("DROP TABLE floor")
    return count / seconds


def crossref_floor(contents):
    """Bytes a second for one process that parses and validates, with the schemas compiled already."""
    files = read_bundle(reference.FOLDER / "xsd" / "crossref")
    namespaces = {etree.QName(etree.fromstring(content)).namespace for content in contents}
    schemas = {one: compile_schema(SCHEMA_FILES[one], files) for one in namespaces}
    started = time.perf_counter()
    for content in contents:
        root = etree.fromstring(content)
        schemas[etree.QName(root).namespace].assertValid(root)
    return sum(map(len, contents)) / (time.perf_counter() - started)
