"""What each format says of a work that is retracted, corrected, withdrawn or an alias."""

import pytest
from lxml import etree
from rdflib import Literal, URIRef

from metadata.formats.rdf import SCHEMA
from metadata.writer import edits
from tests.metadata.notices import as_staff
from tests.metadata.reading_back import bibtex_entry, cite, datacite, fetch, graph_of, ris_tags
from tests.support.batches import article, crossref, journal

PAPER, NOTICE, SELF = "10.5555/c25.paper", "10.5555/c25.notice", "10.5555/c25.self"
LINK = f"https://doi.org/{NOTICE}"
NOTE = f"Retracted 2022-02-01 (notice: {LINK})"


@pytest.fixture
def retracted(case):
    case("retraction")


def notice_about(target, kind, doi):
    update = f'<update type="{kind}" date="2023-03-04">{target}</update>'
    crossmark = f"<crossmark><updates>{update}</updates></crossmark>"
    return crossref(journal(article(doi, before=crossmark)))


def test_a_retraction_in_each_format(retracted, client):
    fields, thing = fetch(PAPER, "csl").json(), fetch(PAPER, "jsonld").json()
    graph, work = graph_of(PAPER)
    query = {"verb": "GetRecord", "metadataPrefix": "oai_dc", "identifier": f"doi:{PAPER}"}
    harvested = etree.fromstring(client.get("/oai", query).content)

    assert (fields["status"], fields["note"]) == ("retracted", f"{NOTE}.")
    assert bibtex_entry(PAPER)["note"] == NOTE
    assert ris_tags(PAPER)["N1"] == [f"{NOTE}."]
    assert cite(PAPER).endswith(f"https://doi.org/{PAPER} [{NOTE}]")
    assert thing["creativeWorkStatus"] == "Retracted"
    assert thing["correction"] == [
        {
            "@type": "CorrectionComment",
            "name": "Retraction",
            "datePublished": "2022-02-01",
            "url": LINK,
        }
    ]
    assert datacite(PAPER, "//date[@dateType='Withdrawn']/text()") == ["2022-02-01"]
    assert datacite(PAPER, "//*[@relationTypeInformation='Retraction']/text()") == [NOTICE]
    assert graph.value(work, SCHEMA.creativeWorkStatus) == Literal("Retracted")
    assert graph.value(graph.value(work, SCHEMA.correction), SCHEMA.url) == URIRef(LINK)
    assert harvested.findtext(".//{*}dc/{*}description") == f"{NOTE}."


def test_a_work_that_retracts_itself_names_no_notice(retracted):
    assert fetch(SELF, "csl").json()["note"] == "Retracted 2022-02-01."
    assert "status" not in fetch(NOTICE, "csl").json()


def test_a_correction_is_a_note_and_no_status(retracted, press):
    press.deposit(notice_about(NOTICE, "correction", "10.5555/fix"))

    fields = fetch(NOTICE, "csl").json()

    assert fields["note"] == "Correction 2023-03-04 (notice: https://doi.org/10.5555/fix)."
    assert "status" not in fields
    assert datacite(NOTICE, "//date[@dateType='Updated']/text()") == ["2023-03-04"]


def test_another_members_claim_is_in_no_format(retracted, rival):
    rival.deposit(notice_about(NOTICE, "retraction", "10.6666/claim"))

    for name in ("csl", "bibtex", "ris", "jsonld", "turtle", "datacite"):
        assert "10.6666" not in fetch(NOTICE, name).text


def test_a_withdrawn_doi_gives_the_reason(retracted):
    as_staff(edits.withdrawal(NOTICE, "Issued in error,\n100% ours"))

    assert fetch(NOTICE, "csl").json()["status"] == "withdrawn"
    assert bibtex_entry(NOTICE)["note"] == r"This DOI is withdrawn: Issued in error, 100\% ours"


def test_an_alias_names_its_target(retracted):
    as_staff(edits.alias(NOTICE, SELF))

    assert ris_tags(NOTICE)["N1"] == [f"This DOI is an alias of another (https://doi.org/{SELF})."]
    assert datacite(NOTICE, "//*[@relationType='IsIdenticalTo']/text()") == [SELF]
    assert fetch(NOTICE, "jsonld").json()["sameAs"] == [{"@id": f"https://doi.org/{SELF}"}]
