"""Stops a filled agency with work of every kind left to do.

The work is that of the members `late` (10.8001) and `leaver` (10.8002), so that finishing it
changes none of the recorded answers.
"""

from dataclasses import dataclass

import psycopg

from tests.compatibility.agency import FORM, PIPED, SETTINGS
from tests.support.batches import batch, record
from tests.support.clients import PASSWORD
from tests.support.sites import eventually, frozen

_CHUNK = int(SETTINGS["RA_CHUNK_RECORDS"])
PARTLY_APPLIED = [f"10.8001/part.{n}" for n in range(_CHUNK + 5)]
IN_TRANSFER = [f"10.8002/{n}" for n in range(_CHUNK + 5)]

_UNSENT = "SELECT recipient, subject FROM deposits_mail WHERE state = 'waiting'"


@dataclass
class Unfinished:
    # Submission numbers.
    set_aside: int
    partly_applied: int
    waiting: int
    waiting_urls: int
    # The address of a waiting query file's result.
    queries: str
    # Each message's recipient and subject.
    mail: list[tuple[str, str]]


def leave_work(agency):
    """Return what is left. The site ends up with a web server, and no broker or worker."""
    site = agency.site
    site.deposit(batch(*map(record, IN_TRANSFER)), auth=("leaver", PASSWORD))
    agency.deposit(batch(record(PARTLY_APPLIED[-1]), timestamp=1), "late")
    set_aside = _set_aside(agency)
    agency.await_idle()
    partly_applied = _crash_between_chunks(agency)

    site.spawn("web", "--port", site.port)
    eventually(lambda: _answers(site))
    waiting = agency.deposit(batch(record("10.8001/waiting")), "late", wait=0)
    urls = b"DOI,URL\n10.8001/waiting,https://new.example.org/waiting\n"
    waiting_urls = agency.deposit(urls, "late", wait=0)
    queries = site.post("/queries", PIPED * 11, auth=agency.credentials.of("late"))
    # Its reference is left unmatched. Nothing that is recorded lists what cites `leaver`'s works.
    unlinked = {"doi": "10.8001/citing", "title": "Citing", "references": f"doi:{IN_TRANSFER[0]}"}
    agency.late.submit("/portal/register", **FORM | unlinked | {"issn": "", "volume": "77"})
    agency.late.submit("/portal/colleagues", email="new@late.example.org", login="invited")
    agency.admin.confirm("/admin/transfer/", prefix="10.8002", recipient=agency.member("late"))

    assert site.sql("SELECT moved FROM deposits_transfer WHERE finished_at IS NULL") == [(_CHUNK,)]
    assert (waiting.status, waiting_urls.status, queries.status_code) == ("queued", "queued", 202)
    result = queries.headers["Location"].removeprefix(site.url)
    return Unfinished(
        set_aside, partly_applied, waiting.id, waiting_urls.id, result, site.sql(_UNSENT)
    )


def _set_aside(agency):
    """No file makes a worker fail, so the batch is given the count of one that has."""
    site = agency.site
    with frozen(site.workers()):
        log = agency.deposit(batch(record("10.8001/set-aside")), "late", wait=0)
        site.sql("UPDATE deposits_batch SET attempts = 5 WHERE id = %s", [log.id])
    assert site.final_log(log.id, auth=agency.credentials.of("late")).codes == ["set-aside"]
    return log.id


def _crash_between_chunks(agency):
    """A lock on the batch's last DOI holds the worker in its second chunk until it is killed."""
    site = agency.site
    holder = psycopg.connect(site.database_url)
    try:
        holder.execute("SELECT FROM handles_handle WHERE name = %s FOR UPDATE", PARTLY_APPLIED[-1:])
        log = agency.deposit(batch(*map(record, PARTLY_APPLIED)), "late", wait=0)
        eventually(lambda: site.target(PARTLY_APPLIED[0]))
        for process in site.workers():
            process.suspend()
        site.kill()
    finally:
        holder.close()
    return log.id


def _answers(site):
    try:
        return site.get("/pgp-key.asc").ok
    except OSError:
        return False
