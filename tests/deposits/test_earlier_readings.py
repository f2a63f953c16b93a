"""A file that an earlier reader applied is still a repeat when it is sent again."""

import pytest

from deposits.models import Piece
from ra.db.compression import compress
from tests.support import first_release, stored
from tests.support.batches import article, crossref, journal, resources

DOI = "10.5555/a"
FILE = crossref(journal(article(DOI, title="Tides")))


def program(name):
    return f'<fr:program><fr:assertion name="funder_name">{name}</fr:assertion></fr:program>'


def funding(name):
    return resources(("fundref_data", DOI, program(name)))


@pytest.mark.parametrize("query", ["", "?dry_run=1"])
def test_the_same_file_is_unchanged(press, query):
    first_release.deposit(press, FILE)
    before = stored.handle(DOI)

    assert press.deposit(FILE, query).codes == ["unchanged"]

    assert (stored.handle(DOI).version, stored.handle(DOI).digest) == (1, before.digest)


def test_the_same_record_in_another_file_is_unchanged(press):
    first_release.deposit(press, FILE)
    both = crossref(journal(article("10.5555/b"), article(DOI, title="Tides")), batch_id="other")

    assert press.deposit(both).codes == ["added", "unchanged"]


def test_other_content_with_the_same_timestamp_is_stale(press):
    first_release.deposit(press, FILE)

    assert press.deposit(FILE.replace(b"Tides", b"Waves")).codes == ["stale-timestamp"]


def test_of_two_records_with_one_timestamp_the_applied_one_is_the_repeat(press):
    twice = crossref(journal(article(DOI, title="Tides"), article(DOI, title="Waves")))
    first_release.deposit(press, twice)

    assert press.deposit(twice).codes == ["unchanged", "stale-timestamp"]


def test_a_stored_batch_that_is_refused_today_fails_only_its_own_records(press):
    log = first_release.deposit(press, FILE)
    Piece.objects.filter(batch_id=log.id).update(packed=compress(b"<other/>"))
    both = crossref(journal(article("10.5555/b"), article(DOI, title="Tides")))

    assert press.deposit(both).codes == ["added", "stale-timestamp"]


@pytest.mark.parametrize("is_reread", [False, True])
def test_the_same_resource_only_file_is_unchanged(press, is_reread):
    press.deposit(FILE)
    first_release.deposit(press, funding("Sea Fund"))
    if is_reread:
        first_release.reread()

    assert press.deposit(funding("Sea Fund")).codes == ["unchanged"]


def test_a_resource_only_file_that_repeats_a_full_deposit_is_unchanged(press):
    first_release.deposit(press, crossref(journal(article(DOI, before=program("Sea Fund")))))

    assert press.deposit(funding("Sea Fund")).codes == ["unchanged"]


def test_another_resource_only_file_applies_and_so_does_the_first_after_it(press):
    press.deposit(FILE)
    first_release.deposit(press, funding("Sea Fund"))

    for name in ("Land Fund", "Sea Fund"):
        assert press.deposit(funding(name)).codes == ["updated"]
        assert stored.description(DOI).parts.funding[0].funder == name
