import pytest

from tests.support.sites import Site


@pytest.fixture(scope="module")
def site():
    """A running agency with the member `press`."""
    with Site() as site:
        site.serve()
        site.add_member()
        yield site
