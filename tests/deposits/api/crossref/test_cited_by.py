"""/servlet/getForwardLinks and <fl_query>, as Crossref's clients use them."""

from datetime import UTC, datetime

import pytest
from lxml import etree

from deposits.queries import forward_links
from metadata.models import Citation
from tests.deposits.api.crossref.calls import USER, client, download, post_form, upload
from tests.deposits.api.crossref.citing import (
    FOAM,
    WATER,
    batch_of,
    cite,
    citing_article,
    citing_in,
    fl_query,
)
from tests.metadata.states import hide
from tests.support.batches import record

ROUTE = "/servlet/getForwardLinks"
A, B = "10.5555/a", "10.5555/b"


@pytest.fixture
def cited(corpus):
    """A cites water twice and foam once. B cites water and A."""
    cite(corpus, citing_article(A, WATER, WATER, FOAM), citing_article(B, WATER, A))
    return corpus


def ask(**parameters):
    return client().get(ROUTE, USER | parameters)


def links(response):
    found = etree.fromstring(response.getvalue()).iter("{*}forward_link")
    return [
        (link.get("doi"), link.findtext("*/{*}doi") or link.findtext("{*}msg")) for link in found
    ]


def test_what_the_ojs_plugin_and_scipost_read(cited):
    ojs = client().get(ROUTE, {**USER, "doi": WATER}, headers={"Accept": "application/json"})
    scipost = client().post(
        ROUTE, query_params={**USER, "qdata": '<?xml version = "1.0"?><query_batch', "doi": WATER}
    )
    namespace = "{http://www.crossref.org/qrschema/2.0}"
    first, second = (
        link[0] for link in etree.fromstring(scipost.content).iter(f"{namespace}forward_link")
    )

    assert (ojs.status_code, ojs.text[:5], ojs.content) == (200, "<?xml", scipost.content)
    assert (first.tag, first.get("fl_count"), second.get("fl_count")) == (
        f"{namespace}journal_cite",
        "1",
        "0",
    )
    assert (first[-1].text, first[-1].get("type")) == (A, "journal_article")
    assert (first.findtext("{*}article_title"), first.findtext("{*}journal_title")) == (
        f"On {A}",
        "Journal of Examples",
    )
    assert [
        (one.get("first-author"), one.findtext("{*}given_name"), one.findtext("{*}surname"))
        for one in first.iter("{*}contributor")
    ] == [("true", "Ada", "Okafor"), ("false", None, "Soil & Seed")]
    assert ask(doi=WATER, pwd="wrong").status_code == client().get(ROUTE).status_code == 401


def test_a_prefix_gives_each_citation_once_and_a_hidden_work_has_none(cited, request):
    assert sorted(links(ask(doi="10.5555"))) == [(A, B), (FOAM, A), (WATER, A), (WATER, B)]
    assert links(post_form(ROUTE, {"doi": f"https://doi.org/{FOAM.upper()}", **USER})) == [
        (FOAM, A)
    ]
    assert links(ask(doi=B)) == []

    # Its citations are still stored until the background task has run.
    request.getfixturevalue("no_workers")
    hide(cited, A)
    assert Citation.objects.filter(cited__isnull=False).count() == 5
    assert links(ask(doi="10.5555")) == [(WATER, B)]
    assert ask(doi=A).status_code == 404
    assert 'fl_count="1"' in client().get(f"/openurl?noredirect&id=doi:{WATER}").text


def test_dates_select_by_when_the_match_was_made(cited):
    def matched(doi, *when):
        Citation.objects.filter(citing__name=doi).update(matched_at=datetime(*when, tzinfo=UTC))

    def citers(**days):
        return [doi for _, doi in links(ask(doi=WATER, **days))]

    today = Citation.objects.first().matched_at.date().isoformat()
    assert citers(date=today) == [A, B]
    matched(A, 2020, 5, 31, 23, 59)
    matched(B, 2020, 6, 1)
    # A reference is matched again when its target changes. To the same work, it keeps its date.
    Citation.objects.update(due=True)
    cite(cited)

    assert citers(date="2020-05-31") == citers(endDate="2020-05-31") == [A]
    assert citers(startDate="2020-06-01") == [B]
    assert citers(startDate="2020-05-31", endDate="2020-06-01") == [A, B]
    Citation.objects.update(matched_at=None)
    assert (citers(startDate=today), citers(endDate="2020-06-01")) == ([A, B], [])


def test_each_type_has_its_element_and_posted_content_must_be_asked_for(corpus):
    kinds = ("conference", "dissertation", "report", "standard", "database", "posted content")
    cite(corpus, *map(citing_in, kinds))

    def elements(**options):
        root = etree.fromstring(ask(doi=WATER, **options).content)
        return [etree.QName(link[0]).localname for link in root.iter("{*}forward_link")]

    usual = ["conf_cite", "dissertation_cite", "report_cite", "standard_cite", "database_cite"]
    assert elements() == usual
    assert elements(include_postedcontent="true") == [*usual, "postedcontent_cite"]


def test_what_cannot_be_answered_is_said(press, monkeypatch):
    press.register(record(WATER))
    cite(press, citing_article(A, WATER))
    for parameters, status, words in [
        ({}, 400, "Give a DOI or a prefix"),
        ({"doi": "10.5555/none"}, 404, "no public record"),
        ({"doi": "10.9"}, 404, "not one of this agency's"),
        ({"doi": WATER, "startDate": "2020-02-30"}, 400, "write a day"),
        ({"doi": WATER, "startDate": "2021-01-01", "endDate": "2020-01-01"}, 400, "swap"),
        ({"doi": WATER, "date": "2020-01-01", "endDate": "2020-01-01"}, 400, "either date"),
        ({"doi": WATER, "start_date": "2020-01-01"}, 400, "the options are startDate"),
        ({"doi": WATER, "include_postedcontent": "maybe"}, 400, "true or false"),
        ({"doi": WATER, "alert": "true"}, 400, "Alerts of later citations are not sent"),
        ({"qdata": batch_of(fl_query(WATER)), "date": "2020-01-01"}, 400, "on each <fl_query>"),
    ]:
        response = ask(**parameters)
        assert (response.status_code, words in response.text) == (status, True), parameters

    monkeypatch.setattr(forward_links, "MOST_LINKS", 0)
    assert ask(doi="10.5555").status_code == 413
    assert "ask for this DOI alone" in ask(qdata=batch_of(fl_query(WATER))).text


def test_forward_link_queries_in_the_request_and_uploaded(cited):
    qdata = batch_of(
        fl_query(WATER, 'alert="true"'),
        fl_query(FOAM, 'end_date="2020-01-01Z"'),
        fl_query(FOAM, 'start_date="yesterday"'),
        fl_query("10.5555/none"),
        "<query><doi>10.5555/water</doi></query>",
    )
    answer = post_form("/servlet/query", {"qdata": qdata, **USER})
    upload(qdata.encode(), "links.xml", operation="doQueryUpload")
    found = links(answer)

    assert found[:2] == [(WATER, A), (WATER, B)]
    assert [(doi, text.split()[-1]) for doi, text in found[2:]] == [
        (FOAM, "2026-05-31."),
        ("10.5555/none", "name."),
        ("", "batch."),
    ]
    assert answer.text.count("Alerts of later citations are not sent") == 1
    assert download(file_name="links.xml").text == answer.text
    assert links(ask(qdata=qdata)) == found
    assert post_form("/servlet/query", {"qdata": qdata, "pid": "a@example.org"}).status_code == 401
    assert upload(qdata.encode(), operation="doQueryUpload", format="unixref").status_code == 400
