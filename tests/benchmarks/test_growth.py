"""Deposit, query and redirect rates at a million DOIs, against those at a hundred thousand."""

import random
import statistics
import time

import pytest

from tests.benchmarks import corpus, redirects
from tests.benchmarks.loading import load, report, settle
from tests.support.sites import Site

pytestmark = [pytest.mark.benchmark, redirects.needs_wrk]

MEASURED = 50_000
TARGETS = {"Redirects": 0.7, "Queries": 0.75, "Deposits": 0.7}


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


def rates(site, size):
    """Readers ask for names from the whole registry, and then more is deposited."""
    settle(site)
    articles = [corpus.article(n) for n in random.Random(0).sample(range(size), 100_000)]
    dois, more = [one.doi for one in articles], list(corpus.kernel_batches(size, size + MEASURED))
    redirects.wrk(site, site.url, dois, seconds=2)
    return {
        "Redirects": redirects.wrk(site, site.url, dois, 15).rate,
        "Queries": statistics.median(query_rate(site, articles[n::25]) for n in range(9)),
        "Deposits": load(site, more),
    }


def test_a_million_dois():
    with Site() as site:
        site.serve().add_member()
        load(site, corpus.kernel_batches(0, 100_000))
        small = rates(site, 100_000)
        load(site, corpus.kernel_batches(100_000 + MEASURED, 1_000_000))
        large = rates(site, 1_000_000)

    ratios = {
        what: report(f"{what} at a million DOIs", large[what], "a second", small[what], target)
        for what, target in TARGETS.items()
    }
    assert [what for what, target in TARGETS.items() if ratios[what] < target] == []
