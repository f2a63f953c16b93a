import pytest

from tests.benchmarks import corpus, crowd
from tests.benchmarks.loading import load, settle
from tests.support.clients import PASSWORD
from tests.support.sites import Site


@pytest.fixture(scope="module")
def large_site():
    """200,000 DOIs: three quarters of them the member `press`'s, and the newest `rival`'s."""
    with Site() as site:
        site.serve().add_member()
        site.add_member("rival", "10.6666")
        load(site, corpus.kernel_batches(0, 150_000))
        load(
            site,
            corpus.kernel_batches(150_000, 200_000, prefix="10.6666"),
            auth=("rival", PASSWORD),
        )
        settle(site)
        yield site


@pytest.fixture(scope="session")
def crowded_site():
    """The real works of the matching data, which are `press`'s, among 700,000 others."""
    with crowd.site() as site:
        yield site
