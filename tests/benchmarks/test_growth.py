"""The rates of deposits, redirects, queries and searches as 100,000 DOIs grow to a million."""

import os
import random
import statistics
import time

import pytest

from tests.benchmarks import corpus, redirects
from tests.benchmarks.loading import load, report, settle, stored_bytes
from tests.support.clients import PASSWORD
from tests.support.sites import Site

pytestmark = [pytest.mark.benchmark, redirects.needs_wrk]

MEASURED = 50_000
LOADED_AT_ONCE = 250_000
TARGETS = {"Redirects": 0.7, "Queries": 0.75, "Deposits": 0.7}
# A size to go on to after the million, such as 3000000. It has no targets.
LARGEST = int(os.environ.get("RA_TEST_LARGEST_SIZE", "0"))


def query_rate(site, articles):
    started = time.perf_counter()
    lines = site.post(
        "/queries", "\n".join(one.piped() for one in articles).encode()
    ).text.splitlines()
    seconds = time.perf_counter() - started
    assert sum(
        line.endswith(f"|{one.doi}|resolved") for line, one in zip(lines, articles, strict=True)
    ) > 0.99 * len(articles)
    return len(articles) / seconds


def search_rate(site, articles):
    """One reader searches for one title after another."""
    started, firsts = time.perf_counter(), 0
    for one in articles:
        parameters = {"q": one.title, "sort": "relevance"}
        response = site.get("/api/records", params=parameters, auth=("press", PASSWORD))
        firsts += response.json()["results"][0]["doi"] == one.doi
    assert firsts > 0.98 * len(articles)
    return len(articles) / (time.perf_counter() - started)


def rates(site, size):
    """Readers ask for names from the whole registry, and then more is deposited."""
    settle(site)
    articles = [corpus.article(n) for n in random.Random(0).sample(range(size), 100_000)]
    dois, more = [one.doi for one in articles], list(corpus.kernel_batches(size, size + MEASURED))
    redirects.wrk(site, site.url, dois, seconds=2)
    return {
        "Redirects": redirects.wrk(site, site.url, dois, 15).rate,
        "Queries": statistics.median(query_rate(site, articles[n::25]) for n in range(9)),
        "Searches": search_rate(site, articles[-300:]),
        "Deposits": load(site, more),
    }


def grow(site, size, small):
    """Load up to `size` DOIs, and return each rate's ratio to the one in `small`."""
    [(stored,)] = site.sql("SELECT count(*) FROM handles_handle")
    # In steps, as `load` holds every log until the last has come.
    for start in range(stored, size, LOADED_AT_ONCE):
        load(site, corpus.kernel_batches(start, min(size, start + LOADED_AT_ONCE)))
    ratios = {
        what: report(f"{what} at {size:,} DOIs", rate, "a second", small[what], TARGETS.get(what))
        for what, rate in rates(site, size).items()
    }
    report("  Stored", stored_bytes(site) / (size + MEASURED), "bytes a record")
    return ratios


def test_a_million_dois():
    with Site() as site:
        site.serve().add_member()
        load(site, corpus.kernel_batches(0, 100_000))
        small = rates(site, 100_000)
        ratios = grow(site, 1_000_000, small)
        if LARGEST:
            grow(site, LARGEST, small)

    assert [what for what, target in TARGETS.items() if ratios[what] < target] == []
