"""/health, when the broker accepts a connection and then says nothing."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connections
from django.test import Client

from ra.celery import app
from ra.web.server import health


@pytest.mark.slow
def test_a_blocked_broker_holds_neither_the_answer_nor_a_connection(transactional_db, monkeypatch):
    released, held = threading.Event(), []
    monkeypatch.setattr(health, "_probe", health._Probe())

    def blocked(*_, **__):
        released.wait()
        raise TimeoutError

    def ask():
        response = Client().get("/health")
        held.append(connections["default"].connection)
        connections.close_all()
        return response

    monkeypatch.setattr(app, "connection_for_write", blocked)
    with ThreadPoolExecutor(1) as pool:
        try:
            response = pool.submit(ask).result(20)
        finally:
            released.set()

    assert (response.status_code, held) == (503, [None])
    assert response.json() == {
        "status": "unavailable",
        "database": "ok",
        "broker": "does not answer",
        "worker": "cannot be asked",
    }
