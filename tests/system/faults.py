"""What can go wrong with a running agency. Each function does it during a load, and then lets up."""

import signal
from contextlib import contextmanager, suppress

import psutil
import psycopg
import redis

from tests.support.batches import batch, record
from tests.support.sites import eventually, frozen
from tests.system.read_only import make_the_database_read_only

REDELIVER = """
from deposits import queueing
from deposits.models import Batch
for batch in 3 * list(Batch.objects.order_by("-pk")[:20]):
    assert queueing.queue(batch)
"""


def kill(processes, number=signal.SIGKILL):
    assert processes
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.send_signal(number)


def postmaster(site):
    return psutil.Process(int((site.folder.cluster / "postmaster.pid").read_text().split()[0]))


@contextmanager
def in_mid_chunk(site):
    """Holds a worker where it has written a chunk's DOIs, but not yet its outcomes."""
    held = """SELECT 1 FROM pg_locks WHERE relation = 'deposits_diagnostic'::regclass AND NOT granted"""
    with suppress(psycopg.OperationalError), psycopg.connect(site.database_url) as connection:
        connection.execute("LOCK deposits_diagnostic IN SHARE MODE")
        eventually(lambda: site.sql(held))
        yield


def kill_workers_in_mid_chunk(site, load, mail):
    pools = site.named("ra.small") + site.named("ra.large")
    with in_mid_chunk(site):
        kill([process for process in pools if process.parent() in pools])


def kill_everything(site, load, mail):
    with in_mid_chunk(site):
        site.kill()
    site.serve()


def restart_postgresql(site, load, mail):
    for number in (signal.SIGINT, signal.SIGKILL):
        server = postmaster(site)
        with in_mid_chunk(site):
            kill([server, *server.children()] if number == signal.SIGKILL else [server], number)
            psutil.wait_procs([server], 60)
        load.goes_on()


def flush_the_broker(site, load, mail):
    broker = redis.Redis(unix_socket_path=str(site.folder.broker_socket))
    with frozen(site.workers()):
        eventually(lambda: broker.llen("ra.small") > 1)
        broker.flushall()


def stop_the_broker(site, load, mail):
    """With the supervisor frozen, nothing starts it or the workers again."""
    site.deposit(batch(record("10.5555/standing", "https://a.example/standing")))
    with frozen([psutil.Process(site.process.pid)]):
        kill(site.named("valkey-server"))
        load.goes_on()
        eventually(lambda: site.get("/health").json()["broker"] == "does not answer")
        with frozen(site.workers()):
            assert site.target("10.5555/standing") == "https://a.example/standing"
            assert site.get("/metadata/10.5555/standing").status_code == 200


def block_the_broker(site, load, mail):
    """A frozen broker still accepts connections, and reads nothing, as under a disk alarm."""
    site.deposit(batch(record("10.5555/standing", "https://a.example/standing")))
    brokers = site.named("valkey-server")
    assert brokers
    with frozen(brokers):
        load.goes_on(10)
        eventually(lambda: site.get("/health").json()["broker"] == "does not answer")
        assert site.target("10.5555/standing") == "https://a.example/standing"
        assert site.get("/metadata/10.5555/standing").status_code == 200


def deliver_tasks_again(site, load, mail):
    with in_mid_chunk(site):
        site.ra("shell", "--no-imports", "-c", REDELIVER)


def stop_the_mail_server(site, load, mail):
    failures = site.output.count("was not sent")
    mail.stop()
    eventually(lambda: site.output.count("was not sent") > failures + 2)
    mail.start()


def fill_the_disk(site, load, mail):
    """The data folder must be a small file system of its own."""
    filler, refused = site.folder.path / "filler", load.refusals.total()

    def is_refusing():
        with suppress(OSError), filler.open("ab", buffering=0) as file:
            while True:
                file.write(bytes(1 << 16))
        return load.refusals.total() > refused + 5

    eventually(is_refusing, 180)
    filler.unlink()


ANYWHERE = [
    kill_workers_in_mid_chunk,
    kill_everything,
    restart_postgresql,
    make_the_database_read_only,
    flush_the_broker,
    stop_the_broker,
    block_the_broker,
    deliver_tasks_again,
    stop_the_mail_server,
]
