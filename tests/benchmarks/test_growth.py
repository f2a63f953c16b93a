"""The rates of deposits, redirects, queries and searches at a million DOIs, against 100,000.

A shared machine's speed drifts while the million is loaded. So the 100,000 are a second site, and
the two are measured in turns.
"""

import os
import random
import statistics
import time

import pytest

from tests.benchmarks import corpus, redirects
from tests.benchmarks.loading import load, report, settle, stored_bytes
from tests.support.clients import PASSWORD
from tests.support.sites import Site, eventually

pytestmark = [pytest.mark.benchmark, redirects.needs_wrk]

SMALL = 100_000
TURNS = 4
DEPOSITED_IN_A_TURN = 12_000
LOADED_AT_ONCE = 250_000
TARGETS = {"Redirects": 0.7, "Queries": 0.75, "Deposits": 0.7}
# A size to go on to after the million, such as 3000000. It has no targets.
LARGEST = int(os.environ.get("RA_TEST_LARGEST_SIZE", "0"))
# A folder in which to keep the large site, so that a run that was stopped can go on.
FOLDER = os.environ.get("RA_TEST_GROWTH_DIR")


class Registry:
    """A site with at least `size` made-up articles. Readers ask for names from all of them."""

    def __init__(self, site, size):
        self.site = site
        waiting = "SELECT 1 FROM deposits_batch WHERE finished_at IS NULL LIMIT 1"
        eventually(lambda: not site.sql(waiting), 1_800, 1)
        [(stored,)] = site.sql("SELECT count(*) FROM handles_handle")
        # In steps, as `load` holds every log until the last has come.
        for start in range(stored, size, LOADED_AT_ONCE):
            load(site, corpus.kernel_batches(start, min(size, start + LOADED_AT_ONCE)))
        settle(site)
        self.size = max(size, stored)
        numbers = random.Random(0).sample(range(self.size), SMALL)
        self.articles = list(map(corpus.article, numbers))
        self.dois = [one.doi for one in self.articles]
        redirects.wrk(site, site.url, self.dois, seconds=2)

    def redirect_rate(self, turn):
        return redirects.wrk(self.site, self.site.url, self.dois, 5).rate

    def query_rate(self, turn):
        """The median of three files of 4,000 piped queries."""
        files = [self.articles[3 * turn + n :: 25] for n in range(3)]
        return statistics.median(map(self._query_rate, files))

    def _query_rate(self, articles):
        content = "\n".join(one.piped() for one in articles).encode()
        started = time.perf_counter()
        lines = self.site.post("/queries", content).text.splitlines()
        seconds = time.perf_counter() - started
        pairs = zip(lines, articles, strict=True)
        resolved = sum(line.endswith(f"|{one.doi}|resolved") for line, one in pairs)
        assert resolved > 0.99 * len(articles)
        return len(articles) / seconds

    def search_rate(self, turn):
        """One reader searches for one title after another."""
        articles = self.articles[-400:][turn::TURNS]
        started, firsts = time.perf_counter(), 0
        for one in articles:
            parameters = {"q": one.title, "sort": "relevance"}
            response = self.site.get("/api/records", params=parameters, auth=("press", PASSWORD))
            firsts += response.json()["results"][0]["doi"] == one.doi
        assert firsts > 0.98 * len(articles)
        return len(articles) / (time.perf_counter() - started)

    def deposit_rate(self, turn):
        start = self.size + turn * DEPOSITED_IN_A_TURN
        rate = load(self.site, list(corpus.kernel_batches(start, start + DEPOSITED_IN_A_TURN)))
        settle(self.site)
        return rate


RATES = {
    "Redirects": Registry.redirect_rate,
    "Queries": Registry.query_rate,
    "Searches": Registry.search_rate,
    "Deposits": Registry.deposit_rate,
}


def ratios_at(site, size):
    """Grow the site to `size` DOIs, and return each rate's ratio to that of a small one."""
    large, ratios = Registry(site, size), {}
    report(f"Stored at {large.size:,} DOIs", stored_bytes(site) / large.size, "bytes a record")
    with Site() as small_site:
        small_site.serve().add_member()
        small = Registry(small_site, SMALL)
        for what, rate in RATES.items():
            turns = [(rate(small, turn), rate(large, turn)) for turn in range(TURNS)]
            before, after = map(statistics.harmonic_mean, zip(*turns, strict=True))
            ratios[what] = report(f"  {what}", after, "a second", before, TARGETS.get(what))
    return ratios


def test_a_million_dois():
    with Site(FOLDER) as site:
        site.serve()
        if not site.sql("SELECT 1 FROM members_member"):
            site.add_member()
        ratios = ratios_at(site, 1_000_000)
        if LARGEST:
            ratios_at(site, LARGEST)

    assert [what for what, target in TARGETS.items() if ratios[what] < target] == []
