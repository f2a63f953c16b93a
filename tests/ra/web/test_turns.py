"""Costly reads take turns, and neither a slow one nor a long line stops the rest."""

import sys
import threading
from contextlib import contextmanager

import pytest

from metadata.formats import formatted_citation
from ra.web.server import turns
from tests.support.batches import record
from tests.support.pages import words
from tests.support.sites import eventually


@pytest.fixture(autouse=True)
def _turns_do_not_run_out(monkeypatch):
    monkeypatch.setattr(turns, "TURN_SECONDS", 600)
    monkeypatch.setattr(turns, "NARROW_SECONDS", 0)


@contextmanager
def waiting_in(line, count):
    """Requests that come now, and keep their turns until the block ends. Gives those that run."""
    running, may_end = [], threading.Event()

    def request():
        with line:
            running.append(threading.get_ident())
            may_end.wait()

    threads = [threading.Thread(target=request, daemon=True) for _ in range(count)]
    for thread in threads:
        thread.start()
    try:
        yield running
    finally:
        may_end.set()


def test_only_so_many_run_at_once_and_all_run_in_the_end():
    line = turns.Line(at_once=2)

    with waiting_in(line, 7) as running:
        eventually(lambda: (len(running), line.waiting) == (2, 5), 30, 0.01)

    eventually(lambda: (len(running), line.waiting) == (7, 0), 30, 0.01)


def test_a_line_is_narrow_only_while_redirects_come(monkeypatch):
    line = turns.Line(at_once=2)
    monkeypatch.setattr(turns, "NARROW_SECONDS", 600)
    turns.note_redirect()

    with line, waiting_in(line, 3) as running:
        eventually(lambda: line.waiting == 3, 30, 0.01)
        assert not running
        monkeypatch.setattr(turns, "NARROW_SECONDS", 0)
        turns.end_turn()
        eventually(lambda: (len(running), line.waiting) == (2, 1), 30, 0.01)


def test_threads_change_more_often_only_during_a_turn_among_redirects(monkeypatch):
    monkeypatch.setattr(turns, "NARROW_SECONDS", 600)
    turns.note_redirect()

    with turns.Line(at_once=2):
        assert sys.getswitchinterval() < 0.001

    assert sys.getswitchinterval() == pytest.approx(0.005)


def test_a_slow_request_loses_its_turn_and_does_not_give_it_back_again(monkeypatch):
    line = turns.Line(at_once=1)
    with monkeypatch.context() as patch:
        patch.setattr(turns, "TURN_SECONDS", 0.01)
        with waiting_in(line, 4) as running:
            eventually(lambda: len(running) == 4, 30, 0.01)

    with waiting_in(line, 4) as running:
        eventually(lambda: (len(running), line.waiting) == (1, 3), 30, 0.01)


def test_a_turn_is_given_back_after_an_error():
    line = turns.Line(at_once=1)
    with pytest.raises(KeyError), line:
        raise KeyError

    with waiting_in(line, 1) as running:
        eventually(lambda: running, 30, 0.01)


def test_only_a_line_that_is_both_long_and_slow_refuses(settings, monkeypatch):
    settings.RA_WEB_THREADS = 4
    line = turns.Line(at_once=1)

    with waiting_in(line, 6):
        eventually(lambda: line.waiting == 5, 30, 0.01)
        monkeypatch.setattr(turns, "SLOW_LINE_SECONDS", 0)
        with pytest.raises(turns.FullError), line:
            pass

    eventually(lambda: not line.waiting, 30, 0.01)
    with line:
        assert turns.waiting_behind() == 0


def test_a_page_runs_no_pandoc_while_others_wait_and_a_citation_lets_them_pass(press, client):
    press.register(record("10.5555/crowded", title="Written while others wait"))
    line = turns.Line(at_once=1)

    with line, waiting_in(line, 2) as running:
        eventually(lambda: line.waiting == 2, 30, 0.01)
        assert "citation is left out" in words(client.get("/metadata/10.5555/crowded"))
        assert not running
        citation = client.get("/metadata/10.5555/crowded?format=citation")
        assert citation.text.startswith("Okafor, A. (2020). Written while others wait.")
        eventually(lambda: running, 30, 0.01)


def test_a_citation_is_refused_when_too_many_wait_for_pandoc(press, client, monkeypatch):
    press.register(record("10.5555/refused", title="One too many"))
    monkeypatch.setattr(formatted_citation, "_waiting_places", threading.BoundedSemaphore(0))

    refused = client.get("/metadata/10.5555/refused?format=citation")

    assert (refused.status_code, refused["Retry-After"]) == (503, "2")
