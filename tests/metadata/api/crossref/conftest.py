import pytest
from django.db import transaction

from tests.metadata.api.crossref import asking


@pytest.fixture(scope="module")
def _filled(django_db_setup, django_db_blocker):
    """One agency for a module's tests, each of which runs in a savepoint."""
    with django_db_blocker.unblock(), transaction.atomic():
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("deposits.mail.outbox._HURRY_SECONDS", 0)
            patch.setattr(transaction, "on_commit", lambda function, *_, **__: function())
            members = asking.fill()
        yield members
        transaction.set_rollback(True)


@pytest.fixture
def press(_filled, db):
    return _filled[0]


@pytest.fixture
def rival(_filled, db):
    return _filled[1]


@pytest.fixture(autouse=True)
def _agency(press):
    pass
