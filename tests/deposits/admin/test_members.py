"""Members, prefix blocks, requests, usage and the overview."""

from datetime import timedelta

from django.core import mail
from django.utils import timezone
from lxml import html

from deposits import rereading
from deposits.models import Mail
from metadata.models import Tally
from ra.members.models import Account, Member, PrefixRequest
from tests.deposits.admin.tools import last_recorded, said, tool_path, use
from tests.support.batches import EXAMPLE, article, batch, crossref, journal, record
from tests.support.pages import confirm, mailed_link, rows, words


def add_block(client, first, last):
    return client.post(
        "/admin/members/prefixblock/add/", {"first": first, "last": last}, follow=True
    )


def request_from(member):
    member.browser.post("/portal/prefixes", {"reason": "A journal"})
    return PrefixRequest.objects.latest("pk")


def test_a_new_member_is_invited(manager, client):
    manager.post(
        "/admin/members/member/add/", {"name": "New", "email": "a@new.example.org", "login": "new"}
    )

    assert Account.objects.get(username="new").member.name == "New"
    assert "Your login is new" in words(client.get(mailed_link(), follow=True))


def test_requests_get_the_next_free_prefix_until_there_is_none(manager, press):
    add_block(manager, 5554, 5556)
    assert "overlaps 10.5554 to 10.5556" in said(add_block(manager, 5556, 5560))

    for prefix in ("10.5554", "10.5556"):
        asked = request_from(press)
        assert f"Granted the prefix {prefix}" in use(manager, asked, "approve")
        assert (mail.outbox[-1].to, prefix in mail.outbox[-1].body) == ([press.member.email], True)
        assert press.send(record(f"{prefix}/a")).codes == ["added"]
    assert "no longer applies" in said(manager.post(tool_path(asked, "approve")))
    assert "0 of 3" in words(manager.get("/admin/members/prefixblock/"))

    asked = request_from(press)
    assert "add a prefix block" in use(manager, asked, "approve")
    use(manager, asked, "decline", answer="We have none.")
    assert "Declined We have none." in words(press.browser.get("/portal/prefixes"))
    assert last_recorded() == ("managers", "Declined, and mailed the member.")


def test_a_held_prefix_is_not_granted(manager, press, rival):
    assert "held by Rival" in use(manager, press.member, "grant", prefix="10.6666")


def test_suspending(manager, press):
    use(manager, press.member, "suspend")
    assert press.post("/deposits", EXAMPLE).status_code == 403

    use(manager, press.member, "resume")
    assert press.post("/deposits", EXAMPLE).status_code == 200


def test_usage_counts_new_and_kept_dois_as_they_were_then(manager, press, rival):
    today = timezone.localdate()
    press.register(record("10.5555/a"), record("10.5555/b"))
    Tally.objects.update(at=timezone.now() - timedelta(days=40))
    press.register(record("10.5555/a"), record("10.5555/c"), timestamp=101)
    confirm(manager, "/admin/transfer/", {"dois": "10.5555/a", "recipient": rival.member.pk})
    Member.objects.filter(pk=rival.member.pk).update(name="=Rival")

    def usage(first, last):
        period = {"first": today - timedelta(days=first), "last": today - timedelta(days=last)}
        return {
            row[1]: row[-2:]
            for row in rows(manager.get("/admin/usage/", {**period, "csv": ""}))[1:]
        }

    assert usage(50, 30) == {"Press": ["2", "2"], "'=Rival": ["0", "0"]}
    assert usage(1, 0) == {"Press": ["1", "2"], "'=Rival": ["0", "1"]}
    assert last_recorded()[1].startswith("Exported the usage")


def test_the_overview_counts_what_needs_attention_and_leads_to_it(support, press, monkeypatch):
    press.send(
        *(record(f"10.5555/{n}", title="Twins") for n in "ab"),
        record("10.5555/c"),
        record("10.9/d"),
    )
    request_from(press)
    Mail.objects.filter(batch__isnull=False).update(state="refused")
    monkeypatch.setattr("deposits.worker.queueing.try_enqueue", lambda *_, **__: True)
    press.deposit(batch(record("10.5555/e")), "?wait=0")

    page = support.get("/admin/")

    assert words(page, "//ul[@class='figures']//b") == "1 25% 0 1 0 1 1"
    links = html.fromstring(page.content).xpath("//ul[@class='figures']//a/@href")
    assert [support.get(link).context["cl"].result_count for link in links] == [1, 1, 0, 1, 0, 1, 1]


def test_the_overview_says_when_records_wait_to_be_read_again(manager, press):
    press.deposit(crossref(journal(article("10.5555/a"))))
    assert "ra reread" not in manager.get("/admin/").text

    rereading.mark_all_outdated()

    assert "ra reread" in manager.get("/admin/").text
