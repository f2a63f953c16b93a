"""`ra harvest`, from a real site into this process's database."""

import io

import pytest
from django.core.management import CommandError, call_command
from sickle import Sickle

from metadata.models import Declaration
from metadata.oai import feed
from tests.metadata.reading_back import xml
from tests.support import stored
from tests.support.batches import batch, fixture, record
from tests.support.clients import Depositor, target
from tests.support.sites import Site, eventually


def theirs(n, **options):
    return record(
        f"10.5555/{n}", **{"title": f"Work {n}", "volume": 1, "pages": str(n + 1), **options}
    )


@pytest.fixture(scope="module")
def other():
    with Site(RA_DOI="10.5555/other-agency") as site:
        site.serve().add_member()
        site.deposit(batch(*map(theirs, range(230))))
        site.deposit(fixture("crossref-journal.xml"))
        # Into the next second, so that a later harvest has nothing of these to see again.
        settled = "SELECT date_trunc('second', now()) > max(changed_at) FROM metadata_declaration"
        eventually(lambda: site.sql(settled) == [(True,)])
        yield site


def harvest(site):
    output = io.StringIO()
    call_command("harvest", f"{site.url}/oai", stdout=output)
    return output.getvalue().splitlines()[-2]


@pytest.mark.parametrize("prefix", ["oai_dc", "doi_kernel"])
def test_sickle_harvests_a_running_site(other, prefix):
    records = Sickle(f"{other.url}/oai", http_method="POST").ListRecords(
        metadataPrefix=prefix, set="10.5555"
    )

    assert len({one.header.identifier for one in records}) == 235


@pytest.mark.slow
def test_a_mirror_resumes_covers_both_and_then_takes_only_the_change(
    other, db, client, monkeypatch
):
    press = Depositor.enrol("press", "10.5555")
    press.register(record("10.5555/7", title="Ours"))
    download, pages = feed._download, []

    def fail_on_the_second_page(address):
        pages.append(address)
        if len(pages) == 3:
            raise feed.FeedError("It broke off.")
        return download(address)

    monkeypatch.setattr(feed, "_download", fail_on_the_second_page)
    with pytest.raises(CommandError, match="broke off"):
        harvest(other)
    assert 100 <= Declaration.objects.count() <= 101
    assert (harvest(other)[:7], Declaration.objects.count()) == ("Page 2:", 235)

    [found] = client.get("/api/records?q=ulva+uptake&type=Article").json()["results"]
    assert (found["mirrored_from"], found["url"], target(found["doi"])) == (
        f"{other.url}/oai",
        None,
        None,
    )
    assert (
        xml(found["doi"], "kernel").findtext("{*}registrationAgencyDoiName")
        == "10.5555/other-agency"
    )
    assert "mirrored from another agency" in client.get(f"/metadata/{found['doi']}").text
    assert press.post("/queries", b"|J Examples|Okafor|1||10|2020|||").text.endswith(
        "|10.5555/9|resolved\n"
    )
    assert press.deposit(b"10.5555/9\thttps://a.example/").codes == ["unknown-doi"]
    assert client.get("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc").text.count("<header>") == 1

    other.deposit(batch(theirs(3, title="Revised"), theirs(7, title="Theirs"), timestamp=101))
    assert harvest(other) == "Page 1: 1 ours, 1 updated"
    press.register(record("10.5555/9", title="Ours too"))
    titles = [client.get(f"/api/records/10.5555/{n}").json()["title"] for n in (3, 7, 9)]
    assert (titles, Declaration.objects.count(), stored.audit()) == (
        ["Revised", "Ours", "Ours too"],
        235,
        [],
    )


@pytest.mark.parametrize(
    ("path", "words"), [("/dictionary/x", "HTTP 404"), ("/health", "does not answer in OAI-PMH")]
)
def test_a_wrong_address_is_said_plainly(other, db, path, words):
    with pytest.raises(CommandError, match=words):
        call_command("harvest", other.url + path)
