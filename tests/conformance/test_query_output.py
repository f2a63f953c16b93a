"""Cited-by, OpenURL and query answers are valid by Crossref's schemas for query output."""

from functools import cache

import pytest
from lxml import etree

from tests.deposits.api.crossref.calls import USER, client, post_form
from tests.deposits.api.crossref.citing import (
    WATER,
    batch_of,
    cite,
    citing_article,
    citing_in,
    fl_query,
)
from tests.metadata.matching.conftest import WORKS
from tests.support import content_types, reference

pytestmark = reference.needed


@pytest.fixture
def dois(press):
    """The DOIs of works of every type, many of which cite water."""
    press.register(*WORKS)
    files = [citing_article("10.5555/a", WATER), *map(citing_in, content_types.BODIES)]
    cite(press, *files)
    return ["10.5555/foam", *(doi for file in files for doi, _ in reference.dois_in(file))]


@cache
def output_schema(version):
    """Version 2.0 declares <paper_title> twice, and does not compile until the repeat is removed."""
    root = etree.parse(
        reference.FOLDER / f"xsd/crossref/crossref_query_output{version}.xsd"
    ).getroot()
    for repeat in root.findall("{*}element[@name='paper_title']")[1:]:
        root.remove(repeat)
    return etree.XMLSchema(root)


def valid(response):
    """The answer, once it has passed the schema that it names. A whole record has another schema."""
    root = etree.fromstring(response.getvalue())
    for whole in list(root.iter("{*}doi_record")):
        assert [child.tag for child in whole] == ["{http://www.crossref.org/xschema/1.1}crossref"]
        whole.getparent().remove(whole)
    output_schema(root.get("version")).assertValid(root)
    return root


def test_forward_links(dois):
    def cites(response):
        return {etree.QName(link[0]).localname for link in valid(response).iter("{*}forward_link")}

    asked = {"doi": "10.5555", **USER}
    usual = cites(client().get("/servlet/getForwardLinks", asked))
    posted = cites(client().get("/servlet/getForwardLinks", {"include_postedcontent": 1, **asked}))
    qdata = batch_of(fl_query(WATER, 'alert="1" include_postedcontent="1"'), fl_query("10.5555/no"))

    assert (len(usual), posted - usual) == (7, {"postedcontent_cite"})
    assert cites(post_form("/servlet/query", {"qdata": qdata, **USER})) == posted | {"msg"}


def test_openurl_and_queries(dois):
    for doi in [*dois, "10.5555/none", "pmid:1"]:
        valid(client().get("/openurl", {"id": doi, "noredirect": "true", **USER}))
    options = 'expanded-results="true" forward-match="true"'
    qdata = batch_of(*(f"<query {options}><doi>{doi}</doi></query>" for doi in dois), "<query/>")
    for form in ("xsd_xml", "unixsd"):
        root = valid(post_form("/servlet/query", {"qdata": qdata, "format": form, **USER}))
        assert [doi.text for doi in root.iterfind(".//{*}query/{*}doi")] == [*dois, None]
