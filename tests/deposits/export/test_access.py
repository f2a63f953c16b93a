"""Who may export what, and how an export is cut into parts."""

import re
import threading

import pytest
from django.test import Client
from lxml import html

from deposits.export import responses, selection
from deposits.export.archive import ABOUT
from metadata.writer import Actor, Writer, edits
from ra.members import enrolment
from ra.members.models import Member, Prefix
from tests.deposits.export.exporting import deposit_all, download, files_in, then_forgotten
from tests.support.batches import article, crossref, journal, record
from tests.support.clients import basic
from tests.support.content_types import data


def dois_in(content):
    xml = b"".join(file for name, file in files_in(content).items() if name != ABOUT).decode()
    return re.findall(r"<(?:doi|referentDoiName)>([^<]*)", xml)


def key_for(member, prefix):
    form = {"label": "export", "prefix": Prefix.objects.get(prefix=prefix).pk}
    secret = html.fromstring(member.browser.post("/portal/keys", form).content).get_element_by_id
    return Client(headers=basic(member.login, secret("secret").text))


def link(page, label):
    return next(iter(html.fromstring(page.content).xpath("//a[.=$t]/@href", t=label)), None)


def test_a_member_gets_only_its_own_even_when_suspended(press, rival, client):
    press.register(record("10.5555/a"))
    rival.register(record("10.6666/b"))
    Member.objects.update(suspended=True)

    assert [dois_in(one) for one in download(press.client)] == [["10.5555/a"]]
    assert dois_in(rival.browser.get("/portal/export.zip").getvalue()) == ["10.6666/b"]
    assert client.get("/export").status_code == 401
    assert "no-store" in press.client.get("/export")["Cache-Control"]


def test_a_key_that_is_limited_to_a_prefix_gets_only_that_prefix(press):
    enrolment.grant_prefix(press.member, "10.7777")
    press.deposit(crossref(journal(article("10.7777/a"), article("10.5555/b"), header=data("j"))))

    assert [dois_in(one) for one in download(key_for(press, "10.7777"))] == [["10.7777/a"]]


def test_a_journal_that_another_member_has_taken_over_is_not_deposited(press, rival):
    with then_forgotten():
        press.deposit(crossref(journal(article("10.5555/a"), header=data("j"))))
        moved = edits.transfer("10.5555/j", rival.member.pk, press.member.pk)
        Writer(Actor(None, None, "admin")).apply_one(moved)
        zips = download(press.client)

    assert dois_in(zips[0]) == ["10.5555/a"]
    deposit_all(press, zips)


def test_a_member_with_no_doi_is_told_so(press):
    (content,) = download(press.client)

    assert "This part has no DOI." in files_in(content)[ABOUT].decode()
    assert "There is no DOI to export." in press.browser.get("/portal/export").text


@pytest.mark.parametrize("cursor", ["", "x", "-1", "1.5", "٣", "9" * 19])
def test_a_damaged_cursor_is_refused(press, cursor):
    for response in (
        press.client.get("/export", {"cursor": cursor}),
        press.browser.get("/portal/export", {"cursor": cursor}),
    ):
        assert (response.status_code, "use the link" in response.text) == (400, True)


def test_large_records_make_smaller_parts(press, monkeypatch):
    monkeypatch.setattr(selection, "MAX_STORED_BYTES", 25_000)
    sizes = {"a": 10_000, "b": 10_000, "c": 10_000, "d": 90_000, "e": 1}
    abstract = "<details><abstract>{}</abstract></details>"
    press.register(
        *(record(f"10.5555/{k}", extra=abstract.format("x" * n)) for k, n in sizes.items())
    )

    parts = [[doi[-1] for doi in dois_in(one)] for one in download(press.client)]
    assert parts == [["a", "b"], ["c"], ["d"], ["e"]]


def test_a_repeated_container_counts_towards_the_size_of_a_part(press, monkeypatch):
    monkeypatch.setattr(selection, "MAX_STORED_BYTES", 25_000)
    mirror = f'<collection property="unspecified"><item><resource>https://a.example/{"x" * 3000}'
    mirrors = data("j").replace(
        "</doi_data>", f"{mirror}</resource></item></collection></doi_data>"
    )
    press.deposit(crossref(journal(*(article(f"10.5555/{n}") for n in range(12)), header=mirrors)))

    parts = [set(dois_in(one)) - {"10.5555/j"} for one in download(press.client)]
    assert (sum(map(len, parts)), len(parts) > 1) == (12, True)


def test_the_portal_leads_through_every_part(press, monkeypatch):
    monkeypatch.setattr(selection, "MAX_DOIS", 2)
    press.register(*(record(f"10.5555/{n}") for n in range(5)))
    parts, query = [], ""
    while query is not None:
        page = press.browser.get("/portal/export" + query)
        parts.append(dois_in(press.browser.get(link(page, "Download the zip")).getvalue()))
        query = link(page, "Next part")

    assert [[doi[-1] for doi in part] for part in parts] == [["0", "1"], ["2", "3"], ["4"]]


def test_a_part_that_has_shrunk_since_its_page_is_not_sent(press, monkeypatch):
    monkeypatch.setattr(selection, "MAX_DOIS", 2)
    press.register(*(record(f"10.5555/{n}") for n in range(3)))
    address = link(press.browser.get("/portal/export"), "Download the zip")
    monkeypatch.setattr(selection, "MAX_DOIS", 1)

    response = press.browser.get(address)
    assert (response.status_code, "reload the page" in response.text) == (409, True)


def test_exports_leave_threads_free_for_other_requests(press, monkeypatch):
    monkeypatch.setattr(responses, "_writers", threading.BoundedSemaphore(1))
    with responses._writers:
        busy = press.client.get("/export")

    assert (busy.status_code, busy["Retry-After"]) == (429, "5")
    assert [press.client.get("/export").status_code for _ in range(2)] == [200, 200]
