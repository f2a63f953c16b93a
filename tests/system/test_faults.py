"""Faults during a load, on real processes. Nobody helps the agency afterwards."""

import math
import os
import random
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support.batches import batch, record
from tests.support.clients import PASSWORD
from tests.support.loads import Load
from tests.support.sites import Site, eventually
from tests.support.smtp import MailServer
from tests.system import faults
from tests.system.bad_inputs import UNKNOWN_ADDRESS, BadInputs

BAD_INPUTS = 200
SETTINGS = {
    "RA_MAX_QUERY_LINES": "20",
    "RA_MAX_ANONYMOUS_REQUESTS": "10000",
    "RA_CHUNK_RECORDS": "25",
    "RA_STAFF_EMAILS": "staff@example.org",
    "PYTHONPATH": os.pathsep.join(
        filter(None, [str(Path(__file__).parent / "poison"), os.environ.get("PYTHONPATH")])
    ),
}


@contextmanager
def small_disk(megabytes):
    """A file system of its own, or None where we may not mount one."""
    with tempfile.TemporaryDirectory(prefix="ra-disk-") as folder:
        command = ["mount", "-t", "tmpfs", "-o", f"size={megabytes}m,mode=700", "tmpfs", folder]
        if subprocess.run(command, capture_output=True).returncode:
            yield None
            return
        try:
            yield Path(folder)
        finally:
            subprocess.run(["umount", "--lazy", folder], check=True)


@contextmanager
def running(megabytes):
    with (
        small_disk(megabytes) as disk,
        MailServer() as mail,
        Site(disk, RA_EMAIL_URL=mail.url, **SETTINGS) as site,
    ):
        site.serve().add_member()
        yield site, mail, [*faults.ANYWHERE, *([faults.fill_the_disk] if disk else [])]


@pytest.fixture(scope="module")
def agency():
    with running(600) as found:
        yield found


@pytest.mark.slow
@pytest.mark.parametrize("fault", [*faults.ANYWHERE, faults.fill_the_disk])
def test_nothing_is_lost(agency, fault):
    site, mail, possible = agency
    if fault not in possible:
        pytest.skip("only root can mount a small file system to fill")

    with site.shown_on_failure():
        with Load([site], fault.__name__) as load:
            fault(site, load, mail)
            load.goes_on()
        load.verify(mail)


@pytest.mark.slow
def test_a_batch_that_kills_its_worker_is_set_aside_and_blocks_no_other(agency):
    site, mail, _ = agency
    poison = site.deposit(batch(record("10.5555/poison"), batch_id="poison"), wait=0)
    # A URL list waits its turn behind the member's earlier batches, so this one is behind it.
    follower = site.deposit(b"10.5555/passing\thttps://a.example/moved\n", wait=0)
    site.add_member("rival", "10.6666")

    assert site.deposit(batch(record("10.6666/a")), auth=("rival", PASSWORD)).codes == ["added"]

    assert site.final_log(poison.id).codes == ["set-aside"]
    assert site.final_log(follower.id).codes == ["unknown-doi"]
    assert eventually(lambda: mail.logs().get(poison.id)).codes == ["set-aside"]
    [notice] = eventually(lambda: [m for m in mail.messages if m["To"] == "staff@example.org"])
    assert f"Submission {poison.id} from Press failed 5 times" in notice.get_content()
    assert "Everything agrees" in site.ra("audit").stdout


@pytest.mark.slow
def test_the_audit_fails_on_a_damaged_row(agency):
    site = agency[0]
    site.deposit(batch(record("10.5555/damaged")))
    change = "UPDATE handles_handle SET timestamp = timestamp + %s WHERE name = '10.5555/damaged'"

    site.sql(change, [1])
    result = site.ra("audit", check=False)
    site.sql(change, [-1])

    assert (result.returncode, result.stdout) == (
        1,
        "10.5555/damaged: it differs from its last version in its timestamp\n",
    )


@pytest.mark.soak
def test_soak():
    seed, rounds = int(os.environ.get("SEED", "1")), int(os.environ.get("ROUNDS", "8"))
    chance = random.Random(seed)
    with running(3_000) as (site, mail, possible):
        mail.refusals[UNKNOWN_ADDRESS] = "550 5.1.1 No such user"
        for number in range(rounds):
            bad = BadInputs(site, math.ceil(BAD_INPUTS / rounds), f"{seed} {number}")
            with Load([site], f"round{number}", seed) as load, bad:
                chosen = chance.choices(possible, k=4)
                for fault in chosen:
                    fault(site, load, mail)
                    load.goes_on(chance.randint(1, 20))
            bad.verify()
            load.verify(mail)
            records = sum(len(dois) for _, dois in load.acknowledged.values())
            names = ", ".join(fault.__name__ for fault in chosen)
            print(
                f"\n{len(load.acknowledged)} batches, {records:,} records, "
                f"{bad.statuses.total()} bad inputs, none lost or stuck: {names}",
                end="",
            )
