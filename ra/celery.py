"""The Celery application. The broker carries only ids, and may lose them."""

import ctypes
import gc
import logging
import os
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import django.db
from celery import Celery, signals
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ra.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")
# Whom to run as is the operator's choice, and messages are JSON, which cannot carry code.
warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")

logger = logging.getLogger(__name__)

SMALL, LARGE, CHORES = "ra.small", "ra.large", "ra.chores"
SWEEP_SECONDS = 3
_M_TOP_PAD = -2

app = Celery("ra")
app.add_defaults(
    lambda: {
        "broker_url": settings.RA_BROKER_URL,
        "broker_connection_timeout": 2,
        "broker_connection_retry_on_startup": True,
        "broker_connection_max_retries": None,
        "broker_channel_error_retry": True,
        # A sender must not wait for a broker that is down. Workers reconnect by their own rule.
        "broker_transport_options": {"max_retries": 0, "socket_timeout": 5},
        "task_publish_retry_policy": {"max_retries": 1, "interval_start": 0},
        "task_acks_late": True,
        "task_ignore_result": True,
        "task_default_queue": CHORES,
        "control_exchange": "ra",
        "worker_prefetch_multiplier": 1,
        "worker_cancel_long_running_tasks_on_connection_loss": False,
        "beat_scheduler": "celery.beat:Scheduler",
        "beat_schedule": {
            task: {"task": task, "schedule": seconds, "options": {"expires": seconds * 4}}
            for task, seconds in {
                "deposits.tasks.sweep": SWEEP_SECONDS,
                "deposits.tasks.send_mail": SWEEP_SECONDS,
                "deposits.tasks.link_references": SWEEP_SECONDS,
                "deposits.tasks.transfer_dois": SWEEP_SECONDS,
                "ra.members.tasks.tidy": 3600,
            }.items()
        },
        "CELERY_DB_REUSE_MAX": 100_000,
    }
)
app.autodiscover_tasks()


def offer(task: str, arguments: Sequence[int] = (), **options: Any) -> bool:
    """Queue a task if the broker answers. The periodic sweep makes up for any that is not."""
    try:
        app.signature(task).apply_async(tuple(arguments), **options)
    except Exception as error:  # Each transport raises its own kinds.
        if app.conf.task_always_eager:
            raise
        logger.warning("The broker did not take %s: %s", task, type(error).__name__)
        return False
    return True


@signals.setup_logging.connect
def _keep_our_logging(**_: Any) -> None:
    """With a receiver here, Celery leaves Django's logging configuration alone."""


@signals.worker_process_init.connect
def _collect_less_often(**_: Any) -> None:
    """A chunk is a great many objects and hardly a cycle, and looking for one took a tenth of the time."""
    gc.freeze()
    gc.set_threshold(200_000, 5, 5)
    # Likewise, glibc would give each batch's memory back, and fault it in again for the next.
    with suppress(AttributeError):
        ctypes.CDLL(None).mallopt(_M_TOP_PAD, 32 << 20)


@signals.task_postrun.connect
def _collect_after_a_batch(task: Any, **_: Any) -> None:
    """A cycle can hold a refused file's whole tree, whose size the collector does not see."""
    if not task.request.is_eager and task.name.endswith("process_batch"):
        gc.collect()


@signals.task_postrun.connect
def _flush_counters(task: Any, **_: Any) -> None:
    if not task.request.is_eager:
        from ra.monitoring import counters  # It needs the settings, which are not yet loaded above.

        counters.flush()


@signals.task_prerun.connect
def _drop_dead_connections(task: Any, **_: Any) -> None:
    if not task.request.is_eager:
        django.db.close_old_connections()
