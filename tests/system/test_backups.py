"""`ra backup` and `ra restore`, and data from other releases."""

import json
import zipfile

import pytest

from tests.support import services
from tests.support.batches import EXAMPLE, batch, fixture, record
from tests.support.clients import PASSWORD
from tests.support.loads import Load
from tests.support.sites import Site, eventually

pytestmark = pytest.mark.slow

PATHS = [
    "/10.5555/Water.1970",
    "/api/handles/10.5555/party/example-press",
    "/metadata/10.5555/jtr.2020.170?format=kernel",
    "/api/records?q=water",
    "/api/cited-by/10.5555/Water.1970",
    "/deposits/2",
    "/servlet/submissionDownload?doi_batch_id=example-1&type=contents",
    "/pgp-key.asc",
]
# From a view that the third migration of the handles makes.
SHOW_PREFIXES = "from ra.db import sql; print(sql.execute('SELECT na FROM nas')[0][0].decode())"


def answers(site):
    responses = [site.get(path, auth=("press", PASSWORD)) for path in PATHS]
    assert all(response.ok for response in responses)
    return [(response.headers.get("Location"), response.content) for response in responses]


@pytest.fixture(scope="module")
def backup(tmp_path_factory):
    """A file that was made during a load, what the site answered, and what it had acknowledged."""
    file = tmp_path_factory.mktemp("backups") / "agency.backup"
    with Site(RA_CHUNK_RECORDS="5") as site:
        site.serve().add_member()
        site.deposit(EXAMPLE)
        site.deposit(fixture("crossref-journal.xml"))
        eventually(lambda: site.get(PATHS[4]).json()["results"])
        expected = answers(site)
        with Load([site], "load") as load:
            long = site.deposit(batch(*(record(f"10.5555/long.{n}") for n in range(6_000))), 0)
            eventually(lambda: site.target("10.5555/long.0"))
            acknowledged = {**load.acknowledged, long.id: (100, range(6_000))}
            assert site.ra("backup", file).stdout.startswith("Backed up ")
    return file, expected, acknowledged


def test_a_backup_made_during_a_load_gives_the_same_answers_elsewhere(backup):
    file, expected, acknowledged = backup
    assert file.stat().st_mode & 0o077 == 0
    with services.postgres() as database, Site(RA_DATABASE_URL=database) as site:
        assert site.ra("restore", file).stdout.startswith("Restored ")
        assert "Everything agrees" in site.ra("audit").stdout
        site.serve()

        assert answers(site) == expected
        for submission, (_, dois) in acknowledged.items():
            assert site.final_log(submission).counts[0] == len(dois)
        assert site.deposit(batch(record("10.5555/after"))).codes == ["added"]
        assert "Everything agrees" in site.ra("audit").stdout
        assert "is not empty" in site.ra("restore", file, check=False).stderr


def rewritten(file, target, change):
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return target


def test_a_bad_backup_restores_nothing(backup, tmp_path):
    def newer(name, content):
        if name != "manifest.json":
            return content
        return json.dumps(json.loads(content) | {"migrations": [["handles", "9999_future"]]})

    def cut(name, content):
        return content[: len(content) // 2] if name == "metadata_version" else content

    (tmp_path / "short").write_bytes(backup[0].read_bytes()[:-1_000])
    files = {
        tmp_path / "absent": "No such file",
        tmp_path / "short": "is damaged",
        rewritten(backup[0], tmp_path / "cut", cut): "is damaged",
        rewritten(backup[0], tmp_path / "newer", newer): "newer release",
    }
    with Site() as site:
        assert "in 0 DOIs" in site.ra("audit").stdout
        for file, words in files.items():
            result = site.ra("restore", file, check=False)
            assert (result.returncode, words in result.stderr, "Traceback" in result.stderr) == (
                1,
                True,
                False,
            )

        assert "in 0 DOIs and 0 batches" in site.ra("audit").stdout
        site.ra("restore", backup[0])


def test_a_backup_from_before_a_migration_is_migrated(tmp_path):
    with Site() as old, Site() as new:
        old.add_member()
        old.ra("migrate", "handles", "0002")
        old.ra("backup", tmp_path / "old")
        new.ra("audit")

        new.ra("restore", tmp_path / "old")

        assert new.ra("shell", "--no-imports", "-c", SHOW_PREFIXES).stdout == "0.NA/10.5555\n"


def test_data_from_a_newer_release_is_refused():
    with services.postgres() as database, Site(RA_DATABASE_URL=database) as site:
        site.ra("audit")
        site.sql(
            "INSERT INTO django_migrations (app, name, applied) VALUES ('handles', '9999_future', now())"
        )

        result = site.ra("serve", "--port", site.port, check=False)

    assert (result.returncode, "written by a newer release" in result.stderr) == (1, True)


def test_a_data_folder_of_another_postgresql_is_refused():
    with Site() as site:
        site.ra("audit")
        (site.folder.cluster / "PG_VERSION").write_text("17\n")

        result = site.ra("serve", "--port", site.port, check=False)

    assert (result.returncode, 'See "Upgrading"' in result.stderr) == (1, True)
