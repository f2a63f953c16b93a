import pytest

from tests.compatibility import releases
from tests.compatibility.legacy import left_by


@pytest.fixture(scope="session", params=releases.RELEASES)
def release(request):
    """Each release, installed. It has its tree as `source`, and its interpreter as `python`."""
    return releases.install(request.param)


@pytest.fixture(scope="session")
def legacy(release):
    """What the release stored and answered."""
    with left_by(release) as legacy:
        yield legacy
