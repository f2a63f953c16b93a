"""What is said when two records claim one work, one ISBN or one DOI."""

import pytest
from stdnum import ean

from deposits.worker import pipeline, progress
from metadata.models import Conflict
from tests.metadata.writer.cases import book, case, deposit_after_dry_run, relation, warnings_of
from tests.support.batches import batch, line_with, record

CLASH = ["shared-identifier"]


@pytest.fixture(params=[1, 1_000], ids=["a chunk each", "one chunk"])
def any_chunks(request, settings):
    settings.RA_CHUNK_RECORDS = request.param


def test_one_isbn_on_two_books(press, any_chunks):
    first, second = deposit_after_dry_run(press, case("isbn-clash")).records

    assert (first.status, second.code, second.warnings) == ("Success", "added", CLASH)
    assert '"9781234000097" is also on a different book: 10.5555/c09.a.' in second.message


@pytest.mark.parametrize(
    ("title", "options"),
    [
        ("Dunes", {"isbn": "978-1-234-00009-7"}),
        ("Dunes", {"isbn": "1234000091"}),
        ("Marsh Life", {"authors": ["Dyke, Omar"]}),
    ],
)
def test_the_isbn_of_another_members_book(press, rival, title, options):
    press.register(book("10.5555/a", "Marsh Life"))

    line = rival.send(book("10.6666/b", title, **options)).only

    assert "different book: 10.5555/a" in line.message


def test_chapters_and_updates_share_their_books_isbn(press, any_chunks):
    def chapter(number):
        return record(
            f"10.5555/a.{number}", kind="BookChapter", journal="Marsh", isbns=["9781234000097"]
        )

    assert warnings_of(press, chapter(1), book("10.5555/a", "Marsh Life"), chapter(2)) == [[]] * 3
    assert warnings_of(press, book("10.5555/A", "Fen Life"), timestamp=101) == [[]]
    line = press.send(book("10.5555/b", "Dunes")).only
    assert "different book: 10.5555/a. " in line.message


@pytest.mark.parametrize("declaring", ["first", "second"])
def test_a_declared_edition_is_no_clash(press, any_chunks, declaring):
    links = {declaring: relation("10.5555/b" if declaring == "first" else "10.5555/a")}
    books = [
        book("10.5555/a", "Marsh Life", extra=links.get("first", "")),
        book("10.5555/b", "Life in the Marsh", extra=links.get("second", "")),
    ]

    assert warnings_of(press, *books) == [[], []]
    assert warnings_of(press, *books, timestamp=101) == [[], []]


def test_an_alias_is_no_clash(press, any_chunks):
    alias = book("10.5555/b", "Dunes", extra='<value type="HS_ALIAS">10.5555/a</value>')

    assert warnings_of(press, book("10.5555/a", "Marsh Life"), alias) == [[], []]
    assert warnings_of(press, book("10.5555/a", "Marsh Life"), timestamp=101) == [[]]


@pytest.mark.parametrize("isbn", ["9780306406157", None])
def test_an_isbn_that_the_same_file_has_freed(press, any_chunks, isbn):
    press.register(book("10.5555/a", "Marsh Life"))
    corrected = book("10.5555/a", "Marsh Life", isbn) if isbn else record("10.5555/a")

    assert warnings_of(press, corrected, book("10.5555/b", "Dunes"), timestamp=101) == [[], []]


def test_the_first_version_again_is_no_duplicate(press, any_chunks):
    assert deposit_after_dry_run(press, case("versions")).counts == (2, 2, 0, 0)

    line = deposit_after_dry_run(press, case("first-version-again")).only

    assert (line.status, line.message) == ("Success", "Successfully updated")
    assert not Conflict.objects.exists()


def version(number, *related):
    links = "".join(relation(f"10.5555/v{other}") for other in related)
    return record(f"10.5555/v{number}", title="On Foam", extra=links)


@pytest.mark.parametrize(
    "versions",
    [
        [version(1, 2), version(2)],
        [version(1), *(version(n, n - 1) for n in range(2, 8))],
        [version(1), version(2, 1), version(3, 1)],
    ],
    ids=["the earlier declares", "a chain", "siblings"],
)
def test_related_versions_are_no_duplicates(press, any_chunks, versions):
    assert warnings_of(press, *versions) == [[]] * len(versions)
    assert warnings_of(press, *versions, timestamp=101) == [[]] * len(versions)


def test_a_relation_excuses_only_the_dois_that_it_joins(press, any_chunks):
    assert warnings_of(press, version(1), version(2, 1), version(3)) == [[], [], ["duplicate"]]

    line = press.send(version(1), timestamp=101).only

    assert "already registered as 10.5555/v3. " in line.message


def test_a_work_that_the_same_file_has_changed_is_no_duplicate(press, any_chunks):
    press.register(version(1))
    changed = record("10.5555/v1", title="Herons")

    assert warnings_of(press, changed, version(2), timestamp=101) == [[], []]


def test_the_same_doi_twice(press, any_chunks):
    first, second = deposit_after_dry_run(press, case("same-doi-twice")).records

    assert (first.status, second.code) == ("Success", "stale-timestamp")
    assert first.line < second.line
    where = f"here, on line {second.line}, and on line {first.line}."
    assert f"This file has the DOI twice: {where}" in second.message
    assert "use a timestamp of at least 101" in second.message


def test_only_a_repeated_doi_is_said_to_be_there_twice(press):
    press.register(record("10.5555/a"), record("10.5555/b"))
    records = [record(doi, title="New") for doi in ("10.5555/a", "10.5555/b")]

    log = press.send(*records, record("10.5555/b"))

    assert log.codes == ["stale-timestamp", "stale-timestamp", "unchanged"]
    assert "twice" not in log.records[0].message
    assert f"and on line {log.records[2].line}." in log.records[1].message


def test_the_same_doi_twice_in_a_resumed_run(press, settings, monkeypatch):
    settings.RA_CHUNK_RECORDS = 1
    content = batch(record("10.5555/a"), record("10.5555/b"), record("10.5555/A", title="Other"))
    errors, original = [KeyError("a bug")], progress.record

    def record_or_fail(running, outcomes):
        if running.done == 2 and errors:
            raise errors.pop()
        original(running, outcomes)

    monkeypatch.setattr(progress, "record", record_or_fail)
    log = press.deposit(content, "?wait=0.01")
    assert log.status == "in_process"
    pipeline.process(log.id)

    assert f"and on line {line_with(content, '<record')}." in press.log(log.id).records[2].message


def test_a_book_with_many_isbns_is_told_of_the_first_five(press, any_chunks):
    isbns = [f"97812340000{n}{ean.calc_check_digit(f'97812340000{n}')}" for n in range(8)]
    options = {"kind": "Book", "journal": None, "identifiers": [("ISBN13", n) for n in isbns]}
    books = (
        record("10.5555/a", title="Marsh", **options),
        record("10.5555/b", title="Dunes", **options),
    )

    message = press.send(*books).records[1].message

    assert [isbn for isbn in isbns if isbn in message] == isbns[:5]
    assert message.count("also on a different book: 10.5555/a.") == 5
