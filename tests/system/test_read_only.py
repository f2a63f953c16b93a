"""A database that is read-only for a while, on real processes."""

import pytest

from tests.support.batches import batch, record
from tests.support.loads import Load
from tests.support.sites import Site, eventually
from tests.support.smtp import MailServer
from tests.system.read_only import make_the_database_read_only, read_only

pytestmark = pytest.mark.slow

URL = "https://a.example/kept"


@pytest.fixture(scope="module")
def agency():
    with MailServer() as mail, Site(RA_EMAIL_URL=mail.url, RA_WEB_PROCESSES="1") as site:
        site.serve().add_member()
        yield site, mail


def test_nothing_is_lost_or_stuck_after_the_database_was_read_only(agency):
    site, mail = agency
    with site.shown_on_failure():
        with Load([site], "read-only") as load:
            make_the_database_read_only(site, load, mail)
            load.goes_on()
        load.verify(mail)


def test_no_read_only_connection_is_kept(agency):
    site, _ = agency
    site.deposit(batch(record("10.5555/kept", URL)))
    with read_only(site):
        # Enough for each of the redirects' connections to be made anew.
        assert {site.target("10.5555/kept") for _ in range(30)} == {URL}
        refusal = site.post("/deposits", batch(record("10.5555/refused")))
        assert (refusal.status_code, refusal.headers.get("Retry-After")) == (503, "10")
        redirecting = "SELECT pid FROM pg_stat_activity WHERE query LIKE 'SELECT url, id,%'"
        made_meanwhile = set(site.sql(redirecting))
    assert made_meanwhile

    def are_replaced():
        assert site.target("10.5555/kept") == URL
        return made_meanwhile.isdisjoint(site.sql(redirecting))

    eventually(are_replaced, 30)
    eventually(site.is_healthy)
    assert site.deposit(batch(record("10.5555/refused"))).codes == ["added"]
