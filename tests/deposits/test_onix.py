"""ONIX for DOI through HTTP: registering, the other formats, the export and the members' rules."""

import json
import re
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import etree

from deposits.models import Batch
from metadata import usage
from ra.handles.models import Profile
from ra.members import enrolment
from ra.members.models import Member
from tests.deposits.export.exporting import files_in, listed, round_trip
from tests.deposits.export.test_access import key_for
from tests.schemas.xml.test_saved_xml import SAVED, TITLE
from tests.support import batches, reference, stored
from tests.support.clients import Depositor, target
from tests.support.logs import Log
from tests.support.onix import AUTHOR, FULL_ARTICLE, KINDS, WITH_PASSAGES, article, message, title
from tests.support.pages import submit, words

ARTICLE = "10.5555/ponds.7"
MEDIA_TYPE = "application/vnd.medra.onixdoi+xml"
# For each kind of work: its type in CSL, its title, and its container's.
CITED = {
    "SerialArticle": ("article-journal", "Newts", "Pond Studies"),
    "SerialIssue": ("periodical", "Newts", "Pond Studies"),
    "SerialTitle": ("periodical", "Pond Studies", None),
    "Monographic": ("book", "Newts", None),
    "MonographChapter": ("chapter", "Newts", "Pond Life"),
}
REAL = {
    "article": {
        "DOI": "10.3233/DS-210053",
        "title": "Packaging research artefacts with RO-Crate",
        "container-title": "Data Science",
        "issued": {"date-parts": [[2022, 7, 20]]},
        "volume": "5",
        "issue": "2",
        "page": "97-138",
        "publisher": "IOS Press",
    },
    "book": {
        "DOI": "10.23775/20221026",
        "title": "Book of Abstract: 2nd International PEROSH conference on Prolonging Working Life",
        "issued": {"date-parts": [[2022, 9]]},
        "publisher": "PEROSH",
        "language": "en",
    },
    "chapter": {
        "DOI": "10.2357/9783739880303-105",
        "title": "Kapitel 11: Sturmwarndienst und Seenotrettung",
        "container-title": "Bodenseeschifferpatent kompakt: Motorboot und Segelboot",
        "issued": {"date-parts": [[2020]]},
        "publisher": "Narr Francke Attempto",
        "language": "de",
    },
    "series": {
        "DOI": "10.17426/58141",
        "title": "L’Aquila oltre i terremoti. Costruzioni e ricostruzioni della città a cura di "
        "Simonetta Ciranna e Manuel Vaquero Piñeiro",
        "issued": {"date-parts": [[2011, 7, 8]]},
        "publisher": "CROMA - UNIVERSITÀ ROMA TRE",
        "language": "it",
    },
}
# How many contributors each real record has, and the first and the last with their roles.
REAL_PEOPLE = {
    "article": (17, [("Soiland-Reyes, Stian", "author"), ("Peroni, Silvio", "editor")]),
    "book": (1, [("PEROSH member institutes", "author")] * 2),
    "chapter": (1, [("Wassermann, Matthias", "author")] * 2),
    "series": (0, []),
}


def given(client, doi, name):
    response = client.get(f"/metadata/{doi}?format={name}")
    assert response.status_code == 200, response.content
    return response.content


def outcomes(log):
    return [(line.code, line.warnings) for line in log.records]


def assert_valid_elsewhere(client, doi):
    reference.kernel_schema().assertValid(etree.fromstring(given(client, doi, "kernel")))
    crossref = etree.fromstring(given(client, doi, "crossref"))
    reference.crossref_schema(f"crossref{crossref.get('version')}.xsd").assertValid(crossref)
    datacite = etree.fromstring(given(client, doi, "datacite"))
    reference.schema("datacite/metadata.xsd").assertValid(datacite)


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_registers_and_comes_back(press, client, kind):
    doi = f"10.5555/{kind}"
    assert outcomes(press.deposit(KINDS[kind])) == [("added", [])]

    csl = json.loads(given(client, doi, "csl"))
    expected = CITED[re.sub("^DOI|Work|Version|Product", "", kind)]
    assert (csl["type"], csl["title"], csl.get("container-title")) == expected
    assert (csl["issued"], csl["publisher"]) == ({"date-parts": [[2026, 5, 31]]}, "Pond Press")
    structural_type = {"Work": "Abstraction", "sion": "Digital", "duct": "Physical"}[kind[-4:]]
    assert stored.description(doi).kernel.structural_type == structural_type
    written = given(client, doi, "onix")
    assert etree.fromstring(written).tag == etree.fromstring(KINDS[kind]).tag
    assert outcomes(press.deposit(written)) == [("unchanged", [])]


@reference.needed
def test_the_other_formats_are_valid(press, client):
    for content in (FULL_ARTICLE, WITH_PASSAGES, *KINDS.values()):
        assert_valid_elsewhere(client, press.deposit(content).only.doi)


@reference.needed
@pytest.mark.parametrize("name", REAL)
def test_the_real_records(db, client, name):
    doi = REAL[name]["DOI"]
    member = Depositor.enrol("press", doi.partition("/")[0])
    log = member.deposit((reference.FOLDER / "records" / "onix" / f"{name}.xml").read_bytes())

    assert outcomes(log) == [("added", [])]
    csl, work = json.loads(given(client, doi, "csl")), stored.description(doi).work
    assert {key: csl.get(key) for key in REAL[name]} == REAL[name]
    people = [(person.inverted_name, *person.roles) for person in work.contributors]
    assert (len(people), people[:1] + people[-1:]) == REAL_PEOPLE[name]
    assert [container.doi for container in work.containers if container.doi] == []
    assert outcomes(member.deposit(given(client, doi, "onix"))) == [("unchanged", [])]
    assert_valid_elsewhere(client, doi)


def test_the_log_says_what_was_checked_and_goes_to_the_sender(press, mailoutbox):
    log = press.deposit(FULL_ARTICLE)
    as_json = press.client.get(f"/deposits/{log.id}", headers={"Accept": "application/json"})

    assert outcomes(log) == [("added", [])]
    assert log.root.get("checks").startswith("Not checked against the ONIX for DOI schema.")
    assert json.loads(as_json.getvalue())["checks"] == log.root.get("checks")
    assert [mail.to for mail in mailoutbox] == [["desk@press.example.org"]]
    assert stored.audit() == []


def test_the_portal_takes_a_message_and_edits_its_record(press, client):
    upload = {"files": SimpleUploadedFile("ponds.xml", FULL_ARTICLE)}
    page = words(press.browser.post("/portal/upload", upload, follow=True))
    submit(press.browser, f"/portal/edit/{ARTICLE}", volume="13")

    assert ("1 added" in page, "ONIX for DOI 2.0" in page) == (True, True)
    assert "Not checked against" in page
    assert (
        "deposited without a timestamp"
        in words(press.browser.get(f"/portal/dois/{ARTICLE}")).lower()
    )
    assert "Pond Studies" in words(press.browser.get(f"/portal/versions/1/{ARTICLE}"))
    assert b"<JournalVolumeNumber>13<" in given(client, ARTICLE, "onix")
    assert press.deposit(FULL_ARTICLE).codes == ["updated"]


def test_the_page_and_the_matcher_know_the_record(press, client):
    press.deposit(FULL_ARTICLE)
    page = client.get(f"/metadata/{ARTICLE}", headers={"Accept": "text/html"}).text
    cited = "Okafor A, Wulandari. Le CO2 des étangs. Pond Stud. 2026;12(3):41-58."

    assert "Le CO<sub>2</sub> des étangs" in page
    assert "format=onix" in page
    assert ARTICLE in press.client.post("/references", cited, "text/plain").text


def test_two_sites_may_use_the_same_proprietary_identifiers(press, rival):
    press.deposit(FULL_ARTICLE)
    other = re.sub(
        rb"Okafor|Wulandari|Pond Stud|Le CO|Kohlendioxid|tangs|mesures", b"Lake", FULL_ARTICLE
    )
    other = other.replace(b"10.5555", b"10.6666").replace(b"2026", b"2019")

    assert outcomes(rival.deposit(other)) == [("added", [])]


def test_an_empty_title_registers_with_a_warning(press):
    assert outcomes(press.deposit(message(article(item=title(""))))) == [("added", ["no-title"])]


def test_records_from_other_formats_are_given_as_onix(press, client):
    press.deposit(
        batches.crossref(batches.journal(batches.article("10.5555/a", title="N<i>e</i>")))
    )
    press.register(batches.record("10.5555/b", title="Newts", volume=7, issue=2, pages="3-9"))
    before = [json.loads(given(client, f"10.5555/{suffix}", "csl")) for suffix in "ab"]
    for suffix in "ab":
        response = client.get(f"/metadata/10.5555/{suffix}", headers={"Accept": MEDIA_TYPE})
        assert response["Content-Type"] == MEDIA_TYPE
        assert outcomes(press.deposit(response.content)) == [("updated", [])]
    after = [json.loads(given(client, f"10.5555/{suffix}", "csl")) for suffix in "ab"]

    for key in ("title", "author", "container-title", "issued", "volume", "issue", "page"):
        assert [csl.get(key) for csl in after] == [csl.get(key) for csl in before]


@pytest.mark.parametrize(
    ("options", "reason"),
    [({"kind": "Dataset"}, "no place for the type Dataset"), ({"journal": None}, "the journal")],
)
def test_a_record_that_onix_cannot_express_is_refused(press, client, options, reason):
    press.register(batches.record("10.5555/a", **options))
    response = client.get("/metadata/10.5555/a?format=onix")

    assert (response.status_code, reason in response.text) == (406, True)


def test_an_export_gives_the_records_back_whole(press):
    def fill():
        for content in (FULL_ARTICLE, *KINDS.values()):
            assert press.deposit(content).codes == ["added"]

    before, zips, after = round_trip(press, fill)

    assert (len(after), after) == (len(KINDS) + 1, before)
    assert listed(zips, "NOT EXACTLY THE SAME") == []
    assert sum("-onix-" in name for name in files_in(zips[0])) == len(KINDS)


def with_a_prefix(text):
    return re.sub(r"<(/?)(?=[A-Z])", r"<\1o:", text).replace(' xmlns="', ' xmlns:o="').encode()


SAVED_ONIX = {**SAVED, "prefixes": with_a_prefix}


@pytest.mark.parametrize("save", SAVED_ONIX.values(), ids=SAVED_ONIX)
def test_a_file_as_people_save_it(press, save):
    clean = message(article("10.5555/é", title(TITLE) + AUTHOR))

    assert outcomes(press.deposit(save(clean.decode()))) == [("added", [])]
    batch = Batch.objects.get()
    assert (batch.untimed, batch.email) == (True, "desk@press.example.org")
    assert press.deposit(clean).codes == ["unchanged"]


def test_a_member_registers_only_what_is_its_own(press, rival):
    enrolment.grant_prefix(press.member, "10.7777")
    content = message(article("10.5555/a"), article("10.7777/b"))
    limited = key_for(press, "10.5555").post("/deposits", content, "application/xml")

    assert Log.of(limited).codes == ["added", "foreign-prefix"]
    assert rival.deposit(content).codes == ["not-owner", "foreign-prefix"]
    counts = usage.in_period(date(2000, 1, 1), date(2999, 1, 1))
    assert {row.member: row.new for row in counts} == {press.member: 1, rival.member: 0}


def test_suspension_signatures_and_limits_hold(press, settings):
    settings.RA_MAX_URL_LENGTH = 20
    assert press.deposit(message(article())).codes == ["bad-url"]
    Member.objects.update(requires_signature=True)
    assert press.deposit(message(article())).codes == ["missing-signature"]
    Member.objects.update(suspended=True)
    assert press.post("/deposits", message(article())).status_code == 403
    assert target("10.5555/a") is None


def test_a_profiles_rules_hold(press):
    profile = Profile.objects.create(name="Dated", required_elements=["creationDate"])
    press.register(batches.record("10.5555/a", extra=f"<profile>{profile.doi}</profile>"))
    undated = article(item=title("Newts"), in_issue="<JournalIssue/>")
    refused, accepted = press.deposit(message(undated, article())).records

    assert (refused.status, "creationDate" in refused.message) == ("Failure", True)
    assert (accepted.code, len(stored.handle("10.5555/a").profiles)) == ("updated", 1)
