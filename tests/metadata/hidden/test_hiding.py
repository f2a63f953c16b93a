"""Hiding and publishing as versions, and what follows for links, notices and upkeep."""

import pytest
from msgspec.structs import replace

from deposits import tasks
from metadata.hidden import declaration_for_owner
from metadata.history import snapshots
from metadata.models import Citation, Declaration, HiddenDeclaration, Lookup
from metadata.rereading import reindexing
from metadata.writer import Edit, Writer, edits
from ra.db import sql
from ra.db.compression import compress
from ra.handles.values import HandleValue
from tests.metadata import notices
from tests.metadata.matching.test_linking import REFERENCES, TARGET, cite, cited, citers
from tests.metadata.states import actor_of, draft, hide, publish, read_record, register_hidden
from tests.support import stored
from tests.support.batches import article, batch, record
from tests.support.clients import target

DOI, URL = "10.5555/a", "https://press.example.org/a"


def history():
    versions = stored.handle(DOI).versions.order_by("number")
    return [
        (one.action, one.account.username, one.channel, one.snapshot.hidden) for one in versions
    ]


def title():
    return declaration_for_owner(stored.handle(DOI)).card.title


def test_hiding_and_publishing_are_versions_and_lose_nothing(press, client):
    press.register(record(DOI, title="Tides"))
    before = client.get(f"/metadata/{DOI}?format=kernel").content

    assert [hide(press, DOI).code for _ in range(2)] == ["updated", "unchanged"]
    assert (target(DOI), title(), Lookup.objects.count(), stored.audit()) == (URL, "Tides", 0, [])
    assert "metadata is not public" in client.get(f"/metadata/{DOI}", HTTP_ACCEPT="text/html").text
    publish(press, DOI)

    assert client.get(f"/metadata/{DOI}?format=kernel").content == before
    assert client.get("/api/records?q=tides").json()["results"][0]["doi"] == DOI
    assert history()[1:] == [("hidden", "press", "api", True), ("published", "press", "api", False)]
    assert (HiddenDeclaration.objects.count(), stored.audit()) == (0, [])


def test_a_record_and_its_state_are_one_version(press):
    register_hidden(press, batch(record(DOI, title="Tides")))
    assert (Declaration.objects.count(), history()) == (0, [("deposited", "press", "api", True)])

    Writer(actor_of(press), hidden=False).apply_one(read_record(DOI, title="Ebb", timestamp=101))
    assert (stored.declaration(DOI).card.title, len(history()), stored.audit()) == ("Ebb", 2, [])


def test_several_changes_in_one_chunk_end_in_the_last_state(press):
    hiding, publishing = (edits.visibility(DOI, hidden=hidden) for hidden in (True, False))
    Writer(actor_of(press)).apply([read_record(DOI), hiding, publishing, hiding])

    assert (HiddenDeclaration.objects.get().public_until, stored.audit()) == (None, [])


def test_other_changes_leave_it_hidden(press, rival):
    press.register(record(DOI, title="Tides"))
    hide(press, DOI)
    press.register(record(DOI, title="Ebb"), timestamp=101)
    assert title() == "Ebb"
    press.browser.post(f"/portal/restore/1/{DOI}", {"version": 3})
    press.deposit(f"{DOI}\thttps://press.example.org/b\n".encode())
    notices.transfer(DOI, press, rival)

    assert (title(), target(DOI)) == ("Tides", "https://press.example.org/b")
    assert (stored.handle(DOI).version, Declaration.objects.count(), stored.audit()) == (6, 0, [])


def test_only_its_owner_hides_it_and_only_if_it_has_metadata(press, rival):
    press.register(record(DOI))
    values = (HandleValue(1, "URL", URL),)
    bare = Edit(
        "10.5555/bare", "made", lambda state: replace(state, values=values), may_create=True
    )
    as_guest = Edit(DOI, "amended", lambda state: state, open_to_guests=True)
    guest = actor_of(rival, guest_prefixes=frozenset({"10.5555"}))

    assert Writer(guest).apply_one(edits.visibility(DOI, hidden=True)).code == "not-owner"
    assert Writer(guest, hidden=True).apply_one(as_guest).code == "not-owner"
    assert Writer(actor_of(press), hidden=True).apply_one(bare).code == "no-metadata"


def test_a_version_from_before_hiding_existed_is_public():
    assert not snapshots.unpack(compress(b'{"owner_id":1,"values":[]}\n')).hidden


@pytest.mark.parametrize("reference", REFERENCES.values(), ids=REFERENCES)
def test_references_lose_a_hidden_work_and_find_it_again(press, reference):
    press.register(TARGET)
    cite(press, reference)
    assert cited() == ["10.5555/t"]

    hide(press, "10.5555/t")
    assert (cited(), Citation.objects.get().cited_id) == ([None], None)
    publish(press, "10.5555/t")
    assert cited() == ["10.5555/t"]


def test_a_hidden_work_cites_nothing_until_it_is_published(press):
    press.register(TARGET)
    cite(press, REFERENCES["doi"])
    tasks.link_references()

    hide(press, "10.5555/citing")
    assert citers() == []
    tasks.link_references()
    assert not Citation.objects.exists()
    publish(press, "10.5555/citing")
    assert (cited(), citers()) == (["10.5555/t"], ["10.5555/citing"])


def test_a_hidden_notice_does_not_count_and_its_owner_is_told(press):
    notices.publish(press, article(notices.PAPER), notices.notice())
    retracted_at = stored.declaration(notices.PAPER).changed_at

    assert hide(press, notices.NOTICE).warnings == ("hidden-notice",)
    assert (notices.api_record()["status"], stored.audit()) == ("active", [])
    assert stored.declaration(notices.PAPER).changed_at > retracted_at
    assert publish(press, notices.NOTICE).warnings == ()
    assert notices.api_record()["status"] == "retracted"
    assert hide(press, notices.PAPER).warnings == ()


def test_rereading_renews_a_hidden_record_and_keeps_it_hidden(press):
    register_hidden(press, batch(record(DOI, title="Tides")))
    summary = HiddenDeclaration.objects.get().card
    HiddenDeclaration.objects.update(card=replace(summary, revision=0, title="Old"))

    assert (list(reindexing.reindex()), title(), stored.audit()) == ([1], "Tides", [])
    reindexing.rewrite({stored.handle(DOI).pk: read_record(DOI, title="Ebb").description})
    assert (title(), Declaration.objects.count()) == ("Ebb", 0)


@pytest.mark.parametrize(
    ("damage", "finding"),
    [
        ("DELETE FROM metadata_hiddendeclaration", "last version in its visibility"),
        ("UPDATE metadata_hiddendeclaration SET id = 0", "hidden metadata but no handle"),
        ("UPDATE metadata_hiddendeclaration SET id = id + 1", "both public and hidden"),
        ("UPDATE metadata_hiddendeclaration SET name = 'x'", "do not follow from its metadata"),
        ("UPDATE metadata_draft SET key = '10.5555/A'", "both a DOI and a draft"),
        ("UPDATE metadata_draft SET name = '10.5555/x'", "does not follow from its name"),
        ("UPDATE members_prefix SET member_id = NULL", "does not hold its prefix"),
        ("DELETE FROM metadata_draftchange", "does not agree with its history"),
        ("UPDATE metadata_draft SET packed = 'x'", "cannot be read"),
    ],
)
def test_the_audit_finds_damage(press, damage, finding):
    register_hidden(press, batch(record(DOI)))
    press.register(record("10.5555/b"))
    draft(press, "10.5555/soon", "Tides")
    assert stored.audit() == []
    sql.execute(damage)

    assert finding in " ".join(stored.audit())
