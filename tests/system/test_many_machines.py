"""Machines that share only a database and a broker, and reading from a standby."""

import os
import shutil
import subprocess
from contextlib import ExitStack, nullcontext

import pytest

from ra.local.postgres import cluster, database
from tests.support import services
from tests.support.batches import batch, record
from tests.support.loads import Load
from tests.support.sites import Site, eventually
from tests.support.smtp import MailServer
from tests.system.faults import in_mid_chunk

pytestmark = pytest.mark.slow

AMQP = os.environ.get("RA_TEST_AMQP_URL")
needs_rabbitmq = pytest.mark.skipif(not AMQP, reason="RA_TEST_AMQP_URL names no RabbitMQ")


@pytest.mark.parametrize("broker", ["redis", pytest.param("rabbitmq", marks=needs_rabbitmq)])
def test_two_web_servers_and_three_workers_of_which_one_is_lost(broker):
    with ExitStack() as stack:
        mail = stack.enter_context(MailServer())
        shared = {
            "RA_DATABASE_URL": stack.enter_context(services.postgres()),
            "RA_BROKER_URL": stack.enter_context(
                services.redis() if broker == "redis" else nullcontext(AMQP)
            ),
            "RA_EMAIL_URL": mail.url,
            "RA_SECRET_KEY": "s" * 50,
            "RA_WEB_PROCESSES": "1",
            "RA_CHUNK_RECORDS": "25",
        }
        machines = [stack.enter_context(Site(**shared)) for _ in range(5)]
        webs, workers = machines[:2], machines[2:]
        # All start at once, on a database that has no tables yet.
        for web in webs:
            web.spawn("web", "--port", web.port)
            web.spawn("scheduler")
        for worker in workers:
            worker.spawn("worker", "--processes", 1)
        webs[0].add_member()
        eventually(lambda: all(web.is_healthy() for web in webs), 180)

        with Load(webs, broker) as load:
            eventually(lambda: all(" completed: " in worker.output for worker in workers), 180)
            with in_mid_chunk(webs[0]):
                workers[0].kill()
            load.goes_on(6)
        load.verify(mail)

        webs[0].sign_in("press", "/portal/sign-in")
        assert webs[1].get("/portal/", cookies=webs[0].http.cookies).status_code == 200
        assert not any(machine.folder.path.exists() for machine in machines)


def make_standby(primary, standby):
    """A streaming copy, which the embedded PostgreSQL's watchdog then runs."""
    standby.folder.private("logs")
    shutil.copytree(primary.folder.path / "secrets", standby.folder.path / "secrets")
    options = ["--write-recovery-conf", "--checkpoint=fast", "-d", primary.database_url]
    subprocess.run(
        [cluster.programs() / "pg_basebackup", "-D", standby.folder.cluster, *options], check=True
    )
    # Under root the servers run as another user, who must reach the primary's socket.
    for folder in (primary.scratch, primary.folder.path, primary.folder.sockets):
        folder.chmod(0o711)


def test_resolution_and_search_read_from_a_standby():
    with Site() as primary, Site() as standby, ExitStack() as primary_up, ExitStack() as standby_up:
        primary_up.enter_context(database.running(primary.folder))
        make_standby(primary, standby)
        standby_up.enter_context(database.running(standby.folder))
        with Site(
            RA_DATABASE_URL=primary.database_url,
            RA_REPLICA_URL=standby.database_url,
            RA_WEB_PROCESSES="1",
        ) as site:

            def deposit(name, word, timestamp):
                content = batch(
                    record(name, f"https://a.example/{word}", title=word), timestamp=timestamp
                )
                assert site.deposit(content).counts == (1, 1, 0, 0)

            def seen():
                """Twice, as the first resolution may be Django's and the second the fast path's."""
                [found] = site.get("/api/records?q=10.5555/a").json()["results"]
                return {
                    found["title"],
                    *(site.target("10.5555/a").rpartition("/")[2] for _ in range(2)),
                }

            site.serve().add_member()
            deposit("10.5555/a", "first", 1)
            eventually(lambda: standby.sql("SELECT 1 FROM handles_handle"))
            assert standby.sql("SELECT status FROM pg_stat_wal_receiver") == [("streaming",)]

            standby.sql("SELECT pg_wal_replay_pause()")
            deposit("10.5555/a", "second", 2)
            deposit("10.5555/new", "new", 1)
            eventually(lambda: seen() == {"first"})
            assert site.target("10.5555/new") == "https://a.example/new"
            assert site.get("/metadata/10.5555/new").status_code == 200
            standby.sql("SELECT pg_wal_replay_resume()")
            eventually(lambda: seen() == {"second"})

            primary_up.close()
            assert seen() == {"second"}

            primary_up.enter_context(database.running(primary.folder))
            eventually(site.is_healthy)
            standby_up.close()
            assert seen() == {"second"}
