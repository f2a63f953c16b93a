"""A doubtful detail warns, and still registers."""

import pytest

from metadata.models import Conflict
from tests.support.batches import article, crossref, fixture, journal, record
from tests.support.clients import target


def linked(doi):
    return f'<relation relator="IsDerivedFrom">{doi}</relation>'


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (fixture("every-element.xml").replace(b"0036-8075", b"0036-8076"), 'ISSN "0036-8076"'),
        (
            fixture("every-element.xml").replace(b"1825-0097", b"1825-0098"),
            'ORCID "0000-0002-1825-0098"',
        ),
        (fixture("every-element.xml").replace(b">ISSN<", b">ISBN13<"), 'ISBN13 "0036-8075"'),
        (
            crossref(journal(article("10.5555/a"), header="<issn>00368076</issn>")),
            'ISSN "00368076"',
        ),
    ],
    ids=["issn", "orcid", "isbn", "a journal's issn"],
)
def test_a_bad_check_digit(press, content, words):
    first = press.deposit(content).records[0]

    assert (first.status, first.code, first.warnings) == ("Warning", "added", ["bad-check-digit"])
    assert words in first.message
    assert target(first.doi)


def test_a_link_warns_only_when_its_target_is_ours_and_missing(press, rival, settings):
    settings.RA_CHUNK_RECORDS = 2
    press.register(record("10.5555/earlier"))
    targets = ["10.5555/EARLIER", "10.5555/later", "10.9999/elsewhere", "10.6666/missing"]
    records = [record(f"10.5555/{n}", extra=linked(doi)) for n, doi in enumerate(targets)]
    log = press.send(*records, record("10.5555/later"))

    assert [line.warnings for line in log.records] == [[], [], [], ["unregistered-link"], []]
    assert "10.6666/missing" in log.records[3].message


@pytest.mark.parametrize("same_file", [False, True])
def test_the_same_work_under_another_doi(press, same_file):
    first, second = record("10.5555/a", title="On Foam"), record("10.5555/b", title="On foam.")
    line = (
        press.send(first, second) if same_file else press.send(first) and press.send(second)
    ).records[-1]

    assert (line.status, line.warnings) == ("Warning", ["duplicate"])
    assert line.message.startswith("Added with conflict\n")
    assert "10.5555/a" in line.message
    assert str(Conflict.objects.get()) == "10.5555/b and 10.5555/a"


def test_works_that_only_resemble_each_other_draw_no_warning(press):
    log = press.send(
        record("10.5555/a", title="Editorial", issue=1),
        record("10.5555/b", title="Editorial", issue=2),
        record("10.5555/c", title="Editorial", issue=1, authors=["Chen, Wei"]),
        record("10.5555/d", title="Editorial", issue=1, extra=linked("10.5555/a")),
        record("10.5555/e", title="Figure 1", kind="Figure"),
        record("10.5555/f", title="Figure 1", kind="Figure"),
    )

    assert log.counts == (6, 6, 0, 0)


def test_a_work_is_no_twin_of_itself_or_of_what_another_used_to_be(press):
    press.register(record("10.5555/a", title="One"), record("10.5555/b", title="Two"))
    log = press.send(
        record("10.5555/a", title="Two"), record("10.5555/b", title="One"), timestamp=101
    )
    assert log.counts == (2, 2, 0, 0)

    assert press.send(record("10.5555/a", title="Two"), timestamp=102).counts == (1, 1, 0, 0)
