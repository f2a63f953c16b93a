"""Records as Crossref XML: `format=crossref`, `unixref` and `unixsd`."""

import pytest
from lxml import etree

from tests.support import reference
from tests.support.batches import article, crossref, fixture, journal, record

ZOTERO = (
    "application/vnd.datacite.datacite+json, application/vnd.crossref.unixref+xml, "
    "application/vnd.citationstyles.csl+json"
)
KERNEL_WORKS = {
    "JournalArticle": ("journal_article", {"volume": 7, "pages": "3-9", "issns": ["0036-8075"]}),
    "BookChapter": ("content_item", {"isbns": ["9780306406157"]}),
    "ConferencePaper": ("conference_paper", {}),
    "Book": ("book_metadata", {"journal": None}),
    "Report": ("report-paper_metadata", {"journal": None}),
    "Thesis": ("dissertation", {"journal": None}),
    "Dataset": ("dataset", {"journal": None}),
    "Preprint": ("posted_content", {"journal": None}),
    "Standard": ("standard_metadata", {"journal": None}),
}
PUBLISHER = (
    "<principalAgent><name><value>Wall Books</value><type>Name</type></name>"
    "<role>Publisher</role></principalAgent><principalAgent>"
)


def published(kind):
    entry = record("10.5555/a", title="Newts & frogs", kind=kind, **KERNEL_WORKS[kind][1])
    return entry.replace("<principalAgent>", PUBLISHER, 1)


def work_of(client, doi):
    return client.get(f"/api/records/{doi}").json()["work"]


def test_what_is_written_can_be_deposited_again_and_changes_nothing(press, client):
    dois = [line.doi for line in press.deposit(fixture("crossref-journal.xml")).records]
    before = [work_of(client, doi) for doi in dois]
    for doi in dois:
        log = press.deposit(client.get(f"/metadata/{doi}?format=crossref").content)
        assert [line.code for line in log.records if line.doi == doi] == ["unchanged"], doi
    assert [work_of(client, doi) for doi in dois] == before


@pytest.mark.parametrize("kind", KERNEL_WORKS)
def test_a_kernel_record_becomes_crossrefs_element_for_its_type(press, client, kind):
    press.register(published(kind))
    root = etree.fromstring(client.get("/metadata/10.5555/a?format=crossref").content)
    [element] = root.iter("{*}" + KERNEL_WORKS[kind][0])
    found = [element.findtext(f".//{{*}}{tag}") for tag in ("title", "surname", "doi")]
    assert found == ["Newts & frogs", "Okafor", "10.5555/a"]


@reference.needed
@pytest.mark.parametrize("kind", KERNEL_WORKS)
def test_a_kernel_record_is_valid_against_crossrefs_schema(press, client, kind):
    press.register(published(kind))
    root = etree.fromstring(client.get("/metadata/10.5555/a?format=crossref").content)
    reference.crossref_schema("crossref5.4.0.xsd").assertValid(root)


@pytest.mark.parametrize(
    ("options", "reason"),
    [({"kind": "Film"}, "no place for the type Film"), ({"date": ""}, "a date of publication")],
)
def test_a_record_that_crossref_cannot_state_is_not_acceptable(press, client, options, reason):
    press.register(record("10.5555/a", **options))
    response = client.get("/metadata/10.5555/a?format=crossref")
    assert (response.status_code, reason in response.text) == (406, True)


def test_unixref_has_no_namespaces_and_unixsd_has_the_agencys_facts(press, client):
    press.register(published("JournalArticle"))
    unixref = client.get("/metadata/10.5555/a?format=unixref")
    assert "<crossref>" in unixref.text
    article = etree.fromstring(unixref.content).find("doi_record/crossref/journal/journal_article")
    assert article.findtext("pages/first_page") == "3"
    query = etree.fromstring(client.get("/metadata/10.5555/a?format=unixsd").content)[0][1][0]
    facts = {item.get("name"): item.text for item in query.iter("{*}crm-item")}
    assert (query[0].get("type"), facts["publisher-name"], facts["deposit-timestamp"]) == (
        "journal_article",
        "Press",
        "100",
    )
    assert query.findtext(".//{http://www.crossref.org/xschema/1.1}volume") == "7"


def test_zotero_gets_unixref_only_for_a_record_that_came_from_crossref(press, client):
    press.register(published("JournalArticle"))
    doi = press.deposit(fixture("crossref-journal.xml")).records[0].doi
    answers = [client.get(f"/metadata/{d}", headers={"Accept": ZOTERO}) for d in (doi, "10.5555/a")]
    assert [answer["Content-Type"] for answer in answers] == ZOTERO.split(", ")[1:]


@pytest.mark.parametrize("cited", ["doi:10.5555/cited", "https://doi.org/10.5555/cited"])
def test_a_cited_doi_is_written_bare_as_the_schema_wants(press, client, cited):
    citations = f'<citation_list><citation key="r1"><doi>{cited}</doi></citation></citation_list>'
    press.deposit(crossref(journal(article("10.5555/a", after=citations))))
    written = etree.fromstring(client.get("/metadata/10.5555/a?format=crossref").content)
    assert written.findtext(".//{*}citation/{*}doi") == "10.5555/cited"


def test_an_award_under_its_early_name_is_written_under_todays(press, client):
    funding = (
        '<program xmlns="http://www.crossref.org/fundref.xsd">'
        '<assertion name="funder_name">Garden Research Trust</assertion>'
        '<assertion name="funding_identifier">GRT-7</assertion></program>'
    )
    press.deposit(crossref(journal(article("10.5555/a", before=funding))))
    written = etree.fromstring(client.get("/metadata/10.5555/a?format=crossref").content)
    assert written.findtext(".//{*}assertion[@name='award_number']") == "GRT-7"
