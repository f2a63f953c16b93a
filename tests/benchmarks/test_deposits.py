"""Kernel batches of 1,000, new and updated, beside the floor."""

import pytest

from tests.benchmarks import corpus
from tests.benchmarks.floors import deposit_floor
from tests.benchmarks.loading import load, report
from tests.support.sites import Site

pytestmark = pytest.mark.benchmark

RECORDS = 100_000
TARGET = 0.15


def test_kernel_batches():
    new = list(corpus.kernel_batches(0, RECORDS))
    changed = list(corpus.kernel_batches(0, RECORDS, timestamp=2, edition=".2"))
    with Site() as site:
        site.serve().add_member()
        floor = deposit_floor(site.database_url, new)
        ratios = [
            report("New DOIs", load(site, new), "records/s", floor, TARGET),
            report("Updates", load(site, changed, "updated"), "records/s", floor, TARGET),
        ]
        assert f"in {RECORDS:,} DOIs" in site.ra("audit").stdout

    assert min(ratios) >= TARGET
