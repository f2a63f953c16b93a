"""Brokers that hang, and brokers that are not who they claim to be."""

import shutil
import socket
import ssl
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
import requests

from tests.support import services
from tests.support.batches import batch, record
from tests.support.blocked_broker import blocked_broker
from tests.support.clients import PASSWORD
from tests.support.sites import Site, eventually

pytestmark = pytest.mark.slow

PROCESS_FIRST = "from deposits.worker import pipeline; pipeline.process(1)"
CONNECT = """
from contextlib import suppress
from ra.celery import app
with suppress(Exception):
    app.connection_for_write().ensure_connection(max_retries=0)
"""


def test_a_broker_alarm_holds_up_no_request():
    with (
        services.postgres() as database,
        blocked_broker() as broker,
        Site(
            RA_DATABASE_URL=database,
            RA_BROKER_URL=broker.url,
            RA_WEB_PROCESSES="1",
            RA_WEB_CONNECTIONS="2",
        ) as site,
    ):
        site.add_member()
        site.spawn("web", "--port", site.port)

        def is_up():
            with suppress(requests.ConnectionError):
                return site.get("/portal/sign-in").ok

        def deposit(number):
            content = batch(record(f"10.5555/{number}", "https://a.example/"))
            url = f"{site.url}/deposits?wait=0"
            return requests.post(url, content, auth=("press", PASSWORD), timeout=40).status_code

        eventually(is_up)
        assert deposit(0) == 202
        with ThreadPoolExecutor(6) as pool:
            assert list(pool.map(deposit, range(1, 13))) == [202] * 12
        eventually(lambda: broker.blocked)
        site.ra("shell", "--no-imports", "-c", PROCESS_FIRST)

        assert site.target("10.5555/0") == "https://a.example/"
        assert site.get("/metadata/10.5555/0").status_code == 200
        health = requests.get(f"{site.url}/health", timeout=40)
        assert (health.status_code, health.json()["database"]) == (503, "ok")
        assert health.json()["broker"] == "does not answer"


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    """The path of a self-signed certificate for the name `localhost`, with its key."""
    if not shutil.which("openssl"):
        pytest.skip("openssl is not installed")
    path = tmp_path_factory.mktemp("tls") / "localhost.pem"
    options = (
        "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost"
    )
    made = subprocess.run(
        ["openssl", *options.split(), "-keyout", "-"], capture_output=True, check=True
    )
    path.write_bytes(made.stdout)
    return path


@pytest.mark.parametrize(
    ("host", "query", "trusted"),
    [
        ("localhost", "", False),
        ("localhost", "?ssl_ca_certs={}", True),
        ("127.0.0.1", "?ssl_ca_certs={}", False),
        ("127.0.0.1", "?ssl_ca_certs={}&ssl_check_hostname=false", True),
        ("127.0.0.1", "?ssl_cert_reqs=none", True),
    ],
)
# Every Redis command begins with a star, and an AMQP connection with the protocol's name.
@pytest.mark.parametrize(("scheme", "first_byte"), [("rediss", b"*"), ("amqps", b"A")])
def test_tls_checks_the_certificate(certificate, scheme, first_byte, host, query, trusted):
    context, heard = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), []
    context.load_cert_chain(certificate)

    def listen(listener):
        with listener.accept()[0] as plain, listener:
            try:
                with context.wrap_socket(plain, server_side=True) as secured:
                    heard.append(secured.recv(1))
            except OSError:
                heard.append(b"")

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=listen, args=[listener], daemon=True).start()
        url = f"{scheme}://{host}:{listener.getsockname()[1]}/0{query.format(certificate)}"
        with Site(RA_BROKER_URL=url) as site:
            command = [site.command[0], "-c", CONNECT]
            subprocess.run(command, env=site.environment, cwd="/", check=True, timeout=120)

    assert eventually(lambda: heard) == [first_byte if trusted else b""]
