"""The ways in which today's code takes over a release's data. Every check runs on each.

Each is given a new site of today's and the release's legacy, and leaves the site serving.
"""

import subprocess

from metadata.index.summaries import INDEX_REVISION
from tests.support.sites import eventually

_UNFINISHED = f"""
    SELECT 1 FROM metadata_declaration
    WHERE coalesce((card::json ->> 'revision')::integer, 0) < {INDEX_REVISION}
    UNION ALL SELECT 1 FROM metadata_backlog WHERE set_aside_at IS NULL
    UNION ALL SELECT 1 FROM metadata_citation WHERE due LIMIT 1
"""


def settle(site):
    """Wait for the workers to index the old records, so that every run gets the same answers."""
    eventually(lambda: not site.sql(_UNFINISHED), pause=1)


def data_folder(site, legacy):
    # cp keeps the owner of PostgreSQL's files, which is another user when the tests run as root.
    subprocess.run(["cp", "-a", legacy.folder, site.folder.path], check=True)
    site.serve()


def backup(site, legacy):
    site.environment["RA_SECRET_KEY"] = legacy.secret_key
    site.ra("restore", legacy.backup)
    site.serve()


def reread(site, legacy):
    """`ra reread` runs beside the workers, which are finishing what the release left."""
    data_folder(site, legacy)
    result = site.ra("reread")
    assert (result.stderr, result.stdout.endswith("Problems: 0.\n")) == ("", True), result


ARRANGEMENTS = [data_folder, backup, reread]
