"""One bad item stops neither linking, nor transfers, nor the counting of resolutions."""

from contextlib import suppress

import pytest
from django.db import OperationalError

from deposits import status, tasks
from deposits.models import Transfer
from deposits.worker import transfers
from metadata.models import Backlog, Citation
from metadata.references import linker
from ra.db import sql
from ra.handles.models import Handle
from ra.handles.resolver import counting
from tests.deposits.admin.conftest import in_group
from tests.deposits.admin.tools import use
from tests.support import stored
from tests.support.batches import article, crossref, journal, record
from tests.support.pages import words

# Nothing catches SystemExit, so it leaves what the death of a worker would.
ERRORS = [KeyError("a bug"), SystemExit()]
CITATION = '<citation_list><citation key="{}"><doi>10.5555/cited</doi></citation></citation_list>'


def run_often(task):
    for _ in range(30):
        with suppress(KeyError, SystemExit, OperationalError):
            task()


def break_on(patch, module, name, is_bad, error):
    original = getattr(module, name)

    def broken(argument):
        if is_bad(argument):
            raise error
        return original(argument)

    patch.setattr(module, name, broken)


def overview(client):
    return words(client.get("/admin/"), "//ul[@class='figures']")


def linked():
    found = Citation.objects.exclude(cited=None).values_list("citing__name", flat=True)
    return sorted(name.removeprefix("10.5555/") for name in found)


@pytest.fixture
def citing(press):
    press.register(record("10.5555/cited"))
    names = ["a", "bad", "c", "d"]
    press.deposit(
        crossref(journal(*(article(f"10.5555/{n}", after=CITATION.format(n)) for n in names)))
    )


@pytest.mark.parametrize("error", ERRORS)
@pytest.mark.parametrize("stage", ["listing", "matching"])
def test_linking_sets_only_the_bad_work_aside(citing, monkeypatch, stage, error):
    bad, manager = stored.declaration("10.5555/bad").pk, in_group("Managers")
    with monkeypatch.context() as patch:
        if stage == "listing":
            break_on(patch, linker, "_list_references", lambda ids: bad in ids, error)
        else:
            break_on(
                patch,
                linker,
                "match_references",
                lambda given: "bad" in [r.key for r in given],
                error,
            )
        run_often(tasks.link_references)

    assert linked() == ["a", "c", "d"]
    assert "1 linking job set aside" in overview(manager)
    job = Backlog.objects.get()
    assert "10.5555/bad" in manager.get(f"/admin/metadata/backlog/{job.pk}/change/").text

    use(manager, job, "resume")
    tasks.link_references()
    assert linked() == ["a", "bad", "c", "d"]


def test_an_outage_sets_no_linking_aside(citing, monkeypatch):
    with monkeypatch.context() as patch:
        break_on(patch, linker, "match_references", bool, OperationalError("the server is gone"))
        run_often(tasks.link_references)
    tasks.link_references()

    assert linked() == ["a", "bad", "c", "d"]


@pytest.mark.parametrize("error", ERRORS)
def test_a_bad_transfer_is_set_aside_and_only_its_own_prefix_waits(
    press, rival, monkeypatch, error
):
    press.register(record("10.5555/a"))
    rival.register(record("10.6666/b"))
    prefix, manager = press.member.prefixes.get(), in_group("Managers")
    bad = transfers.order_prefix(prefix, rival.member, press.account)
    prefix.refresh_from_db()
    back = transfers.order_prefix(prefix, press.member, press.account)
    transfers.order_dois(["10.6666/B"], rival.member, press.member, press.account)
    with monkeypatch.context() as patch:
        break_on(patch, transfers, "_next_keys", lambda transfer: transfer == bad, error)
        run_often(tasks.transfer_dois)

    assert set(Transfer.objects.filter(finished_at=None)) == {bad, back}
    assert "1 transfer set aside" in overview(manager)
    assert status.set_aside_by_queue() == {"batches": 0, "mail": 0, "linking": 0, "transfers": 1}

    listed = "/admin/deposits/transfer/?set_aside_at__isempty=0"
    manager.post(listed, {"action": "resume", "_selected_action": [bad.pk]})
    tasks.transfer_dois()
    assert [transfer.moved for transfer in Transfer.objects.all()] == [1, 1, 1]
    assert {handle.owner for handle in Handle.objects.all()} == {press.member}


@pytest.mark.parametrize("odd", ["10.5555/a\0b", "10.5555/a\udcff"], ids=["nul", "surrogate"])
def test_an_odd_name_loses_no_count(press, client, odd):
    press.register(record("10.5555/a"))
    client.get("/10.5555/a")
    counting.missed(odd)
    counting.flush_or_drop()

    assert sql.execute("SELECT count FROM handles_resolutions") == [(1,)]
    assert sql.execute("SELECT count FROM handles_failedname WHERE name = ''") == [(1,)]
