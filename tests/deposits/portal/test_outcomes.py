"""What a member is told of its batches: the counts, the list of failures, and the summary mail."""

import re

from deposits.models import Batch, Failure
from tests.support.batches import batch, fixture, record
from tests.support.logs import Log
from tests.support.pages import file, submit, words
from tests.support.tables import new, table

VERDICT = "//*[@id='verdict']/strong"


def page_of(press, log, **query):
    return press.browser.get(f"/portal/batches/{log.id}", query)


def test_counts_tell_added_updated_and_unchanged_apart(press):
    press.register(record("10.5555/a", title="A"), timestamp=1)
    press.register(record("10.5555/b", title="B"), timestamp=2)

    log = press.send(*(record(f"10.5555/{n}", title=n.upper()) for n in "abc"), timestamp=2)

    assert words(page_of(press, log), VERDICT) == "1 added, 1 updated, 1 unchanged."
    assert words(page_of(press, log, outcome="unchanged"), "//*[@class='results']").startswith(
        "Unchanged 10.5555/b"
    )
    Batch.objects.update(added=0, updated=0, unchanged=0)  # As an earlier release left them.
    assert words(page_of(press, log), VERDICT) == "3 registered."


def test_a_journal_record_that_is_only_repeated_has_not_failed(press):
    newer = fixture("crossref-journal.xml")
    press.deposit(newer)
    older = re.sub(rb"<timestamp>\d+", b"<timestamp>1", newer)
    older = re.sub(rb"(<doi>10.5555/jtr\.[^<]+)", rb"\1.old", older)

    log = press.deposit(older)
    page = page_of(press, log)

    assert (log.codes.count("stale-timestamp"), log.counts[-1]) == (1, 1)
    assert words(page, VERDICT).endswith(", 1 journal or series record only repeated.")
    assert "fail" not in words(page, "//main").lower()


def test_failures_are_dismissed_in_bulk(press, rival):
    rival.send(record("10.6666/theirs", "nowhere"))
    log = press.send(*(record(f"10.5555/{n}", "nowhere") for n in "abc"))
    theirs, first = (Failure.objects.get(doi=doi).pk for doi in ("10.6666/theirs", "10.5555/a"))
    assert "Dismiss all 3" in words(press.browser.get("/portal/failures"))

    def left_after(**data):
        press.browser.post("/portal/failures/dismiss", data)
        return sorted(
            doi.partition("/")[2] for doi in Failure.objects.values_list("doi", flat=True)
        )

    assert left_after(failure=[theirs, first, "x", "9" * 30]) == ["b", "c", "theirs"]
    press.send(record("10.5555/since", "nowhere"))
    assert left_after(through=log.id) == ["since", "theirs"]


def test_a_member_can_choose_a_summary_with_the_log_attached(press, mailoutbox, settings):
    submit(press.browser, "/portal/settings", summary="on")
    content = batch(record("10.5555/a"), record("10.5555/b", "nowhere"))

    press.browser.post("/portal/upload", {"files": file(content, "issue-3.xml")})
    mail = mailoutbox[-1]

    ((name, log, _),) = mail.attachments
    number = Log(log).id
    assert (name, Log(log).codes) == (f"log-{number}.xml", ["added", "bad-url"])
    assert mail.subject == f"issue-3.xml: 1 added, 1 failed (submission {number})"
    assert '10.5555/b: <url> "nowhere" must start with' in mail.body
    assert f"/portal/batches/{number}\n" in mail.body

    settings.RA_MAX_MAIL_BYTES = 200
    generated = press.deposit(table(new(1, "10.5555")), "?as=records").only.doi
    assert (f"Row 2: {generated}" in mailoutbox[-1].body, mailoutbox[-1].attachments) == (True, [])

    settings.RA_MAX_MAIL_BYTES = 1 << 20
    press.browser.post("/portal/settings", {"email": press.member.email})
    press.send(record("10.5555/c"))
    assert Log(mailoutbox[-1].body.encode()).only.doi == "10.5555/c"
