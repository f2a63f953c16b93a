"""/servlet/deposit and /servlet/submissionDownload, as each known client uses them."""

from urllib.parse import urlencode

import pytest
from lxml import etree

from deposits.models import Batch
from deposits.worker import pipeline
from ra.members.models import Account
from tests.deposits.api.crossref.calls import (
    LOGIN,
    SUCCESS,
    USER,
    client,
    download,
    file,
    post_form,
    upload,
)
from tests.support.batches import article, crossref, journal
from tests.support.clients import PASSWORD, target
from tests.support.logs import Log

XML = crossref(journal(article("10.5555/a")))
OPERATION = {"operation": "doMDUpload"}
IN_BODY = LOGIN | OPERATION
# The query string, the body's fields, the file's part and name, and its content.
CLIENTS = {
    "crossrefapi": ({}, IN_BODY, "mdFile", "batch-1.xml", XML),
    "Janeway": ({}, IN_BODY, "mdFile", "3f2a.xml", XML.replace(b"5.3.1", b"5.4.0")),
    "SciELO": ({}, IN_BODY, "mdFile", "scl_S0001.xml", XML.replace(b"5.3.1", b"4.4.0")),
    "OSF": (IN_BODY | {"fname": "abc12.xml"}, {}, "file", "file", XML),
    "elife-bot": ({}, IN_BODY, "file", "elife-1.xml", XML.replace(b"5.3.1", b"5.5.0")),
    "commonmeta-py": ({}, IN_BODY, "fname", "1797500000", XML),
    "EZID": ({}, IN_BODY, "fname", "batch-1.xml", XML),
    "PubPub": (
        {},
        LOGIN,
        "fname",
        "deposit.xml",
        XML.partition(b"\n")[2].replace(b"5.3.1", b"4.4.1"),
    ),
}


@pytest.mark.parametrize(
    ("query", "fields", "part", "name", "content"), CLIENTS.values(), ids=CLIENTS
)
def test_each_clients_request(press, mailoutbox, query, fields, part, name, content):
    response = client().post(
        f"/servlet/deposit?{urlencode(query)}", {**fields, part: file(content, name)}
    )

    assert (response.status_code, response.content) == (200, SUCCESS)
    assert response["Content-Type"].startswith("text/html")
    assert target("10.5555/a")
    [mail] = mailoutbox
    assert Log(mail.body.encode()).only.message == "Successfully added"
    polled = download(file_name=query.get("fname", name))
    assert "<failure_count>0</failure_count>" in polled.text
    assert download(doi_batch_id="batch-1", type="contents").content == content


def test_basic_authentication_and_a_bare_body(press):
    assert press.post("/servlet/deposit?fname=x.xml", XML).content == SUCCESS
    assert Log.of(press.client.get("/servlet/submissionDownload?file_name=x.xml")).codes == [
        "added"
    ]


@pytest.mark.parametrize(
    ("login", "password", "account"),
    [
        ("anyone@example.org/press", PASSWORD, "press"),
        ("office@press.example.org/press", PASSWORD, "press"),
        ("ada@example.org/press", "her own", "ada"),
        ("ada/press", "her own", "ada"),
    ],
)
def test_user_and_role_logins(press, login, password, account):
    Account.objects.create_user("ada", "ada@example.org", "her own", member=press.member)

    assert upload(XML, login_id=login, login_passwd=password).status_code == 200
    assert Batch.objects.get().account.username == account


@pytest.mark.parametrize(
    ("fields", "status"),
    [({"login_passwd": "wrong"}, 401), ({"login_id": "PRESS"}, 401), ({"operation": "<do>"}, 400)],
)
def test_a_refusal_is_the_failure_page_and_not_200(press, fields, status):
    response = upload(XML, **fields)

    assert (response.status_code, Batch.objects.count()) == (status, 0)
    page = etree.fromstring(response.content)
    assert page.findtext("body/h2") == "FAILURE"
    assert page.findtext("body/p").startswith("Your XML batch submission failed. [")


def test_polling_from_unknown_through_queued_to_the_newest(press, rival, no_workers, mailoutbox):
    assert ' status="unknown_submission"' in download(file_name="a.xml").text
    upload(XML)
    assert 'status="queued"' in download(file_name="a.xml").text
    assert mailoutbox == []

    upload(crossref(journal(article("10.5555/a")), timestamp=101))
    for batch in Batch.objects.order_by("pk"):
        pipeline.process(batch.pk)
    as_ojs = post_form(
        "/servlet/submissionDownload", {**USER, "doi_batch_id": "batch-1", "type": "result"}
    )
    assert Log.of(as_ojs).only.message == "Successfully updated"
    assert Log.of(download(file_name="a.xml", usr="rival")).status == "unknown_submission"
    assert download(file_name="a.xml", pwd="wrong").status_code == 401


def test_credentials_that_are_not_url_encoded(press):
    press.account.set_password("a+b&c%41")
    press.account.save()
    response = client().get(
        "/servlet/submissionDownload?usr=press&pwd=a+b&c%41&file_name=a.xml&type=result"
    )

    assert Log.of(response).status == "unknown_submission"


def as_ojs(content, **fields):
    return client().post("/v2/deposits", {**USER, **OPERATION, "mdFile": file(content), **fields})


def test_v2_answers_with_the_finished_log_and_sends_no_mail(press, mailoutbox):
    mixed = Log.of(as_ojs(crossref(journal(article("10.5555/a"), article("10.7777/b")))))
    stale = Log.of(as_ojs(crossref(journal(article("10.5555/a")), timestamp=1)))
    invalid = Log.of(as_ojs(XML.replace(b"<year>", b"<year>x")))

    assert (mixed.http_status, mixed.counts) == (200, (2, 1, 0, 1))
    assert (stale.http_status, stale.only.code) == (403, "stale-timestamp")
    assert (invalid.http_status, invalid.batch_id) == (403, "batch-1")
    assert (as_ojs(XML, pwd="wrong").status_code, mailoutbox) == (401, [])


def test_v2_gives_a_suspended_member_a_log_to_read(press):
    press.member.suspended = True
    press.member.save()
    log = Log.of(as_ojs(XML))

    assert (log.http_status, log.only.code) == (403, "suspended")


def test_v2_never_answers_2xx_for_an_unfinished_batch(press, no_workers, monkeypatch):
    monkeypatch.setattr("deposits.api.crossref.depositing.LONGEST_WAIT", 0.01)
    response = as_ojs(XML)

    assert (response.status_code, "is stored" in response.text, Batch.objects.count()) == (
        504,
        True,
        1,
    )
