"""Batches with no timestamps apply in order of arrival, whatever workers and staff do."""

import io

import pytest
from django.core.management import call_command

from deposits.models import Batch, Failure
from deposits.worker import pipeline, progress
from schemas.model.parts import Parts, Reference
from tests.deposits.admin.tools import use
from tests.support import batches, first_release, stored
from tests.support.clients import target
from tests.support.onix import article, message, title
from tests.support.pages import submit

DOI = "10.5555/a"


def url(number):
    return f"https://press.example.org/{number}"


def moved_to(number, *others):
    return message(article(url=url(number)), *others)


def run_again(manager, press, submission):
    use(manager, Batch.objects.get(pk=submission), "again")
    return press.log(Batch.objects.latest("pk").pk)


def test_a_batch_waits_for_an_earlier_one_in_the_other_queue(press, no_workers, settings):
    settings.RA_LARGE_BATCH_BYTES = len(moved_to(1))
    files = [
        moved_to(1, article("10.5555/b")),
        batches.batch(batches.record(DOI, url(2))),
        moved_to(3),
    ]
    ids = [press.deposit(content, "?wait=0").id for content in files]
    seen = []
    for _ in ids:
        for submission in reversed(ids):
            pipeline.process(submission)
        seen.append(target(DOI))

    assert seen == [url(1), url(2), url(3)]


def test_a_batch_that_crashed_resumes_before_the_next(press, no_workers, settings, monkeypatch):
    settings.RA_CHUNK_RECORDS = 1
    first = press.deposit(moved_to(1, article(url=url(2))), "?wait=0").id
    second = press.deposit(moved_to(3), "?wait=0").id
    with monkeypatch.context() as patch:
        patch.setattr(progress, "finish", lambda *_: 1 / 0)
        pipeline.process(first)
    pipeline.process(second)
    assert target(DOI) == url(1)

    pipeline.process(first)
    pipeline.process(second)
    assert (press.log(first).codes, target(DOI)) == (["added", "updated"], url(3))
    assert stored.audit() == []


def test_an_old_batch_that_staff_run_again_replaces_nothing_newer(manager, press):
    first = press.deposit(moved_to(1, article("10.5555/b"), article("10.7777/c"))).id
    second = press.deposit(moved_to(2)).id
    press.member.prefixes.create(prefix="10.7777")
    again = run_again(manager, press, first)

    assert again.codes == ["superseded", "unchanged", "added"]
    assert "send the file again" in again.records[0].message
    assert run_again(manager, press, again.id).codes == ["superseded", "unchanged", "unchanged"]
    assert (run_again(manager, press, second).codes, target(DOI)) == (["unchanged"], url(2))
    assert press.deposit(moved_to(1)).codes == ["updated"]
    assert not Failure.objects.exists()


@pytest.mark.parametrize(("later", "code"), [(3, "updated"), (1, "unchanged")])
def test_a_resumed_batch_replaces_nothing_newer(manager, press, no_workers, later, code):
    pipeline.process(press.deposit(moved_to(1), "?wait=0").id)
    cancelled = Batch.objects.get(pk=press.deposit(moved_to(2), "?wait=0").id)
    use(manager, cancelled, "cancel")
    newest = press.deposit(moved_to(later), "?wait=0").id
    pipeline.process(newest)
    use(manager, cancelled, "resume")
    pipeline.process(cancelled.pk)

    assert (press.log(newest).codes, press.log(cancelled.pk).codes) == ([code], ["superseded"])
    assert target(DOI) == url(later)


def test_a_waiting_batch_does_not_undo_a_later_edit(press, no_workers):
    pipeline.process(press.deposit(moved_to(1), "?wait=0").id)
    waiting = press.deposit(moved_to(2), "?wait=0").id
    submit(press.browser, f"/portal/edit/{DOI}", title="Edited")
    pipeline.process(waiting)

    assert press.log(waiting).codes == ["superseded"]


def test_a_dry_run_changes_nothing_and_supersedes_nothing(manager, press):
    first = press.deposit(moved_to(1, article(url=url(2)))).id

    assert press.deposit(moved_to(2, article(url=url(3))), "?dry_run=1").codes == [
        "unchanged",
        "updated",
    ]
    assert (run_again(manager, press, first).codes, target(DOI)) == (["updated"] * 2, url(2))


@pytest.mark.parametrize(("restated", "text"), [(True, "Dropped"), (False, "Recovered")])
def test_reread_recovers_only_the_parts_that_onix_has_not_stated_since(
    press, monkeypatch, restated, text
):
    """The first reader made "Dropped" of the reference, and the ONIX message may say just that."""
    cited = '<citation key="r"><unstructured_citation>Recovered</unstructured_citation></citation>'
    old = batches.article(DOI, after=f"<citation_list>{cited}</citation_list>")
    dropped = Parts(references=(Reference("r", text="Dropped"),))
    monkeypatch.setattr(first_release, "_without_funders", lambda parts: dropped)
    first_release.deposit(press, batches.crossref(batches.journal(old)))
    item = title("Newts")
    if restated:
        item += (
            '<CitationList><ArticleCitation key="r"><UnstructuredCitation>Dropped'
            "</UnstructuredCitation></ArticleCitation></CitationList>"
        )
    press.deposit(message(article(item=item)))
    first_release.reread()

    description = stored.description(DOI)
    assert (description.work.titles[0].text, description.parts.references[0].text) == (
        "Newts",
        text,
    )


def test_reread_leaves_a_mixed_history_as_it_is(press):
    timed = batches.crossref(batches.journal(batches.article(DOI)))
    press.deposit(timed)
    press.deposit(message(article(item=title("Newts"))))
    before, output = stored.description(DOI), io.StringIO()
    call_command("reread", "--all", stdout=output)

    assert "Batches read: 2. Records changed: 0." in output.getvalue()
    assert "Problems: 0" in output.getvalue()
    assert (press.deposit(timed).codes, stored.description(DOI)) == (["unchanged"], before)
    assert stored.audit() == []
