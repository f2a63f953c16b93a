"""A worker goes on taking tasks after the broker has failed to take an acknowledgement."""

from unittest.mock import Mock

import pytest
from celery import signals
from kombu.transport import redis, virtual

import ra.celery  # noqa: F401


def test_an_acknowledgement_that_times_out_frees_its_slot(monkeypatch):
    monkeypatch.setattr(redis.Channel, "QoS", redis.Channel.QoS)
    [receiver] = [
        r for r in signals.worker_init._live_receivers(None) if r.__module__ == "ra.celery"
    ]
    receiver()
    slots = redis.Channel.QoS(Mock(do_restore=False), prefetch_count=1)
    virtual.QoS.append(slots, Mock(), "task")
    monkeypatch.setattr(slots, "_remove_from_indices", Mock(side_effect=TimeoutError))
    assert not slots.can_consume()

    with pytest.raises(TimeoutError):
        slots.ack("task")
    assert slots.can_consume()
