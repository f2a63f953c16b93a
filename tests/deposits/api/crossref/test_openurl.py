"""/openurl, and whole records as the answers to queries."""

from urllib.parse import quote

import pytest
from lxml import etree

from deposits.queries import whole_records
from metadata import costs
from tests.deposits.api.crossref.calls import USER, client, download, post_form, upload
from tests.deposits.api.crossref.citing import FOAM, WATER, batch_of, cite, citing_article
from tests.metadata.states import hide
from tests.support.batches import EXAMPLE, record
from tests.support.clients import PASSWORD

ODD = "10.5555/(SICI)1<2::A>3.0.CO;2-#"
PARTY = "10.5555/party/example-press"
OPENURL_1 = "url_ver=Z39.88-2004&rft_val_fmt=info:ofi/fmt:kev:mtx:journal"
TWINS = "aulast=Wang&volume=5&spage=77&date=2005"


def ask(query):
    return client().get(f"/openurl?pid=me@example.org&{query}")


def queries(response):
    return list(etree.fromstring(response.content).iter("{*}query"))


def test_a_doi_or_a_citation_redirects_to_the_work(corpus):
    for query in [
        f"id=doi:{WATER}",
        f"id=pmid:1&id=doi:{WATER.upper()}&id=oai:a",
        f"url_ver=Z39.88-2004&rft_id=info:doi/{WATER}",
        "sid=a:b&genre=article&title=PNAS&aulast=Frank&volume=69&pages=635-641&date=1970-04",
        f"{OPENURL_1}&rft.issn=0027-8424&rft.volume=69&rft.spage=635&rft.date=1970",
        f"{OPENURL_1}&rft.atitle=The+structure+of+ordinary+water&rft.au=Frank,+H.+S.",
    ]:
        assert ask(query).get("Location") == f"/{WATER}", query
    odd = ask(f"id=doi:{quote(ODD)}")
    posted = post_form(
        "/openurl/",
        {"rft.aulast": "Frank", "rft.spage": "635", "rft.volume": "69", "rft.date": "1970"},
    )

    assert client().get(odd["Location"])["Location"].startswith("https://press.example.org/")
    assert (posted.status_code, posted["Location"]) == (302, f"/{WATER}")


def test_a_miss_says_why(corpus):
    for query, status, words in [
        ("id=doi:10.5555/none", 404, "No registered work"),
        (TWINS, 404, "10.5555/twin.1 10.5555/twin.2"),
        ("id=pmid:12", 400, "no other identifier is looked up"),
        ("date=1970", 400, "names no work"),
        ("url_ctx_ref=https://a.example/", 400, "not served here"),
        (f"id={WATER}&format=json", 400, "unixref"),
        (f"id={WATER}&redirect=never", 400, "true or false"),
        (f"id={WATER}&pid=press:wrong", 401, "Wrong login"),
    ]:
        response = ask(query)
        assert (response.status_code, words in response.text) == (status, True), query


def test_the_xml_answer_counts_the_citing_works(corpus):
    cite(corpus, citing_article("10.5555/a", WATER, WATER), citing_article("10.5555/b", WATER))
    (query,) = queries(ask(f"id=doi:{WATER}&noredirect=True"))
    (miss,) = queries(ask(f"id=doi:10.5555/none&redirect=false&pid=press:{PASSWORD}"))

    assert query.tag == "{http://www.crossref.org/qrschema/2.0}query"
    assert (query.get("status"), query.get("fl_count")) == ("resolved", "2")
    assert [name.text for name in query.iter("{*}surname")] == ["Frank", "Wen"]
    assert [query.findtext(f"{{*}}{name}") for name in ("doi", "issn", "first_page", "year")] == [
        WATER,
        "0027-8424",
        "635",
        "1970",
    ]
    assert (miss.get("status"), miss.get("fl_count")) == ("unresolved", "0")
    assert [one.get("status") for one in queries(ask(f"{TWINS}&noredirect&multihit=true"))] == [
        "multiresolved"
    ] * 2


@pytest.mark.parametrize(
    "citation",
    [
        f"url_ver=Z39.88-2004&rft_id=info:doi/{WATER}",
        f"{OPENURL_1}&rft.jtitle=PNAS&rft.aulast=Frank&rft.volume=69&rft.spage=635&rft.date=1970",
    ],
    ids=["DOI", "citation"],
)
def test_what_zotero_read_until_2019(corpus, citation):
    found = client().get(f"/openurl/?pid=me@example.org&{citation}&noredirect=true&format=unixref")
    missed = ask("id=doi:10.5555/none&noredirect=true&format=unixref")
    article = etree.fromstring(found.content).find("doi_record/crossref/journal/journal_article")

    assert "<crossref>" in found.text
    assert article.findtext("titles/title") == "The Structure of Ordinary Water"
    assert article.findtext("doi_data/doi") == WATER
    assert "No registered" in etree.fromstring(missed.content).findtext("doi_record/crossref/error")


def test_a_hidden_doi_resolves_and_is_not_described(press):
    press.register(record(WATER, title="Quokka"))
    hide(press, WATER)

    assert ask(f"id=doi:{WATER}")["Location"] == f"/{WATER}"
    for form in ("xsd_xml", "unixref", "unixsd"):
        assert ask(f"id=doi:{WATER}&format={form}").text == ask(f"id=10.1/a&format={form}").text


def test_queries_are_answered_with_whole_records(corpus):
    corpus.deposit(EXAMPLE)
    lines = f"a|{WATER}\nb|10.5555/none\nc|{PARTY}\n|PNAS|Frank|69||635|1970||d|"

    def answer(form):
        at_once = post_form("/servlet/query", {"qdata": lines, "format": form, **USER})
        upload(lines.encode(), "q.txt", operation="doQueryUpload", format=form)
        assert download(file_name="q.txt").text.split("\n")[4:] == at_once.text.split("\n")[4:]
        return etree.fromstring(at_once.content)

    records, results = answer("unixref"), list(answer("unixsd").iter("{*}query"))
    alone = etree.fromstring(client().get(f"/metadata/{WATER}?format=unixsd").content)

    assert [(one.get("key"), one[0][0].tag) for one in records] == [
        ("a", "journal"),
        ("b", "error"),
        ("c", "error"),
        ("d", "journal"),
    ]
    assert f"{PARTY} matches, but" in records[2].findtext("crossref/error")
    assert [(one.get("status"), one.find("{*}doi_record") is not None) for one in results] == [
        ("resolved", True),
        ("unresolved", False),
        ("resolved", False),
        ("resolved", True),
    ]
    assert results[2].findtext("{*}msg")
    assert [(one.tag, (one.text or "").strip()) for one in results[0].iter()] == [
        (one.tag, (one.text or "").strip()) for one in alone.find(".//{*}query").iter()
    ]


def test_an_option_that_is_not_served_is_named(corpus):
    qdata = batch_of(
        f'<query forward-match="true" list-components="true"><doi>{WATER}</doi></query>',
        '<query secondary-query="author-title"><author match="exact">Nobody</author></query>',
        f'<query forward-match="false" expanded-results="true"><doi>{WATER}</doi></query>',
    )
    first, second, third = queries(post_form("/servlet/query", {"qdata": qdata, **USER}))
    unixref = post_form("/servlet/query", {"qdata": qdata, "format": "unixref", **USER})

    assert [one.findtext("{*}msg").count("not served") for one in (first, second)] == [2, 2]
    assert (third.find("{*}msg"), len(third.find("{*}contributors"))) == (None, 2)
    assert unixref.text.count("not served") == 4


def test_whole_records_are_bounded_and_charged_for(corpus, monkeypatch, settings):
    def send(**login):
        fields = {"qdata": f"{WATER}\n{FOAM}", "format": "unixref", **login}
        return post_form("/servlet/query", fields)

    monkeypatch.setattr(whole_records, "MOST_BYTES", 10)
    monkeypatch.setattr(costs, "ORDINARY_BYTES", 10)
    settings.RA_MAX_ANONYMOUS_REQUESTS = 10
    first, second = etree.fromstring(send(**USER).content)

    assert (first[0][0].tag, "another request" in second[0][0].text) == ("journal", True)
    assert 429 in {send(pid="me@example.org").status_code for _ in range(3)}
    assert 429 in {ask(f"id={WATER}&format=unixsd").status_code for _ in range(2)}
    assert send(**USER).status_code == 200
