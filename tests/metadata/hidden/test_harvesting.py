"""Harvesters are told to delete a record that is hidden, and get it again when it is published."""

import pytest
from django.db import transaction
from lxml import etree

from metadata.models import Declaration
from metadata.oai import views
from ra.db import sql
from tests.metadata.oai.test_harvest_feeds import feed, harvest  # noqa: F401
from tests.metadata.oai.test_views import LISTING, ask
from tests.metadata.states import draft, hide, publish, register_hidden
from tests.support.batches import batch, record

RECORDS = {"verb": "ListRecords", "metadataPrefix": "doi_kernel"}


def headers(root):
    return [
        (header.findtext("{*}identifier").rpartition("/")[2], header.get("status"))
        for header in root.iter("{*}header")
    ]


def backdate():
    sql.execute("UPDATE metadata_declaration SET changed_at = '2020-01-01Z'")
    sql.execute("UPDATE metadata_hiddendeclaration SET public_until = '2019-01-01Z'")


def recent():
    return headers(ask(**RECORDS, **{"from": "2021-01-01"}))


def test_the_datestamp_moves_when_it_is_hidden_or_published_and_not_between(press):
    press.register(record("10.5555/a"), record("10.5555/b"))
    backdate()
    hide(press, "10.5555/a")
    assert recent() == [("a", "deleted")]

    one = ask(verb="GetRecord", metadataPrefix="oai_dc", identifier="doi:10.5555/A")
    assert (headers(one), len(one.find(".//{*}record"))) == ([("a", "deleted")], 1)
    backdate()
    press.register(record("10.5555/a", title="Changed"), timestamp=101)
    assert recent() == []
    identify = ask(verb="Identify")
    assert identify.findtext(".//{*}deletedRecord") == "persistent"
    assert identify.findtext(".//{*}earliestDatestamp") == "2019-01-01T00:00:00Z"

    publish(press, "10.5555/a")
    assert headers(ask(**RECORDS)) == [("b", None), ("a", None)]
    assert recent() == [("a", None)]


def test_a_record_that_never_was_public_is_not_listed(press):
    register_hidden(press, batch(record("10.5555/a")))
    one = ask(verb="GetRecord", metadataPrefix="oai_dc", identifier="doi:10.5555/a")

    assert ask(**LISTING).find("{*}error").get("code") == "noRecordsMatch"
    assert one.find("{*}error").get("code") == "idDoesNotExist"


@pytest.mark.parametrize("listing", [LISTING, RECORDS], ids=["headers", "records"])
def test_pages_of_a_set_have_each_deleted_record_once(press, rival, monkeypatch, listing):
    monkeypatch.setattr(views, "PAGE", 2)
    press.register(*(record(f"10.5555/{name}") for name in "abcde"))
    rival.register(record("10.6666/x"))
    hide(rival, "10.6666/x")
    for name in "bda":
        hide(press, f"10.5555/{name}")
    press.register(record("10.5555/f"))

    page, seen = ask(**listing, set="10.5555"), []
    while token := page.findtext(".//{*}resumptionToken"):
        seen += headers(page)
        page = ask(verb=listing["verb"], resumptionToken=token)

    gone = [(name, "deleted") for name in "bda"]
    assert seen + headers(page) == [("c", None), ("e", None), *gone, ("f", None)]


def test_a_mirror_of_our_feed_drops_it_and_takes_it_again(press, feed):  # noqa: F811
    def our_list():
        return etree.tostring(ask(**RECORDS).find("{*}ListRecords")).decode()

    with transaction.atomic():
        press.register(record("10.5555/a"), record("10.5555/b"))
        lists = [our_list()]
        for change in (hide, publish):
            change(press, "10.5555/a")
            lists.append(our_list())
        transaction.set_rollback(True)

    identify, mirrored = feed.answer({"verb": "Identify"}), []
    for text in lists:
        feed.answer = lambda asked, text=text: identify if asked["verb"] == "Identify" else text
        harvest(feed)
        mirrored.append(sorted(found.name[-1] for found in Declaration.objects.all()))
    assert mirrored == [["a", "b"], ["b"], ["a", "b"]]


def test_a_mirror_does_not_take_a_drafts_name(press, feed):  # noqa: F811
    draft(press, "10.5555/soon")
    feed.put("oai:1", "10.5555/SOON")
    feed.put("oai:2", "10.5555/other")
    harvest(feed)

    assert [found.name for found in Declaration.objects.all()] == ["10.5555/other"]
