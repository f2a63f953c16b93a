import os
import shutil

import hypothesis
import pytest
from django.conf import settings
from django.core.cache import cache
from django.db import transaction

from ra.celery import app
from ra.handles import prefixes
from ra.handles.resolver import counting
from ra.local.postgres import database
from ra.monitoring import counters
from tests.support.clients import Depositor

# These share one Redis database and one RabbitMQ, so they must not run at the same time.
_USE_THE_MACHINES_SERVICES = ("test_broker", "test_external_services", "test_many_machines")

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.load_profile("seeded")


def pytest_sessionstart():
    app.conf.update(task_always_eager=True, task_eager_propagates=True)
    app.loader.import_default_modules()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """With `--dist loadgroup`, keep each file's tests together, as they share a site."""
    for item in items:
        name = item.path.stem
        group = (
            "services" if name in _USE_THE_MACHINES_SERVICES else f"{item.path.parent.name}.{name}"
        )
        item.add_marker(pytest.mark.xdist_group(group))


def pytest_unconfigure(config):
    if "PYTEST_XDIST_WORKER" not in os.environ:
        shutil.rmtree(settings.RA_FOLDER.path, ignore_errors=True)


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings_parallel_suffix):
    with database.running(settings.RA_FOLDER):
        yield


@pytest.fixture(autouse=True)
def _in_process_workers(request, monkeypatch):
    """Tasks run at once in this process. tests/system has the real workers."""
    monkeypatch.setattr("deposits.mail.outbox._HURRY_SECONDS", 0)
    if "transactional_db" not in request.fixturenames:
        # Nothing commits inside a test's transaction.
        monkeypatch.setattr(transaction, "on_commit", lambda function, *_, **__: function())


@pytest.fixture(autouse=True)
def _nothing_remembered():
    cache.clear()
    prefixes.forget()
    counting.take()
    counters.take()


@pytest.fixture
def no_workers(monkeypatch):
    """Tasks are lost, as when the broker is down."""
    monkeypatch.setattr("deposits.worker.queueing.try_enqueue", lambda *_, **__: True)


@pytest.fixture
def press(db):
    return Depositor.enrol("press", "10.5555")


@pytest.fixture
def rival(db):
    return Depositor.enrol("rival", "10.6666")
