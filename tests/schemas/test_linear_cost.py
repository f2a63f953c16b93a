"""A file's cost grows in proportion to it. Steps and bytes are counted here; benchmarks take times."""

import re
import sys

import pytest
import re2
from msgspec import msgpack

from schemas import readers
from schemas.faults import Refused
from schemas.model.parts import Funding
from schemas.model.records import Record
from schemas.options import Options
from schemas.queries import piped
from schemas.tables import url_lists
from schemas.validation import identifiers
from schemas.xml import validation
from tests.support import datacite, onix, stored
from tests.support.batches import article, batch, crossref, journal, record


def funded(funders, awards):
    assertions = [f'<fr:assertion name="funder_name">F{n}</fr:assertion>' for n in range(funders)]
    assertions += [f'<fr:assertion name="award_number">A{n}</fr:assertion>' for n in range(awards)]
    return with_part(f"<fr:program>{''.join(assertions)}</fr:program>")


def with_part(xml):
    return crossref(journal(article("10.5555/a", before=xml)))


def components(count):
    listed = "".join(
        f'<component parent_relation="isPartOf"><doi_data><doi>10.5555/c{n}</doi>'
        "<resource>https://a.example/</resource></doi_data></component>"
        for n in range(count)
    )
    return crossref(
        journal(article("10.5555/a", after=f"<component_list>{listed}</component_list>"))
    )


def articles(count, header):
    return crossref(journal(*(article(f"10.5555/{n}") for n in range(count)), header=header))


def relations(count):
    link = (
        '<rel:inter_work_relation relationship-type="references">10.1/a</rel:inter_work_relation>'
    )
    described = f"<rel:description>{'word ' * count}</rel:description>"
    return with_part(
        f"<rel:program><rel:related_item>{described}{link * count}</rel:related_item></rel:program>"
    )


def issue_dates(count):
    dates = "<publication_date><year>2020</year></publication_date>" * count
    issue = f"<journal_issue>{dates}</journal_issue>"
    return crossref(journal(issue, *(article(f"10.5555/{n}") for n in range(count))))


def onix_item(xml):
    return lambda count: onix.message(onix.article(item=onix.title("T") + xml * count))


def onix_markup(count):
    html = "&lt;b&gt;a &lt;i " * count + "&lt;/u&gt;" * count
    return onix.message(onix.article(item=onix.title(html, ' textformat="02"')))


def in_a_resource(wrapper, entry):
    """Return a function from a count to a batch whose DataCite resource has that many entries."""

    def make(count):
        more = f"<{wrapper}>{entry * count}</{wrapper}>"
        return datacite.batch_of(datacite.record(datacite.resource(more)))

    return make


GROWING = {
    "ONIX records": lambda count: onix.message(
        *(onix.article(f"10.5555/{n}") for n in range(count))
    ),
    "ONIX contributors and unknown elements": onix_item(onix.AUTHOR + "<Shoe/><Contributor/>"),
    "ONIX markup": onix_markup,
    "DataCite records": lambda count: datacite.batch_of(
        *(datacite.record(datacite.resource(doi=f"10.5555/{n}")) for n in range(count))
    ),
    "DataCite contributors with warnings": in_a_resource(
        "contributors",
        '<contributor contributorType="Editor"><contributorName>Lee, Kim</contributorName>'
        '<affiliation id="1">Port</affiliation></contributor>',
    ),
    "DataCite containers": in_a_resource(
        "relatedItems",
        '<relatedItem relatedItemType="Book" relationType="IsPublishedIn">'
        "<titles><title>Tides</title></titles></relatedItem>",
    ),
    "funders and awards": lambda count: funded(count, count),
    "components": components,
    "relations with one description": relations,
    "an issue's dates": issue_dates,
    "a wide header": lambda count: (
        "DOI,URL" + ",DOI" * count + "\n" + "10.5555/a,https://a.example/\n" * count
    ).encode(),
}


def cost_of(content):
    """The lines of Python that reading takes, and the bytes that come out."""
    steps = 0

    def count(frame, event, argument):
        nonlocal steps
        steps += 1
        return count

    earlier = sys.gettrace()
    sys.settrace(count)
    try:
        entries = list(readers.read([content], Options()).entries)
    finally:
        sys.settrace(earlier)
    return steps, len(msgpack.encode(entries))


@pytest.mark.parametrize("make", GROWING.values(), ids=GROWING)
def test_ten_times_the_elements_cost_at_most_fifteen_times_as_much(make):
    cost_of(make(1))  # Fills the caches.
    (steps, size), (more_steps, larger) = cost_of(make(60)), cost_of(make(600))

    assert max(more_steps / steps, larger / size) <= 15


def test_patterns_that_could_backtrack_run_on_re2():
    assert {type(identifiers._SICI), type(url_lists._DOI_PREFIX)} == {type(re2.compile(""))}


def test_a_search_for_many_brackets_meets_no_backtracking_pattern(client, db):
    text = "(" * 75 + ")" * 75 + "<" * 75 + ">" * 75
    patterns = set()

    def note(frame, event, function):
        owner = getattr(function, "__self__", None) if event == "c_call" else None
        if isinstance(owner, re.Pattern) and frame.f_globals.get("__name__", "").startswith(
            "schemas."
        ):
            patterns.add(str(owner.pattern))

    sys.setprofile(note)
    try:
        assert client.get("/api/records", {"q": text}).status_code == 200
    finally:
        sys.setprofile(None)

    assert patterns
    assert [pattern for pattern in patterns if pattern.count(".*") > 1] == []
    assert identifiers.likely_scheme(text + ";2-J") == "SICI"


def test_empty_cells_at_the_end_of_a_query_are_dropped():
    assert piped._without_empty_cells('a|b,"",;\t' + ',""' * 6000) == "a|b"


def test_a_small_group_gives_each_funder_its_awards(press):
    press.deposit(funded(2, 2))

    assert stored.description("10.5555/a").parts.funding == (
        Funding("F0", awards=("A0", "A1")),
        Funding("F1", awards=("A0", "A1")),
    )


def test_a_large_group_keeps_its_awards_once(press):
    press.deposit(funded(100, 100))

    *funders, shared = stored.description("10.5555/a").parts.funding
    assert funders == [Funding(f"F{n}") for n in range(100)]
    assert shared == Funding(awards=tuple(f"A{n}" for n in range(100)))


def test_a_containers_warnings_are_repeated_only_in_part():
    content = articles(2, "<issn>1234-5670</issn>" * 80)

    assert [len(e.warnings) for e in readers.read([content], Options()).entries] == [10, 10]


def test_a_containers_long_title_is_not_repeated_whole():
    content = articles(200, f"<abbrev_title>{'word ' * 40_000}</abbrev_title>")
    entries = list(readers.read([content], Options()).entries)

    assert [type(entry) for entry in entries] == [Record] * 200
    assert len(msgpack.encode(entries)) < 2 * len(content)


def test_records_may_not_multiply_a_large_namespace(press):
    namespace = b' xmlns:a="urn:%s"' % (b"a" * 200_000)
    content = articles(200, "").replace(b' version="5', namespace + b' version="5')
    line = press.deposit(content, "?dry_run=1").records[0]

    assert (line.code, "40 times" in line.message) == ("too-large", True)


def test_an_element_may_not_have_thousands_of_attributes(press):
    attributes = " ".join(f'a{n}=""' for n in range(2000))

    assert press.deposit(with_part(f"<pages {attributes}/>")).codes == ["too-large"]


@pytest.mark.parametrize(("good", "bad", "faults"), [(0, 9000, 101), (6000, 3000, 1), (6000, 2, 2)])
def test_libxml2_locates_a_bounded_number_of_errors(monkeypatch, good, bad, faults):
    located = []
    report = validation.Validator._report

    def counting(self, subject, errors):
        located.append(len(errors))
        return report(self, subject, errors)

    monkeypatch.setattr(validation.Validator, "_report", counting)
    modes = b"<mode>Visual</mode>" * good + b"<mode>Seen</mode>" * bad
    content = batch(record("10.5555/a")).replace(b"<mode>Visual</mode>", modes)
    with pytest.raises(Refused) as refusal:
        list(readers.read([content], Options()).entries)

    assert (len(refusal.value.faults), max(located) <= 5000) == (faults, True)
