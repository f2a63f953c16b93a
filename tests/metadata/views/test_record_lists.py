"""A record's page names each thing once, and folds what is long."""

from tests.metadata.notices import PAPER, publish
from tests.metadata.views.test_record_page import fact, select
from tests.support.batches import article, record
from tests.support.pages import words


def related(relator, target):
    return f'<relation relator="{relator}">{target}</relation>'


def test_the_doi_has_one_row_with_where_it_leads(press, client):
    press.register(record(PAPER, "https://a.example/1", identifiers=[("DOI", PAPER.upper())]))
    page = client.get(f"/metadata/{PAPER}")

    assert select(page, "//dt[contains(., 'DOI')]/text()") == ["DOI"]
    assert fact(page, "DOI") == f"{PAPER} Resolves to https://a.example/1"


def test_a_funder_is_named_once_with_all_its_awards(press, client):
    groups = "".join(
        f'<fr:assertion name="fundgroup"><fr:assertion name="funder_name">{name}</fr:assertion>'
        f'<fr:assertion name="award_number">{award}</fr:assertion></fr:assertion>'
        for name, award in (("Sea Fund", "S-1"), ("Land Fund", "L-1"), ("Sea Fund", "S-2"))
    )
    program = f'<fr:program xmlns:fr="http://www.crossref.org/fundref.xsd">{groups}</fr:program>'
    publish(press, article(PAPER, before=program))

    assert (
        fact(client.get(f"/metadata/{PAPER}"), "Funding") == "Sea Fund (S-1, S-2) Land Fund (L-1)"
    )


def test_relations_are_grouped_and_one_that_both_ends_state_is_listed_once(press, client):
    parts = "".join(related("HasPart", f"10.5555/{name}") for name in "ab")
    press.register(
        record(PAPER, journal=None, extra=parts),
        *(
            record(f"10.5555/{n}", title=f"Part {n}", extra=related("IsPartOf", PAPER))
            for n in "ac"
        ),
    )

    assert [
        one.text_content()
        for one in select(client.get(f"/metadata/{PAPER}"), "//*[@id='relations']/*")
    ] == [
        "Has part",
        "Part a",
        "10.5555/b",
        "What is part of this",
        "Part c",
    ]


def test_a_long_list_of_authors_is_folded_and_loses_nobody(press, client):
    press.register(record(PAPER, authors=[f"Okafor{n}, <A>" for n in range(30)]))
    page = client.get(f"/metadata/{PAPER}")
    names = [f"<A> Okafor{n}" for n in range(30)]

    assert words(page, "//p[@class='lead']") == ", ".join([*names[:12], "…"])
    assert words(page, "//main//details/*") == "The other 18 authors " + ", ".join(names[12:])
