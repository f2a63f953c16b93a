"""`ra audit` on every core, beside the first release's audit of the same articles."""

import statistics

import pytest

from ra.local.parallel import cores
from tests.benchmarks import real_articles
from tests.benchmarks.loading import audit_seconds, load, report, settle
from tests.compatibility import releases
from tests.support import reference
from tests.support.sites import Site

pytestmark = pytest.mark.benchmark

DOIS = 100_000
TARGET = 2


@reference.needed
@pytest.mark.skipif(cores() < 2, reason="It needs two cores.")
def test_the_audit_uses_every_core():
    contents = list(real_articles.kernel_batches(DOIS))
    with releases.install("592e8f5").site() as first, Site() as site:
        for one in (first, site):
            one.serve().add_member()
            load(one, contents)
            settle(one)
            one.sql("VACUUM ANALYZE")
        turns = [(audit_seconds(first, DOIS), audit_seconds(site, DOIS)) for _ in range(2)]
        alone = audit_seconds(site, DOIS, "--processes=1")
    before, now = map(statistics.mean, zip(*turns, strict=True))

    what = f"Audit on {cores()} cores, against the first release's"
    ratio = report(what, DOIS / now, "DOIs/s", DOIS / before, TARGET)
    report("  Against our own in one process", DOIS / now, "DOIs/s", DOIS / alone)
    assert ratio >= TARGET
