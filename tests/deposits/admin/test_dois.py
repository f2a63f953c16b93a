"""Transfers, aliases, timestamps, and running or mailing a batch again."""

import pytest
from django.core import mail

from deposits import tasks
from deposits.models import Batch
from deposits.worker import pipeline
from metadata.models import Conflict
from ra.members.models import Prefix
from ra.staff.base import change_url
from tests.deposits.admin.tools import last_recorded, said, use
from tests.support import stored
from tests.support.batches import batch, record
from tests.support.clients import Depositor, target
from tests.support.logs import Log
from tests.support.pages import confirm, words


def previewed(client, path, **given):
    """The preview's words, and a function that confirms it."""
    return words(client.post(path, given), "//*[@id='content']"), lambda: said(
        confirm(client, path, given)
    )


def test_transferred_dois_keep_their_names_history_and_registrant(manager, press, rival, client):
    press.register(record("10.5555/A"), record("10.5555/b"))
    preview, go_on = previewed(
        manager, "/admin/transfer/", dois="doi:10.5555/a", recipient=rival.member.pk
    )
    assert "1 DOI will go from Press to Rival." in preview
    assert stored.handle("10.5555/a").owner == press.member

    assert "DOIs moved: 1" in go_on()

    handle = stored.handle("10.5555/a")
    assert (handle.name, handle.registrant, handle.versions.count()) == (
        "10.5555/A",
        press.member,
        2,
    )
    assert {message.to[0] for message in mail.outbox[-2:]} == {
        press.member.email,
        rival.member.email,
    }
    both = (record("10.5555/a"), record("10.5555/b"))
    assert press.send(*both, timestamp=101).codes == ["not-owner", "updated"]
    assert rival.send(*both, timestamp=102).codes == ["updated", "not-owner"]
    assert press.browser.get("/portal/dois/10.5555/a").status_code == 404
    assert [one["doi"] for one in client.get("/api/records?member=Rival").json()["results"]] == [
        "10.5555/A"
    ]
    assert stored.audit() == []


def test_a_prefix_moves_in_chunks_and_leaves_a_third_members_dois(manager, press, rival, settings):
    third = Depositor.enrol("third", "10.55551")
    third.register(record("10.55551/a"))
    press.register(*(record(f"10.5555/{n}") for n in range(8)))
    previewed(manager, "/admin/transfer/", dois="10.5555/3", recipient=third.member.pk)[1]()
    settings.RA_CHUNK_RECORDS = 2
    preview, go_on = previewed(
        manager, "/admin/transfer/", prefix="10.5555", recipient=rival.member.pk
    )
    assert (
        "The prefix 10.5555 and 7 DOIs will go from Press to Rival. 1 will stay with Third."
        in preview.replace(".1", ". 1")
    )

    assert "under way" in go_on()
    assert press.send(record("10.5555/new")).codes == ["foreign-prefix"]
    tasks.transfer_dois()

    assert [member.member.handles.count() for member in (press, rival, third)] == [0, 7, 2]
    assert (Prefix.objects.get(prefix="10.5555").member, stored.audit()) == (rival.member, [])


@pytest.mark.parametrize(
    ("given", "advice"),
    [
        ({}, "either a prefix or some DOIs"),
        ({"dois": "10.5555/a\n10.5555/nope"}, "Not registered here: 10.5555/nope"),
        ({"prefix": "10.1"}, "No member holds"),
        ({"prefix": "10.6666"}, "has these already"),
    ],
)
def test_an_unclear_transfer_moves_nothing(manager, press, rival, given, advice):
    press.register(record("10.5555/a"))

    page = confirm(manager, "/admin/transfer/", {**given, "recipient": rival.member.pk})

    assert (advice in said(page), stored.handle("10.5555/a").version) == (True, 1)


def test_a_duplicate_becomes_an_alias_that_outlasts_deposits(manager, press):
    twins = [record(f"10.5555/{n}", title="Twins", volume=1, pages="5") for n in "ab"]
    press.send(*twins)

    use(manager, Conflict.objects.get(), "keep-earlier")
    told = mail.outbox[-1]
    assert (told.to, told.subject) == (
        [press.member.email],
        "10.5555/b is now an alias of 10.5555/a",
    )
    assert press.send(twins[1], timestamp=101).only.status == "Success"

    assert target("10.5555/b") == "http://ra.test/10.5555/a"
    assert press.post("/queries", b"|J Examples|Okafor|1||5|2020|||").text.endswith("/a|resolved\n")
    assert Conflict.objects.get().settled_at
    assert "itself an alias" in use(
        manager, stored.handle("10.5555/a"), "alias", target="10.5555/b"
    )
    use(manager, stored.handle("10.5555/b"), "unalias")
    assert (target("10.5555/b"), stored.audit()) == ("https://press.example.org/a", [])


def test_both_owners_are_told_when_staff_keep_both(manager, press, rival):
    press.send(record("10.5555/a"))
    rival.send(record("10.6666/b"))
    conflict = Conflict.objects.get_or_create(
        handle=stored.handle("10.6666/b"), other=stored.handle("10.5555/a")
    )[0]

    use(manager, conflict, "keep-both")

    assert [one.to for one in mail.outbox[-2:]] == [[press.member.email], [rival.member.email]]
    assert "10.5555/a and 10.6666/b are different works" in mail.outbox[-1].body


def test_a_mistaken_timestamp_is_lowered_for_a_whole_submission(manager, press):
    log = press.register(record("10.5555/a"), record("10.5555/b", timestamp=5), timestamp=10**20)
    assert press.send(record("10.5555/a"), timestamp=101).codes == ["stale-timestamp"]

    preview, go_on = previewed(manager, "/admin/timestamps/", batch=log.id, timestamp="100")
    assert ("10.5555/a" in preview, go_on()) == (True, "Timestamps lowered: 1.")

    assert stored.handle("10.5555/b").timestamp == 5
    assert press.send(record("10.5555/a"), timestamp=101).codes == ["updated"]
    assert (last_recorded()[1], stored.audit()) == ("Lowered the timestamp to 100: 10.5555/a", [])


def test_a_batch_runs_again_on_its_members_authority(manager, press, rival):
    log = press.send(record("10.7777/a"), record("10.6666/theirs"))
    use(manager, press.member, "grant", prefix="10.7777")

    use(manager, Batch.objects.get(), "again")

    assert press.log(Batch.objects.latest("pk").pk).codes == ["added", "foreign-prefix"]
    assert (press.log(log.id).codes, stored.audit()) == (["foreign-prefix"] * 2, [])


def test_a_batch_that_was_set_aside_goes_on(manager, press, no_workers, settings):
    log = press.deposit(batch(record("10.5555/a")), "?wait=0")
    Batch.objects.update(attempts=settings.RA_MAX_ATTEMPTS)
    pipeline.process(log.id)

    use(manager, Batch.objects.get(state="set_aside"), "resume")
    pipeline.process(log.id)

    assert Log(mail.outbox[-1].body.encode()).codes == ["added"]
    assert stored.audit() == []


def test_a_log_is_sent_again(manager, press):
    log = press.register(record("10.5555/a"))

    use(manager, Batch.objects.get(), "mail", to="other@press.example.org")

    assert (mail.outbox[-1].to, mail.outbox[-1].body.encode()) == (
        ["other@press.example.org"],
        log.content,
    )


def test_not_even_a_superuser_edits_or_deletes_a_doi(admin_client, press):
    press.register(record("10.5555/a"))
    handle = stored.handle("10.5555/a")
    page = change_url(handle)

    assert admin_client.post(page, {"url": "https://x.example/"}).status_code == 403
    assert admin_client.post(page.replace("change", "delete"), {"post": "yes"}).status_code == 403
    assert admin_client.get("/admin/handles/handle/add/").status_code == 403
    admin_client.post(
        "/admin/handles/handle/",
        {"action": "delete_selected", "_selected_action": handle.pk, "post": "yes"},
    )
    assert target("10.5555/a") == "https://press.example.org/a"
