"""Who may make, see, change and delete a draft, and what it may hold."""

import re

import pytest
from django.db import transaction
from msgspec.structs import replace

from deposits.worker import transfers
from metadata.drafts import operations as drafts
from metadata.drafts import suffixes
from metadata.drafts.models import Content, Draft, DraftChange, Media
from metadata.writer import RuleError
from ra.members.models import Member, Prefix
from schemas.model.description import Description
from schemas.model.parts import Parts
from schemas.model.work import Work
from tests.metadata.states import actor_of, draft, read_record
from tests.support.batches import record
from tests.support.clients import Depositor

NAME = "10.5555/Soon"
URL = "https://press.example.org/soon"


def refusal(function, *arguments):
    with pytest.raises(RuleError) as raised:
        function(*arguments)
    return raised.value.code


def with_url(content):
    return replace(content, url=URL)


def test_a_draft_comes_back_whole_under_any_case_with_its_history(press):
    actor = actor_of(press)
    description = read_record(NAME, title="Tides").description
    media = (Media("text/csv", "https://press.example.org/a.csv?x=1"),)
    first = Content(description=description, media=media, source=b"<a>\xe9\n\0</a>")
    drafts.create(actor, NAME, first)
    for _ in range(2):
        drafts.update(actor, NAME.lower(), with_url)

    found = drafts.get(actor, NAME.upper())
    assert (found.name, found.title, found.content) == (NAME, "Tides", with_url(first))
    assert (found.member, found.account) == (press.member, press.account)
    assert found.created_at < found.updated_at
    assert [(c.action, c.account, c.channel, c.content) for c in found.changes.all()] == [
        ("created", press.account, "api", first),
        ("updated", press.account, "api", with_url(first)),
    ]


def test_a_name_is_enough_and_metadata_may_be_incomplete(press):
    partial = Description.of_work(NAME, Work(type="Dataset"), Parts())

    assert draft(press, "10.5555/bare").content == Content()
    assert draft(press, NAME, description=partial).content.description == partial


def test_deleting_frees_the_name_and_leaves_no_history(press):
    draft(press, NAME, "Tides")
    drafts.delete(actor_of(press), NAME.lower())

    assert (Draft.objects.count(), DraftChange.objects.count()) == (0, 0)
    assert draft(press, NAME).version == 1


def test_another_member_cannot_tell_a_draft_from_a_free_name(press, rival):
    draft(press, NAME, "Tides")
    other = actor_of(rival)

    for name in (NAME, "10.5555/free"):
        assert drafts.get(other, name) is None
        assert refusal(drafts.create, other, name, Content()) == "foreign-prefix"
        assert refusal(drafts.update, other, name, with_url) == "unknown-draft"
        assert refusal(drafts.delete, other, name) == "unknown-draft"
    assert refusal(drafts.new_name, other, "10.5555") == "foreign-prefix"
    assert not drafts.visible_to(other).exists()


def test_a_limited_key_reaches_only_the_drafts_of_its_prefix(db):
    press = Depositor.enrol("press", "10.5555", "10.7777")
    draft(press, NAME)
    limited = actor_of(press, only_prefix="10.7777")
    drafts.create(limited, "10.7777/a", Content())

    assert [found.name for found in drafts.visible_to(limited)] == ["10.7777/a"]
    assert refusal(drafts.create, limited, "10.5555/b", Content()) == "foreign-prefix"
    assert refusal(drafts.update, limited, NAME, with_url) == "foreign-prefix"
    assert refusal(drafts.delete, limited, NAME) == "foreign-prefix"


def test_a_suspended_member_can_only_read(press):
    actor = actor_of(press)
    draft(press, NAME)
    Member.objects.update(suspended=True)

    assert drafts.get(actor, NAME).name == NAME
    assert refusal(drafts.create, actor, "10.5555/b", Content()) == "suspended"
    assert refusal(drafts.update, actor, NAME, with_url) == "suspended"
    assert refusal(drafts.delete, actor, NAME) == "suspended"


@pytest.mark.parametrize(
    ("name", "content", "code"),
    [
        ("10.5555/", Content(), "bad-doi"),
        ("10.5555/a\0", Content(), "bad-doi"),
        ("10.5555/a\ud800", Content(), "bad-doi"),
        ("10.5555/" + "a" * 1_000, Content(), "bad-doi"),
        ("10.9/a", Content(), "foreign-prefix"),
        ("10.5555/DOI", Content(), "taken"),
        ("10.5555/SOON", Content(), "taken"),
        ("10.5555/a", Content(url="javascript:alert(1)"), "bad-url"),
        ("10.5555/a", Content(media=(Media("pdf", URL),)), "bad-media-type"),
        ("10.5555/a", Content(media=(Media("text/csv", "a b"),)), "bad-url"),
        ("10.5555/a", Content(source=b"x" * 50_001), "too-large"),
        ("10.5555/a", Content(description=Description(fallback_name="\ud800")), "bad-encoding"),
    ],
    ids=range(12),
)
def test_a_faulty_draft_is_refused(press, settings, name, content, code):
    settings.RA_MAX_RECORD_BYTES = 50_000
    press.register(record("10.5555/doi"))
    draft(press, NAME)

    assert refusal(drafts.create, actor_of(press), name, content) == code
    assert Draft.objects.count() == 1


def test_a_faulty_update_changes_nothing(press):
    actor = actor_of(press)
    draft(press, NAME, url=URL)

    assert refusal(drafts.update, actor, NAME, lambda _: Content(url="nowhere")) == "bad-url"
    assert drafts.get(actor, NAME).content == Content(url=URL)
    for name in ("10.5555/\0", "10.\ud800/a", ""):
        assert refusal(drafts.delete, actor, name) == "unknown-draft"


def test_a_prefix_takes_its_drafts_along(rival, admin_user):
    press = Depositor.enrol("press", "10.5555", "10.7777")
    draft(press, NAME, url=URL)
    draft(press, "10.7777/stays")
    transfers.order_prefix(Prefix.objects.get(prefix="10.5555"), rival.member, admin_user)

    assert [found.name for found in drafts.visible_to(actor_of(press))] == ["10.7777/stays"]
    last = drafts.get(actor_of(rival), NAME).changes.last()
    assert (last.number, last.action, last.account) == (2, "transferred", admin_user)
    assert last.content == Content(url=URL)


def test_the_case_of_a_prefixs_letters_does_not_matter(db):
    press = Depositor.enrol("press", "10.abc")
    with transaction.atomic():
        generated = draft(press, drafts.new_name(actor_of(press), "10.ABC"))
    draft(press, "10.ABC/x")
    press.register(record("10.aBc/X"))

    assert [(found.name, found.prefix) for found in Draft.objects.all()] == [
        (generated.name, "10.abc")
    ]


def test_a_generated_suffix_has_datacites_form():
    for suffix in (suffixes.random_suffix() for _ in range(200)):
        assert re.fullmatch(r"[0-9a-hjkmnp-tv-z]{4}-[0-9a-hjkmnp-tv-z]{2}\d\d", suffix)
        digits = ["0123456789abcdefghjkmnpqrstvwxyz".index(c) for c in suffix.replace("-", "")[:6]]
        number = sum(digit * 32**place for place, digit in enumerate(reversed(digits)))
        assert int(suffix[-2:]) == 98 - 100 * number % 97


def test_a_generated_name_passes_over_dois_and_drafts(press, monkeypatch):
    press.register(record("10.5555/DOI"))
    draft(press, NAME)
    drawn = iter(["doi", "soon", "free", "one", "one", "soon", "two"])
    monkeypatch.setattr(suffixes, "random_suffix", lambda: next(drawn))

    with transaction.atomic():
        assert drafts.new_name(actor_of(press), "10.5555") == "10.5555/free"
    assert suffixes.unused_names("10.5555", 2) == ["10.5555/one", "10.5555/two"]
