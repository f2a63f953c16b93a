import pytest

from tests.benchmarks import corpus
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
