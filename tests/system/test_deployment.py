"""The agency among real surroundings: host names, load balancers and a role's time limits."""

import http.client
import subprocess
import time
from functools import partial

import psycopg
import pytest

from ra.db import time_limits
from tests.support import services
from tests.support.sites import Site, eventually
from tests.system.test_external_services import COMPOSE

pytestmark = pytest.mark.slow

DEMO = "/10.5555/Water.1970"


@pytest.fixture(scope="module")
def named_site():
    with Site(RA_ALLOWED_HOSTS=".doi.example.org", RA_WEB_PROCESSES="1") as site:
        yield site.serve("--demo")


def test_the_demo_and_the_health_check_work_with_allowed_hosts(named_site):
    _, _, *arguments = COMPOSE["web"]["healthcheck"]["test"]
    check = [word.replace("8000", str(named_site.port)) for word in arguments]

    assert named_site.output.count("Successfully added") == 2
    assert "-H 'Host: doi.example.org'" in named_site.output
    eventually(lambda: subprocess.run([named_site.command[0], *check]).returncode == 0, 30)


@pytest.mark.parametrize(
    ("host", "status"),
    [("doi.example.org", 302), ("WWW.doi.example.org:443", 302), ("other.example", 400)],
)
def test_redirects_honour_allowed_hosts(named_site, host, status):
    for path in (DEMO, f"{DEMO}?locatt=a"):
        assert named_site.get(path, headers={"Host": host}).status_code == status


def test_only_the_start_of_a_long_media_type_header_is_parsed(named_site):
    host = {"Host": "doi.example.org"}
    long_accept = "a/b," * 500 + "application/json"

    refusal = named_site.get("/", headers={**host, "Content-Type": 'a/b; c="' + ";" * 3_000})
    unsigned = named_site.get("/deposits/1", headers={**host, "Accept": long_accept})

    assert (refusal.status_code, "shorten it" in refusal.text) == (431, True)
    assert (unsigned.status_code, unsigned.headers["Content-Type"][:10]) == (401, "text/plain")


def test_an_idle_connection_outlives_a_load_balancers_minute(site):
    connection = http.client.HTTPConnection("127.0.0.1", site.port, timeout=30)
    connection.request("GET", "/api/prefixes")
    connection.getresponse().read()

    time.sleep(63)

    connection.request("GET", "/api/prefixes")
    assert connection.getresponse().status == 200
    connection.close()


def test_commands_outlast_the_roles_time_limits(tmp_path):
    limits = {
        "statement_timeout": "20ms",
        "lock_timeout": "1ms",
        "idle_in_transaction_session_timeout": "1ms",
        "idle_session_timeout": "200ms",
    }
    file = tmp_path / "agency.backup"
    with services.postgres() as first, services.postgres() as second:
        for url in (first, second):
            with psycopg.connect(url, autocommit=True) as connection:
                role = f'ROLE CURRENT_USER IN DATABASE "{connection.info.dbname}"'
                for name, limit in limits.items():
                    connection.execute(f"ALTER {role} SET {name} = '{limit}'")
        with Site(RA_DATABASE_URL=first) as old, Site(RA_DATABASE_URL=second) as new:
            old.add_member()
            old.ra("backup", file)
            new.ra("restore", file)

            assert "Everything agrees" in new.ra("audit").stdout
            with time_limits.connect_without(partial(psycopg.connect, second)) as connection:
                members = connection.execute("SELECT name FROM members_member").fetchall()
            assert members == [("Press",)]
