"""A work from a form or a table has no deposited file, and still comes back whole from an export."""

import pytest
from django.test import Client
from lxml import etree

from metadata.editing.form.kinds import OFFERED
from tests.deposits.export.exporting import download, files_in, listed, round_trip, then_forgotten
from tests.deposits.portal.registering.test_new_works import ADA, ARTICLE, PARTICULARS
from tests.support import tables
from tests.support.batches import fixture
from tests.support.forms import WorkForm

ROWS = ("titles", "dates", "identifiers", "places", "formats")
EVERYTHING = {
    **ARTICLE,
    **PARTICULARS,
    "subtitle": "A <b>second</b> look",
    "abbreviation": "J. Tides",
    "print_issn": "1095-9203",
    "online_isbn": "9781861972712",
    "edition": "2",
    "series_number": "14",
    "chapter": "3",
    "article_number": "e7",
    "place": "Providence",
    "sizes": "12 MB; 3 files",
    "event_acronym": "TD26",
    "event_location": "Lagos",
    "event_start": "2026-01-05",
    "event_end": "2026-01-07",
    ADA + "suffix": "Jr",
    ADA + "affiliations-new1-departments": "Biology",
    ADA + "affiliations-new1-places": "Providence",
    "people-body2-name": "Tide Lab",
    "people-body2-ror": "02mhbdp94",
    "people-body2-role": "hosting-institution",
    "editors-person1-given": "Wei",
    "editors-person1-family": "Li",
    "editors-person1-affiliations-new1-name": "Lagos",
    "institutions-new1-ror": "05gq02987",
    "abstracts-new1-language": "French",
    "licences-new1-applies_to": "vor",
    "licences-new1-start": "2026-06-01",
    "funders-new1-award_title": "Kelp & tides",
    "funders-new1-award_uri": "https://fund.example.org/7",
    "funders-new1-grant_dois": "10.9999/grant",
    "relations-new1-description": "An earlier text",
    "titles-new1-text": "Le CO<sub>2</sub>",
    "titles-new1-language": "fr",
    "dates-new1-kind": "collected",
    "dates-new1-value": "2024/2025-05",
    "dates-new1-note": "At low tide",
    "identifiers-new1-value": "T-17",
    "identifiers-new1-label": "shelf mark",
    "places-new1-name": "Bay of Fundy",
    "formats-new1-text": "text/csv",
}


def register_everything(member, kind):
    form = WorkForm.new(member, kind=kind).press("all")
    for action in ("add people body", "add editors person", *(f"add {one} new" for one in ROWS)):
        form.press(action)
    typed = EVERYTHING | {"doi": f"10.5555/{kind}"}
    form.register(
        {name: text for name, text in typed.items() if name != "number" or name in form.inputs}
    )


def assert_comes_back_whole(member, fill):
    before, zips, after = round_trip(member, fill)
    for state in (*before.values(), *after.values()):
        # A record of our format states its relations, even when it has none.
        state["work"].setdefault("relations", [])

    assert after == before
    assert listed(zips, "NOT EXACTLY THE SAME") == []
    return after


@pytest.mark.parametrize(
    "kind",
    [
        "article",
        *(pytest.param(one, marks=pytest.mark.slow) for one in OFFERED if one != "article"),
    ],
)
def test_every_field_of_a_form_comes_back(press, kind):
    [state] = assert_comes_back_whole(press, lambda: register_everything(press, kind)).values()

    work = state["work"]
    assert (work["source"], work["version"], work["degrees"]) == ("form", "2.1", ["PhD"])
    assert work["funding"][0]["award_title"] == "Kelp & tides"


def test_an_issue_with_its_article_and_a_notice_come_back(press):
    def named(suffix):
        return {"doi": f"10.5555/{suffix}", "url": f"https://press.example.org/{suffix}"}

    def fill():
        journal = {"container": "Tides", "print_issn": "0036-8075", "volume": "4", "date": "2026"}
        WorkForm.new(press, kind="issue").register(named("i") | journal)
        WorkForm.new(press, **{"in": "10.5555/i"}).register(named("a"), title="Ebb")
        asked = {"type": "retraction", "date": "2026-06-01", "place": "new"}
        WorkForm(press, press.browser.post("/portal/notice/10.5555/a", asked)).register(named("r"))

    after = assert_comes_back_whole(press, fill)

    assert after["10.5555/a"]["work"]["containers"][0]["doi"] == "10.5555/i"
    assert Client().get("/api/records/10.5555/a").json()["status"] == "retracted"


def test_the_works_of_a_table_come_back(press):
    chapter = {"Type": "Chapter", "Book": "Shores", "ISBN": "9780306406157", "Editors": "Li, Wei"}
    rows = tables.table(tables.ARTICLE, tables.new(2, **chapter))

    after = assert_comes_back_whole(press, lambda: press.post("/deposits?as=records", rows))

    assert [state["work"]["source"] for state in after.values()] == ["table", "table"]


def test_an_export_of_a_forms_work_that_is_sent_back_changes_nothing(press):
    register_everything(press, "thesis")
    WorkForm.new(press, kind="dataset").register(url="https://press.example.org/d", title="Gauges")
    (content,) = download(press.client)

    log = etree.fromstring(press.post("/deposits", content).getvalue())

    assert log.xpath("//record_diagnostic/@code") == ["unchanged", "unchanged"]
    changed = files_in(content)["export-0-batch.xml"].replace(b">PhD<", b">MSc<")
    assert [line.code for line in press.deposit(changed).records] == [
        "stale-timestamp",
        "unchanged",
    ]


@pytest.fixture
def exported(press):
    with then_forgotten():
        register_everything(press, "article")
        return files_in(download(press.client)[0])["export-0-batch.xml"]


@pytest.mark.parametrize(
    ("old", "new"), [(b"Okafor, Ada", b"Okafor, Adah"), (b">Brown University<", b">Adah College<")]
)
def test_a_change_to_the_rest_of_an_exported_record_counts(press, client, exported, old, new):
    [line] = press.deposit(exported.replace(old, new)).records

    assert (line.status, "<work> is ignored" in line.message) == ("Warning", True)
    assert "Adah" in str(client.get("/api/records/10.5555/article").json()["work"]["contributors"])


def test_a_file_that_was_exported_earlier_is_read_whole(press, client):
    """It fails if a work comes to give another kernel, which would set <work> aside."""
    [line] = press.deposit(fixture("exported-form.xml")).records

    assert line.status == "Success"
    assert client.get("/api/records/10.5555/article").json()["work"]["version"] == "2.1"


def test_a_faulty_work_fails_its_record(press, exported):
    faults = {
        (b'<container type="Journal"', b'<container type="Jornal"'): "unknown-term",
        (b'<contributor family="Li"', b"<contributor"): "empty-value",
        (b"<degree>PhD", b"<degree>"): "empty-value",
        (b'scheme="arxiv"', b'scheme="uri"'): "bad-url",
        (b"https://fund.example.org/7", b"javascript:alert(1)"): "bad-url",
        (b"2024/2025-05", b"2024/2025-13"): "bad-details",
        (b"</work>", b'</work><work type="Book" source="form"/>'): "bad-details",
    }
    for (old, new), code in faults.items():
        assert [line.code for line in press.deposit(exported.replace(old, new)).records] == [code]
