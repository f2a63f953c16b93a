"""Redirects over 100,000 random names, beside the floor."""

import pytest

from tests.benchmarks import corpus, redirects
from tests.benchmarks.loading import load, report
from tests.support.sites import Site, eventually

pytestmark = [pytest.mark.benchmark, redirects.needs_wrk]

RECORDS = 100_000


def test_redirects():
    dois = [corpus.article(n).doi for n in range(RECORDS)]
    with Site() as site:
        site.serve().add_member()
        load(site, corpus.kernel_batches(0, RECORDS))
        eventually(lambda: site.sql("SELECT count(*) FROM metadata_backlog") == [(0,)])
        site.sql("VACUUM ANALYZE")
        floor = redirects.redirect_floor(site, dois)
        redirects.wrk(site, site.url, dois, seconds=2)
        ratio = report(
            "Redirects", redirects.wrk(site, site.url, dois, 15).rate, "a second", floor, 0.75
        )

    assert ratio >= 0.75
