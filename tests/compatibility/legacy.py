"""Runs a release, and keeps what it leaves behind: a data folder, a backup and its answers."""

from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from tests.compatibility import answers, files
from tests.compatibility.agency import REFUSED_ADDRESS, SETTINGS, Agency, Credentials
from tests.compatibility.unfinished import Unfinished, leave_work
from tests.support.sites import eventually
from tests.support.smtp import MailServer

# What an operator keeps the same across an upgrade.
SHARED_SETTINGS = {
    "RA_BASE_URL": "http://ra.test",
    "RA_MAX_ANONYMOUS_REQUESTS": "1000000",
    "RA_WEB_PROCESSES": "2",
    "RA_WORKER_PROCESSES": "1",
}

_TABLES = "SELECT tablename FROM pg_tables WHERE schemaname = current_schema()"


@dataclass
class Legacy:
    folder: Path
    backup: Path
    secret_key: str
    credentials: Credentials
    answers: dict[answers.Request, dict]
    version_pages: list[tuple[str, str]]
    unfinished: Unfinished
    # The files that changed nothing when sent again, and the code of each of their records.
    repeated_files: dict[str, bytes]
    repeated_codes: dict[str, list[str]]
    own_file_names: set[str]
    archive: bytes
    signed_file: bytes
    empty_tables: set[str]
    # Where the release's command imported our packages from, and its processes' PYTHONPATH.
    imported_from: list[Path]
    python_paths: set[str | None]


@contextmanager
def left_by(release):
    with (
        MailServer() as mail,
        release.site(RA_EMAIL_URL=mail.url, **SHARED_SETTINGS, **SETTINGS) as site,
    ):
        mail.refusals[REFUSED_ADDRESS] = "550 No such mailbox"
        agency = Agency(site.serve(), release.source)
        agency.fill()
        python_paths = {process.environ().get("PYTHONPATH") for process in site.workers()}
        recorded = answers.ask(site, agency.credentials, answers.requests_about(agency))
        version_pages = answers.version_pages(agency)

        sent = agency.own_files | agency.real_files
        codes = codes_for(site, agency.credentials, sent, dry_run=1)
        # Of two real files that set one part of the same DOI, the earlier would set it back.
        codes = {name: found for name, found in codes.items() if "updated" not in found}

        unfinished = leave_work(agency)
        tables = [name for (name,) in site.sql(_TABLES)]
        legacy = Legacy(
            folder=site.folder.path,
            backup=site.scratch / "agency.backup",
            secret_key=(site.folder.path / "secrets" / "secret-key").read_text().strip(),
            credentials=agency.credentials,
            answers=recorded,
            version_pages=version_pages,
            unfinished=unfinished,
            repeated_files={name: sent[name] for name in codes},
            repeated_codes=codes,
            own_file_names=set(agency.own_files),
            archive=agency.archive,
            signed_file=agency.signed_file,
            empty_tables={name for name in tables if not site.sql(f"SELECT 1 FROM {name} LIMIT 1")},
            imported_from=_imported_from(site),
            python_paths=python_paths,
        )
        site.ra("backup", legacy.backup)
        site.stop()
        eventually(lambda: not site.processes())
        yield legacy


def codes_for(site, credentials, contents, **parameters):
    """Deposit the files as `press`, in one zip, and return each one's codes by its name."""
    auth = credentials.of("press")
    parameters |= {"wait": 0, "format": "json"}
    response = site.post("/deposits", files.zipped(contents), auth=auth, params=parameters)
    assert response.ok, response.text
    return {
        log["file_name"]: site.final_log(log["submission_id"], auth=auth).codes
        for log in response.json()["logs"]
    }


def _imported_from(site):
    script = "for name in 'ra schemas metadata deposits'.split(): print(__import__(name).__file__)"
    printed = site.ra("shell", "--no-imports", "-c", script).stdout
    return [Path(line) for line in printed.splitlines()]
