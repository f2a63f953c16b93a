"""`ra audit` on every core, beside the same audit in one process."""

import time

import pytest

from ra.local.parallel import cores
from tests.benchmarks.loading import report

pytestmark = pytest.mark.benchmark

DOIS = 200_000
TARGET = 2


def seconds(site, *arguments, dois=DOIS):
    """The whole command, with its start."""
    started = time.perf_counter()
    assert f"Everything agrees, in {dois:,} DOIs" in site.ra("audit", *arguments).stdout
    return time.perf_counter() - started


@pytest.mark.skipif(cores() < 2, reason="It needs two cores.")
def test_the_audit_uses_every_core(large_site):
    large_site.sql("VACUUM ANALYZE")
    before = seconds(large_site, "--processes=1")
    spread = seconds(large_site)
    alone = (before + seconds(large_site, "--processes=1")) / 2

    ratio = report(f"Audit on {cores()} cores", DOIS / spread, "DOIs/s", DOIS / alone, TARGET)
    report(
        "  A prefix with a quarter of them",
        seconds(large_site, "--prefix=10.6666", dois=50_000),
        "s",
    )
    report("  Since a day after them all", seconds(large_site, "--since=2999-01-01", dois=0), "s")
    assert ratio >= TARGET
