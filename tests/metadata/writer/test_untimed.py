"""A record with no timestamp is a version, and leaves the DOI's timestamp alone."""

from msgspec.structs import replace

from metadata.writer import Actor, Writer
from schemas.model.description import Description
from schemas.model.parts import Parts, Reference
from schemas.model.records import Record
from schemas.model.work import Title, Work
from tests.support import stored
from tests.support.batches import article, crossref, journal, record
from tests.support.clients import target

DOI = "10.5555/a"
A, B = "https://press.example.org/first", "https://press.example.org/second"
CITING = Parts(references=(Reference("r1", text="Okafor A. Ponds. 2019."),))


def untimed(title="Ponds", url=A, parts=None):
    work = Work("JournalArticle", titles=(Title(title),))
    return Record(DOI, None, url, Description.of_work(DOI, work, parts or Parts()))


def write(depositor, *records, **options):
    writer = Writer(Actor(depositor.member.pk, None, "deposit"), **options)
    return [outcome.code for outcome in writer.apply(records)]


def test_it_creates_and_replaces_and_the_same_content_is_unchanged(press):
    codes = write(press, untimed(), untimed(), untimed("Lakes"), untimed(), untimed(url=B))

    handle = stored.handle(DOI)
    assert codes == ["added", "unchanged", "updated", "updated", "updated"]
    assert write(press, untimed(url=B)) == ["unchanged"]
    assert (handle.timestamp, handle.version, target(DOI)) == (0, 4, B)
    assert {version.action for version in handle.versions.all()} == {
        "deposited without a timestamp"
    }
    assert handle.versions.get(number=4).snapshot.issue_number == 3
    assert stored.audit() == []


def test_any_timestamped_deposit_replaces_a_new_one(press):
    write(press, untimed())

    assert press.send(record(DOI, B), timestamp=1).codes == ["updated"]


def test_a_timestamped_file_that_is_sent_again_does_not_undo_it(press):
    content = crossref(journal(article(DOI, A)), timestamp=100)
    press.deposit(content)
    write(press, untimed("Lakes", B))
    again = press.deposit(content)

    assert again.codes == ["unchanged"]
    assert "use a timestamp of at least 101" in again.only.message
    assert press.send(record(DOI), timestamp=99).codes == ["stale-timestamp"]
    assert (stored.handle(DOI).timestamp, target(DOI)) == (100, B)
    assert stored.audit() == []


def test_parts_that_it_omits_are_kept(press):
    codes = write(press, untimed(parts=CITING), untimed(), untimed("Lakes"))

    assert codes == ["added", "unchanged", "updated"]
    assert stored.description(DOI).parts == CITING


def test_one_with_no_url_keeps_the_dois_own(press):
    assert write(press, untimed(), replace(untimed(), url=None)) == ["added", "unchanged"]


def test_a_dry_run_gives_the_same_outcomes_and_writes_nothing(press):
    assert write(press, untimed(), untimed(), dry_run=True) == ["added", "unchanged"]
    assert write(press, untimed()) == ["added"]


def test_only_the_owner_may_send_one(press, rival):
    write(press, untimed())

    assert write(rival, untimed("Lakes")) == ["not-owner"]
