"""Moving URLs in bulk."""

import pytest

from deposits.models import Batch, UrlMove
from deposits.worker import pipeline
from tests.support import stored
from tests.support.batches import batch, record
from tests.support.clients import target
from tests.support.pages import confirm, words

MOVE = {"old": "old.example.org", "new": "new.example.org"}


@pytest.mark.parametrize(
    ("old", "new", "url", "expected"),
    [
        ("a.org", "b.org", "http://A.org/x?u=a.org", "http://b.org/x?u=a.org"),
        ("a.org", "https://b.org/j/", "http://a.org/x", "https://b.org/j/x"),
        ("a.org/", "b.org", "https://a.org", "https://b.org"),
        ("a.org", "b.org", "https://a.org.example/x", None),
        ("a.org", "b.org", "https://www.a.org/x", None),
        ("a.org", "b.org", "https://a.org:8080/x", None),
        ("http://a.org", "https://a.org", "http://a.org/x", "https://a.org/x"),
        ("http://a.org", "https://b.org", "https://a.org/x", None),
        ("https://a.org/j", "https://a.org/k", "https://a.org/j/1", "https://a.org/k/1"),
        ("https://a.org/j/", "https://a.org/k", "https://a.org/j/1", "https://a.org/k/1"),
        ("https://a.org/j", "https://a.org/k", "https://a.org/journal/1", None),
        (
            "a.org/view?id=",
            "a.org/articles/",
            "https://a.org/view?id=7",
            "https://a.org/articles/7",
        ),
        ("a.org", "b.org", 'https://a.org/a,"b" é', 'https://b.org/a,"b" é'),
    ],
)
def test_only_whole_hosts_and_segments_move(press, old, new, url, expected):
    press.register(record("10.5555/a", url))

    preview = press.browser.get("/portal/moves", {"old": old, "new": new})
    assert words(preview, "//ins") == (expected or "")
    assert stored.handle("10.5555/a").url == url

    confirm(press.browser, "/portal/moves", {"old": old, "new": new})
    assert stored.handle("10.5555/a").url == (expected or url)


def test_undo_leaves_alone_what_has_moved_again(press, rival):
    press.register(*(record(f"10.5555/{n}", f"https://old.example.org/{n}") for n in "ab"))
    rival.register(record("10.6666/a", "https://old.example.org/theirs"))
    assert "2 updated" in words(confirm(press.browser, "/portal/moves", MOVE))
    assert target("10.6666/a") == "https://old.example.org/theirs"
    press.register(record("10.5555/b", "https://third.example.org/b"), timestamp=101)

    for _ in range(2):
        page = press.browser.post(f"/portal/moves/{UrlMove.objects.get().pk}/undo", follow=True)

    assert "1 updated, 1 failed" in words(page)
    assert [target(f"10.5555/{n}") for n in "ab"] == [
        "https://old.example.org/a",
        "https://third.example.org/b",
    ]
    assert (stored.handle("10.5555/a").version, stored.audit()) == (3, [])


def test_a_move_does_not_overwrite_a_deposit_that_was_waiting(press, monkeypatch):
    press.register(record("10.5555/a", "https://old.example.org/a"))
    monkeypatch.setattr("deposits.worker.queueing.try_enqueue", lambda *_, **__: True)
    monkeypatch.setattr("deposits.portal.records.moves.WAIT_SECONDS", 0)
    press.deposit(
        batch(record("10.5555/a", "https://third.example.org/a"), timestamp=101), "?wait=0"
    )
    confirm(press.browser, "/portal/moves", MOVE)

    for waiting in Batch.objects.filter(state="queued").order_by("pk"):
        pipeline.process(waiting.pk)

    assert target("10.5555/a") == "https://third.example.org/a"
    assert press.log(waiting.pk).codes == ["url-changed"]


def test_a_change_after_the_preview_is_previewed_again(press):
    press.register(record("10.5555/a", "https://old.example.org/a"))

    page = confirm(press.browser, "/portal/moves", MOVE, new="right.example.org")

    assert (words(page, "//ins"), target("10.5555/a")) == (
        "https://right.example.org/a",
        "https://old.example.org/a",
    )
