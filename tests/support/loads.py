"""A seeded load of batches that keeps coming whatever happens, and the proof that none was lost."""

import random
import threading
from collections import Counter
from contextlib import suppress

import requests

from tests.support.batches import batch, record
from tests.support.clients import PASSWORD
from tests.support.logs import Log
from tests.support.sites import eventually

SIZES = (1, 1, 20, 60, 400)


class Load:
    """Sends to each site in turn. Batches overlap, and their timestamps come in no order."""

    def __init__(self, sites, name, seed=0):
        self.sites, self.name, self._random = sites, name, random.Random(f"{name} {seed}")
        # By submission number: its timestamp and its DOIs.
        self.acknowledged, self.refusals = {}, Counter()
        self._ending = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self):
        self._thread.start()
        self.goes_on(3)
        return self

    def __exit__(self, kind, error, traceback):
        self._ending.set()
        self._thread.join(0 if kind else 180)
        assert kind or not self._thread.is_alive(), (
            f"the last batch is never taken: {self.refusals}"
        )

    def goes_on(self, batches=3):
        """Wait until this many more are acknowledged."""
        wanted = len(self.acknowledged) + batches
        eventually(lambda: len(self.acknowledged) >= wanted, 180)

    def _run(self):
        for number, timestamp in enumerate(self._random.sample(range(1, 10**6), 10**4)):
            dois = [
                f"10.5555/{self.name}.{n}"
                for n in self._random.sample(range(1_500), self._random.choice(SIZES))
            ]
            records = (record(doi, f"https://a.example/{timestamp}") for doi in dois)
            content = batch(*records, timestamp=timestamp, batch_id=self.name)
            # As a careful client does, it sends a batch until it is acknowledged.
            while (submission := self._send(self.sites[number % len(self.sites)], content)) is None:
                threading.Event().wait(0.3)
            self.acknowledged[submission] = timestamp, dois
            if self._ending.wait(0.25):
                return

    def _send(self, site, content):
        with suppress(requests.RequestException):
            response = requests.post(
                f"{site.url}/deposits?wait=0", content, auth=("press", PASSWORD), timeout=60
            )
            if response.ok:
                return Log.of(response).id
            self.refusals[response.status_code] += 1
        return None

    def verify(self, mail_server):
        """Every acknowledged batch finished, was applied once, and had its true log mailed."""
        site = self.sites[0]
        eventually(site.is_healthy, 180)
        waiting = "SELECT 1 FROM deposits_batch WHERE finished_at IS NULL AND sender_id = %s"
        eventually(lambda: not site.sql(waiting, [self.name]), 300)
        assert self.refusals.keys() <= {503}
        made = site.sql(
            """SELECT h.name, v.batch_id, v.number, v.timestamp::bigint FROM metadata_version AS v
               JOIN handles_handle AS h ON h.id = v.handle_id WHERE h.name LIKE %s ORDER BY 1, 3""",
            [f"10.5555/{self.name}.%"],
        )
        history, highest = {}, {}
        for doi, submission, number, timestamp in made:
            assert timestamp > highest.get(doi, 0), f"{doi} went back, or was applied twice"
            history[doi, submission], highest[doi] = number, timestamp
        logs = {}
        for submission, (timestamp, dois) in self.acknowledged.items():
            log = logs[submission] = site.log(submission)
            assert [line.doi for line in log.records] == dois
            for line in log.records:
                version = history.get((line.doi, submission))
                # A batch whose acknowledgement was lost has come twice, and so may be unchanged.
                expected = {None: ("stale-timestamp", "unchanged"), 1: ("added",)}.get(
                    version, ("updated",)
                )
                assert (line.code in expected, highest[line.doi] >= timestamp) == (True, True), line
        urls = dict(
            site.sql("SELECT name, url FROM handles_handle WHERE name = ANY(%s)", [list(highest)])
        )
        assert urls == {doi: f"https://a.example/{timestamp}" for doi, timestamp in highest.items()}
        eventually(lambda: logs.keys() <= mail_server.logs().keys(), 300, pause=0.5)
        mailed = mail_server.logs()
        assert all(mailed[submission].records == log.records for submission, log in logs.items())
        assert "Everything agrees" in site.ra("audit").stdout
