"""/metadata/{doi}."""

import json
import re
from xml.sax.saxutils import escape

import pytest
from lxml import etree, html

from tests.metadata.reading_back import READERS, fetch, xml
from tests.ra.handles.api import put, set_on_prefix, value
from tests.support import batches
from tests.support.batches import EXAMPLE, fixture, record

ARTICLE = "10.5555/jtr.2020.170"


@pytest.fixture
def journal(press):
    press.deposit(fixture("crossref-journal.xml"))
    return press


@pytest.mark.parametrize(
    ("accept", "served"),
    [
        ("", "text/html"),
        ("*/*", "text/html"),
        ("text/html,application/xml;q=0.9,*/*;q=0.8", "text/html"),
        ("application/x-bibtex", "application/x-bibtex"),
        (
            "application/rdf+xml;q=0.5, application/vnd.citationstyles.csl+json",
            "application/vnd.citationstyles.csl+json",
        ),
        ("text/turtle, application/x-bibtex", "text/turtle"),
        (
            "application/x-unknown, application/x-research-info-systems;q=0.1",
            "application/x-research-info-systems",
        ),
        ("text/html;q=0, */*", "application/vnd.doi.kernel+xml"),
        ("Application/VND.DataCite.DataCite+XML", "application/vnd.datacite.datacite+xml"),
        ("application/x-unknown", None),
        ("application/x-bibtex;q=0", None),
        ("text/x-bibliography; style=no-such-style", None),
        ("text/x-bibliography; style=../../styles/apa", None),
        ("text/x-bibliography; locale=xx", None),
    ],
)
def test_negotiation(journal, client, accept, served):
    response = client.get(f"/metadata/{ARTICLE}", headers={"Accept": accept})

    assert response.status_code == (200 if served else 406)
    assert response["Content-Type"].startswith(served or "text/plain")
    assert "Accept" in response["Vary"]


def test_no_doi_is_404_and_no_metadata_is_204(press, client):
    set_on_prefix(allows_zero=True)
    put(press.client, "10.5555/bare", value(1, "URL", "https://a.example"))

    assert [
        client.get(f"/metadata/10.5555/{name}?format=csl").status_code for name in ("none", "bare")
    ] == [404, 204]
    assert xml("10.profile/1", "kernel").findtext(".//{*}value") == "Base"


def test_citations_in_a_style_and_locale(press, client):
    press.register(
        record(
            "10.5555/a",
            title="On foam",
            authors=["Okafor, Ada", "Chen, Wei"],
            volume=3,
            issue=2,
            pages="5-9",
        )
    )

    def cited(parameters):
        return client.get(
            "/metadata/10.5555/a", headers={"Accept": f"text/x-bibliography{parameters}"}
        ).text

    assert (
        cited("")
        == "Okafor, A., & Chen, W. (2020). On foam. Journal of Examples, 3(2), 5–9. https://doi.org/10.5555/a\n"
    )
    assert "A. Okafor and W. Chen, “On foam" in cited("; style=ieee")
    assert "A. Okafor und W. Chen" in cited('; style="ieee"; locale=de')
    assert client.get("/metadata/10.5555/a?format=citation&style=ieee").text == cited(
        "; style=ieee"
    )


@pytest.mark.parametrize(
    "title",
    [
        "R&D at 50% of $5 #1 a_b ~ ^",
        "Sets {a, b} and } alone {",
        "<i>Not</i> markup </script><!--",
        '"Quoted" \\n \\',
    ],
)
def test_a_title_stays_text_in_each_format(press, client, title):
    press.register(record("10.5555/a", title=title, authors=["Okafor, Ada", "Art and Craft Ltd"]))

    assert {read("10.5555/a") for read in READERS} == {(title, 2, "2020")}
    assert (
        xml("10.5555/a", "kernel").findtext(".//{*}name/{*}value")
        == xml("10.5555/a", "datacite").findtext(".//{*}title")
        == title
    )
    # A style chooses its own quotation marks.
    assert title in re.sub("[“”]", '"', fetch("10.5555/a", "citation").text)
    page = html.fromstring(fetch("10.5555/a", "html").text)
    assert (
        page.findtext(".//h1")
        == json.loads(page.findtext(".//script[@type='application/ld+json']"))["name"]
        == title
    )
    assert escape(title[:4], {'"': "&quot;"}) in client.get("/").text


def test_a_kernel_that_is_deposited_and_declared_loses_nothing(press, settings):
    content = fixture("every-element.xml").replace(
        b"<nonUriValue>0036-8075</nonUriValue>", b"<value>0036-8075</value>"
    )
    press.deposit(content)

    def facts(root):
        etree.strip_elements(root, "{*}issueDate", "{*}issueNumber")
        return [(e.tag, dict(e.attrib), (e.text or "").strip(), len(e)) for e in root.iter()]

    for deposited in list(etree.fromstring(content).iter("{*}kernelMetadata")):
        declared = xml(deposited[0].text, "kernel")
        assert declared.findtext("{*}issueNumber") == "1"
        assert facts(declared) == facts(deposited)


def test_the_page_has_the_description_links_and_relations(journal):
    page = html.fromstring(fetch(ARTICLE, "html").text)
    text, links = " ".join(page.text_content().split()), page.xpath("//main//a/@href")

    for words in (
        "Inês van der Müller",
        "volume 12, issue 3, pages 101–118",
        "Algae take up more",
        "Sea Fund (SF-7)",
    ):
        assert words in text
    assert {"/10.9999/readings", "/metadata/10.5555/jtr.2020.170.f1", "?format=bibtex"} <= set(
        links
    )
    assert page.get_element_by_id("citation").text.startswith("van der Müller, I.")


@pytest.mark.parametrize(
    ("style", "start"),
    [("ieee", "[1] H. S. Frank"), ("vancouver", "1. Frank HS"), ("mla", "Frank, Henry S.")],
)
def test_numbered_renamed_and_unabbreviated_styles(press, client, style, start):
    press.deposit(EXAMPLE)

    response = client.get("/metadata/10.5555/Water.1970", {"format": "citation", "style": style})

    assert response.text.startswith(start)


def test_namesakes_keep_their_own_affiliations(press, client):
    people = "".join(
        f'<person_name sequence="additional" contributor_role="{role}"><surname>Chen</surname>'
        f"<affiliations><institution><institution_name>{place}</institution_name></institution>"
        "</affiliations></person_name>"
        for role, place in (("editor", "Lima"), ("author", "Oslo"), ("author", "Pune"))
    )
    entry = batches.article("10.5555/a").replace("</contributors>", f"{people}</contributors>")
    press.deposit(batches.crossref(batches.journal(entry)))

    found = client.get("/metadata/10.5555/a?format=jsonld").json()

    places = [one["affiliation"][0]["name"] for one in found["author"][1:] + found["editor"]]
    assert places == ["Oslo", "Pune", "Lima"]
