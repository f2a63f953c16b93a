"""The same code on an external database and broker, started as the compose file starts it."""

import os
import re
from pathlib import Path

import pytest
import yaml

from tests.support import services
from tests.support.batches import EXAMPLE
from tests.support.logs import Log
from tests.support.sites import Site, eventually
from tests.support.smtp import MailServer

DOCKER = Path(__file__).parents[2] / "docker"
COMPOSE = yaml.safe_load((DOCKER / "compose.yaml").read_text())["services"]
AMQP = os.environ.get("RA_TEST_AMQP_URL")


@pytest.mark.slow
def test_the_compose_files_commands_with_a_mail_server_that_starts_late():
    mail = MailServer()
    with services.postgres() as database, services.redis() as broker:
        settings = {
            "RA_DATABASE_URL": database,
            "RA_BROKER_URL": broker,
            "RA_EMAIL_URL": f"smtp://127.0.0.1:{mail.port}",
            "RA_SECRET_KEY": "s" * 50,
            "RA_BASE_URL": "http://localhost:8000",
        }
        assert settings.keys() == COMPOSE["web"]["environment"].keys()
        with Site(**settings) as site:
            here = {"8000": str(site.port), "0.0.0.0": "127.0.0.1"}
            for name in ("web", "worker", "scheduler"):
                site.spawn(*(here.get(word, word) for word in COMPOSE[name]["command"]))
            site.add_member()
            eventually(site.is_healthy)
            log = site.deposit(EXAMPLE)
            assert log.counts == (2, 2, 0, 0)

            eventually(lambda: "was not sent" in site.output)
            mail.start()
            try:
                assert Log(eventually(lambda: mail.messages)[0].get_content().encode()).id == log.id
            finally:
                mail.stop()
            assert site.stop() == [0]
            assert not site.folder.path.exists(), "something was kept on local disk"


def test_the_image_does_not_run_as_root():
    assert re.findall(r"^USER (\S+)", (DOCKER / "Dockerfile").read_text(), re.MULTILINE) == ["ra"]


@pytest.mark.slow
@pytest.mark.skipif(not AMQP, reason="RA_TEST_AMQP_URL names no RabbitMQ")
def test_serve_on_rabbitmq():
    with (
        services.postgres() as database,
        Site(RA_DATABASE_URL=database, RA_BROKER_URL=AMQP) as site,
    ):
        site.serve("--demo")

        assert site.output.count("Successfully added") == 2
        assert eventually(site.mails)
        assert not site.folder.cluster.exists()


@pytest.mark.parametrize("service", ["web", "worker", "scheduler"])
def test_compose_passes_every_setting_on(service):
    assert COMPOSE[service]["env_file"] == ".env"
    # These outrank the file, so each must take its value from it.
    for name, value in COMPOSE[service]["environment"].items():
        assert value.startswith("${" + name + ":")
