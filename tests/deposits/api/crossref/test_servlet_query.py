"""/servlet/query, query uploads and /getResolvedRefs."""

import pytest
from lxml import etree

from tests.deposits.api.crossref.calls import SUCCESS, USER, client, download, post_form, upload
from tests.support import reference
from tests.support.batches import article, crossref, journal
from tests.support.clients import PASSWORD

LINES = "|PNAS|Frank|69||635|1970||a|\n|PNAS|Frank|69||999|1970||b|\nThe Structure of Ordinary Water|Frank||c|"
BATCH = """<query_batch xmlns="http://www.crossref.org/qschema/2.0" version="2.0">
<head><email_address>me@example.org</email_address><doi_batch_id>q-1</doi_batch_id></head><body>
<query key="a"><journal_title>PNAS</journal_title><author>Frank</author><first_page>635</first_page>
  <year>1970</year></query>
<query key="&quot;b">
  <unstructured_citation>Frank H (1970) The structure of ordinary water.</unstructured_citation></query>
<query key="c"><doi>10.5555/last</doi></query>
<query key="d"><author>Nobody</author></query>
<query key="e"><year>1970</year></query>
<query key="f" enable-multiple-hits="true"><author>Wang</author><volume>5</volume><first_page>77</first_page>
  <year>2005</year></query>
<query key="g"><author>Wang</author><volume>5</volume><first_page>77</first_page><year>2005</year></query>
<fl_query><doi>10.5555/water</doi></fl_query>
</body></query_batch>"""
ANSWERS = [
    ("a", "resolved", "10.5555/water"),
    ('"b', "resolved", "10.5555/water"),
    ("c", "resolved", "10.5555/last"),
    ("d", "unresolved", ""),
    ("e", "malformed", ""),
    ("f", "multiresolved", "10.5555/twin.1"),
    ("f", "multiresolved", "10.5555/twin.2"),
    ("g", "unresolved", ""),
    ("", "malformed", ""),
]


def ask(**parameters):
    return client().get("/servlet/query", parameters)


def answers(content):
    queries = etree.fromstring(content).iter("{*}query")
    return [(query.get("key"), query.get("status"), query.findtext("{*}doi")) for query in queries]


@pytest.mark.parametrize("login", [USER, {"pid": f"press:{PASSWORD}"}, {"pid": "me@example.org"}])
def test_piped_answers_have_ten_fields_and_no_status(corpus, login):
    lines = [line.split("|") for line in ask(qdata=LINES, **login).text.splitlines()]

    assert [(len(fields), *fields[8:]) for fields in lines] == [
        (10, "a", "10.5555/water"),
        (10, "b", ""),
        (10, "c", "10.5555/water"),
    ]


def test_one_doi_and_a_choice_of_format(corpus):
    assert answers(ask(id="doi:10.5555/water", format="xsd_xml", **USER).content) == [
        ("", "resolved", "10.5555/water")
    ]
    assert (
        ask(qdata=BATCH, format="piped", **USER).text.splitlines()[0].endswith("|a|10.5555/water")
    )
    assert ask(qdata=LINES, format="json", **USER).status_code == 400


def test_a_query_batch(corpus):
    assert answers(post_form("/servlet/query", {"qdata": BATCH, **USER}).content) == ANSWERS
    assert answers(client().post("/servlet/query", {"qdata": BATCH, **USER}).content) == ANSWERS
    assert ask(qdata=BATCH[:-9], **USER).status_code == 400


@reference.needed
@pytest.mark.parametrize("qdata", [BATCH, LINES + "\n10.5555/foam\n10.5555/book\nnonsense"])
def test_xml_answers_are_valid_for_crossref(corpus, qdata):
    answer = etree.fromstring(ask(qdata=qdata, format="xsd_xml", **USER).content)

    reference.schema("crossref/crossref_query_output3.0.xsd").assertValid(answer)


def test_callers_with_no_login_are_limited(corpus, settings):
    assert ask(qdata=LINES).status_code == 401
    assert ask(qdata=LINES, usr="press", pwd="wrong").status_code == 401
    assert ask(qdata="10.5555/a\n" * 101, pid="me@example.org").status_code == 413

    settings.RA_MAX_ANONYMOUS_REQUESTS = 1
    assert 429 in {ask(qdata=LINES, pid="me@example.org").status_code for _ in range(3)}


@pytest.mark.parametrize("operation", ["doQueryUpload", "doDOIQueryUpload"])
def test_uploaded_queries_come_back_by_mail_and_download(corpus, mailoutbox, operation):
    mailoutbox.clear()
    piped = b"H:email=me@example.org\n" + LINES.encode()
    assert upload(piped, "q.txt", operation=operation).content == SUCCESS
    assert upload(BATCH.encode(), "q.xml", operation=operation).content == SUCCESS

    assert [mail.to for mail in mailoutbox] == [["me@example.org"]] * 2
    assert mailoutbox[0].body == download(file_name="q.txt").text == ask(qdata=LINES, **USER).text
    assert (
        answers(mailoutbox[1].body.encode())
        == answers(download(doi_batch_id="q-1").content)
        == ANSWERS
    )
    assert upload(b"<batch/>", operation=operation).status_code == 400


def test_ojs_sees_deferred_references_and_fetches_them(corpus):
    listed = "".join(
        f'<citation key="r{n}"><doi>10.5555/{"x" if n else "water"}</doi></citation>'
        for n in range(201)
    )
    log = corpus.deposit(
        crossref(journal(article("10.5555/new", after=f"<citation_list>{listed}</citation_list>")))
    )
    assert log.root.find(".//citations_diagnostic").get("deferred") == "true"

    answer = client().post("/getResolvedRefs", query_params={"doi": "10.5555/new", **USER})
    assert answer.json()["matched-references"] == [{"key": "r0", "doi": "10.5555/water"}]
    assert client().post("/getResolvedRefs?doi=10.5555/new").status_code == 401
