"""The Celery application. The broker carries only ids, and may lose them."""

import ctypes
import gc
import os
import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any
from urllib.parse import urlsplit

import django.db
from celery import Celery, signals
from django.conf import settings

from ra import broker
from ra.db.outages import is_outage
from ra.startup import loading_code

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ra.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")
# Whom to run as is the operator's choice, and messages are JSON, which cannot carry code.
warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")

# The queues: small batches, large batches, and everything else.
SMALL = "ra.small"
LARGE = "ra.large"
CHORES = "ra.chores"
SWEEP_SECONDS = 3

# Each periodic task, with the seconds between its runs.
_PERIODIC_TASKS = {
    "deposits.tasks.sweep": SWEEP_SECONDS,
    "deposits.tasks.send_mail": SWEEP_SECONDS,
    "deposits.tasks.link_references": SWEEP_SECONDS,
    "deposits.tasks.transfer_dois": SWEEP_SECONDS,
    "deposits.tasks.keep_search_index": SWEEP_SECONDS,
    "deposits.tasks.check_links": 10,
    "deposits.tasks.report_broken_links": 3600,
    "ra.members.tasks.tidy": 3600,
}
# A periodic task that has waited this many of its intervals is dropped, as later ones are queued.
_EXPIRY_INTERVALS = 4
_WORKER_GC_THRESHOLDS = (200_000, 5, 5)
# glibc's option for how much freed memory the heap keeps, and our value for it.
_M_TOP_PAD = -2
_KEPT_HEAP_BYTES = 32 * 1024 * 1024


class Application(Celery):
    """Celery, with a deadline on every connection that publishes."""

    def connection_for_write(self, url: str | None = None, **options: Any) -> Any:
        """Return a connection with a deadline, for tasks, the scheduler and /health alike.

        Redis needs nothing here: its deadline is `socket_timeout`.
        """
        scheme = urlsplit(url or self.conf.broker_write_url).scheme
        options.setdefault("transport", broker.PUBLISHING_TRANSPORTS.get(scheme))
        return super().connection_for_write(url, **options)


# This stands before the application is made, so that it runs before Celery's own receiver.
@signals.import_modules.connect
def _load_django(**_: Any) -> None:
    """Load the apps as a worker or the scheduler starts, faster than Celery would."""
    with loading_code():
        django.setup()


_publisher = broker.Publisher()
app = Application("ra")
app.add_defaults(
    lambda: {
        **broker.connection_settings(settings.RA_BROKER_URL),
        "broker_connection_timeout": broker.DEADLINE_SECONDS,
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
            task: {
                "task": task,
                "schedule": seconds,
                "options": {"expires": seconds * _EXPIRY_INTERVALS},
            }
            for task, seconds in _PERIODIC_TASKS.items()
        },
        # Without this, Celery closes the database connection after every task.
        "CELERY_DB_REUSE_MAX": 100_000,
    }
)
app.autodiscover_tasks()


def try_enqueue(task: str, arguments: Sequence[int] = (), **options: Any) -> bool:
    """Have a task published in the background, and return at once, with False if it will not be.

    The broker may yet refuse or lose it. The periodic sweep makes up for that.
    """
    publish = partial(app.signature(task).apply_async, tuple(arguments), **options)
    if app.conf.task_always_eager:
        publish()
        return True
    return _publisher.submit(publish)


@signals.worker_init.connect
def _survive_failed_acknowledgements(**_: Any) -> None:
    broker.free_slots_without_acknowledgement()


@signals.setup_logging.connect
def _keep_our_logging(**_: Any) -> None:
    """Do nothing. With a receiver here, Celery leaves Django's logging configuration alone."""


@signals.worker_process_init.connect
def _collect_less_often(**_: Any) -> None:
    """Tune a worker's memory management for batches.

    A chunk makes a great many objects and hardly a cycle, and with Python's defaults the garbage
    collector takes a tenth of its time.
    """
    gc.freeze()
    gc.set_threshold(*_WORKER_GC_THRESHOLDS)
    # Without this, glibc would give each batch's memory back, and fault it in again for the next.
    with suppress(AttributeError):
        ctypes.CDLL(None).mallopt(_M_TOP_PAD, _KEPT_HEAP_BYTES)


@signals.task_postrun.connect
def _flush_counters(task: Any, **_: Any) -> None:
    if not task.request.is_eager:
        from ra.monitoring import counters  # Not above: it needs Django's settings.

        counters.flush()


@signals.task_failure.connect
def _reconnect_after_an_outage(sender: Any, exception: BaseException, **_: Any) -> None:
    """Close the connections, since one to a server that became read-only passes for usable."""
    if not sender.request.is_eager and is_outage(exception):
        django.db.connections.close_all()


@signals.task_prerun.connect
def _drop_dead_connections(task: Any, **_: Any) -> None:
    if not task.request.is_eager:
        django.db.close_old_connections()
