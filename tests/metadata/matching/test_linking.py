"""References deposited with a work are matched in the background."""

import pytest

from deposits import tasks
from metadata.models import Awaited, Citation
from metadata.references import cited_by
from tests.support import stored
from tests.support.batches import article, batch, crossref, journal, record

TARGET = record(
    "10.5555/t", title="The structure of ordinary water", authors=["Frank, H"], volume=9, pages="35"
)
REFERENCES = {
    "fields": "<journal_title>J Examples</journal_title><volume>9</volume>"
    "<first_page>35</first_page><cYear>2021</cYear>",
    "author": "<journal_title>J Examples</journal_title><author>Frank</author><volume>9</volume><cYear>2020</cYear>",
    "title": "<article_title>The structure of ordinary water</article_title>",
    "text": "<unstructured_citation>Frank H (2020) The structure of ordinary water.</unstructured_citation>",
    "doi": "<doi>10.5555/T</doi>",
}


def cite(member, *references, timestamp=100):
    listed = "".join(f'<citation key="r{n}">{xml}</citation>' for n, xml in enumerate(references))
    after = f"<citation_list>{listed}</citation_list>"
    return member.deposit(
        crossref(journal(article("10.5555/citing", after=after)), timestamp=timestamp)
    )


def cited():
    tasks.link_references()
    return [doi for _, doi in cited_by.references_of(stored.declaration("10.5555/citing"))]


def citers():
    return [found.name for found in cited_by.citers_of(stored.declaration("10.5555/t"))]


@pytest.mark.parametrize("reference", REFERENCES.values(), ids=REFERENCES)
@pytest.mark.parametrize("target_first", [True, False])
def test_both_ends_know_whichever_came_first(press, reference, target_first):
    if target_first:
        press.register(TARGET)
    assert cite(press, reference, "<author>?</author>", "").counts == (1, 1, 0, 0)
    if not target_first:
        assert cited() == [None] * 3
        press.register(TARGET)

    assert (cited(), citers()) == (["10.5555/t", None, None], ["10.5555/citing"])


def test_a_new_list_replaces_the_old(press):
    press.register(TARGET)
    cite(press, REFERENCES["doi"], "<doi>10.5555/later</doi>")
    assert cited() == ["10.5555/t", None]

    cite(press, timestamp=101)
    assert (cited(), citers(), Citation.objects.count(), Awaited.objects.count()) == ([], [], 0, 0)


def test_a_target_that_no_longer_fits_is_let_go(press):
    press.register(TARGET)
    cite(press, REFERENCES["fields"])
    assert cited() == ["10.5555/t"]

    press.register(TARGET.replace(">35<", ">99<"), timestamp=101)
    assert cited() == [None]


def test_matching_gives_way_to_a_bulk_load(press, settings, request):
    press.register(TARGET)
    cite(press, REFERENCES["doi"])
    request.getfixturevalue("no_workers")
    settings.RA_LARGE_BATCH_BYTES = 10
    press.deposit(batch(record("10.5555/bulk")), "?wait=0")

    assert cited() == [None]


def test_a_match_moves_to_a_better_target_and_cited_by_follows(press):
    title = "The structure of ordinary water"
    press.register(
        record("10.5555/early", title=title, authors=["Frank, H"], kind="Preprint", journal=None)
    )
    cite(press, REFERENCES["text"])
    assert cited() == ["10.5555/early"]

    press.register(TARGET)
    assert (cited(), citers()) == (["10.5555/t"], ["10.5555/citing"])
    assert not cited_by.citers_of(stored.declaration("10.5555/early"))


def test_a_match_moves_to_the_doi_that_the_reference_gives(press):
    press.register(TARGET)
    cite(press, REFERENCES["fields"] + "<author>Frank</author><doi>10.5555/later</doi>")
    assert cited() == ["10.5555/t"]

    press.register(record("10.5555/later", authors=["Frank, H"], volume=9))
    assert cited() == ["10.5555/later"]


def test_a_match_that_agrees_in_everything_waits_for_no_other(press):
    press.register(TARGET)
    cite(press, REFERENCES["fields"] + "<author>Frank</author>", REFERENCES["doi"])

    assert (cited(), Awaited.objects.count()) == (["10.5555/t"] * 2, 0)
