"""Redirects over 100,000 random names: beside the floor, and during a bulk load."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.benchmarks import corpus, redirects
from tests.benchmarks.loading import cpu_seconds, load, report, report_cpu, settle
from tests.support.sites import Site

pytestmark = [pytest.mark.benchmark, redirects.needs_wrk]

RECORDS = 100_000
SECONDS = 15


def test_redirects():
    dois = [corpus.article(n).doi for n in range(RECORDS)]
    more = list(corpus.kernel_batches(RECORDS, 2 * RECORDS))
    with Site() as site, ThreadPoolExecutor(1) as pool:
        site.serve().add_member()
        load(site, corpus.kernel_batches(0, RECORDS))
        settle(site)
        site.sql("VACUUM ANALYZE")
        floor = redirects.redirect_floor(site, dois)
        redirects.wrk(site, site.url, dois, seconds=2)
        cpu, rate = cpu_seconds(site), redirects.wrk(site, site.url, dois, SECONDS).rate
        ratio = report("Redirects", rate, "a second", floor, 0.75)
        report_cpu(cpu_seconds(site) - cpu, rate * SECONDS, "redirect")

        loading = pool.submit(load, site, more)
        # Each of 32 readers pauses between requests. Then none does, so both cores are overloaded.
        busy = redirects.wrk(site, site.url, dois, SECONDS, pause_ms=10)
        flooded = redirects.wrk(site, site.url, dois, 8, overloaded=True)
        assert not loading.done()
        loading.result()
        for result, target in ((busy, "under 50"), (flooded, None)):
            report(
                f"  p99 during a bulk load, at {result.rate:,.0f} a second",
                result.p99_ms,
                "ms",
                target=target,
            )

    assert ratio >= 0.75
    assert busy.p99_ms < 50
