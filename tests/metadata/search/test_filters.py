"""The engine's filters, fields, sorts and counts."""

from datetime import UTC, date, datetime, timedelta

import pytest

from metadata.index.facts import Flag
from metadata.search import cursors, engine, selection
from metadata.search.criteria import (
    Attribute,
    Between,
    DateKind,
    Field,
    Has,
    OneOf,
    Query,
    Sort,
    Text,
)
from tests.metadata.notices import crossmark, publish, update
from tests.metadata.search.asking import citing, found, link, suffixes
from tests.support.batches import article, record

RICH = f"""<journal_article><titles><title>Kelp under ice</title></titles>
<contributors><person_name sequence="first" contributor_role="author">
<given_name>Li</given_name><surname>An</surname>
<affiliations><institution><institution_name>Polar Institute of Tromsø</institution_name></institution></affiliations>
<ORCID>https://orcid.org/0000-0002-1825-0097</ORCID></person_name>
<person_name sequence="additional" contributor_role="editor"><surname>Berg</surname></person_name>
<person_name sequence="additional" contributor_role="translator"><surname>Dahl</surname></person_name>
</contributors>
<abstract xmlns="http://www.ncbi.nlm.nih.gov/JATS1"><p>It grows.</p></abstract>
<publication_date media_type="online"><month>12</month><day>30</day><year>2018</year></publication_date>
<publication_date media_type="print"><month>03</month><year>2019</year></publication_date>
<fr:program name="fundref"><fr:assertion name="funder_name">Sea Fund
<fr:assertion name="funder_identifier">https://doi.org/10.13039/501100000780</fr:assertion></fr:assertion>
<fr:assertion name="award_number">SF-12/3</fr:assertion></fr:program>
<ai:program name="AccessIndicators"><ai:license_ref>https://example.org/by/4.0/</ai:license_ref></ai:program>
<rel:program><rel:related_item><rel:intra_work_relation relationship-type="hasPreprint"
identifier-type="doi">10.7777/Early</rel:intra_work_relation></rel:related_item></rel:program>
<doi_data><doi>10.5555/rich</doi><resource>https://press.example.org/a</resource>
<collection property="text-mining"><item><resource>https://press.example.org/a.xml</resource></item></collection>
</doi_data>{citing("plain", "notice")}</journal_article>"""

ONLY_RICH = [
    *(Has(flag) for flag in Flag if flag not in (Flag.UPDATE, Flag.REFERENCES)),
    OneOf(Attribute.DOI, ["https://doi.org/10.5555/RICH", "10.5555/none"]),
    OneOf(Attribute.IDENTIFIER, ["0000-0002-1825-0097"]),
    OneOf(Attribute.FUNDER, ["501100000780"]),
    OneOf(Attribute.FUNDER, ["10.13039/501100000780", "10.13039/1"]),
    OneOf(Attribute.AWARD, ["sf 123"]),
    OneOf(Attribute.LICENCE_URL, ["http://example.org/by/4.0"]),
    OneOf(Attribute.RELATION_TYPE, ["has-preprint"]),
    OneOf(Attribute.RELATION_OBJECT, ["10.7777/early"]),
    OneOf(Attribute.YEAR, ["2018"]),
    Between(DateKind.PUBLISHED, date(2018, 12, 30), date(2018, 12, 30)),
    Between(DateKind.PUBLISHED_ONLINE, date(2018, 1, 1)),
    Between(DateKind.PUBLISHED_PRINT, None, date(2019, 3, 1)),
    Text(Field.TITLE, "ice kelp"),
    Text(Field.AUTHOR, "An"),
    Text(Field.EDITOR, "Berg"),
    Text(Field.CONTRIBUTOR, "Dahl"),
    Text(Field.AFFILIATION, "tromso polar"),
    Text(Field.AFFILIATION, "Tromsoe"),
]
NOTHING = [
    Between(DateKind.PUBLISHED, date(2018, 12, 31), date(2019, 12, 31)),
    Between(DateKind.PUBLISHED_PRINT, None, date(2019, 2, 28)),
    Between(DateKind.CREATED, None, date(2001, 1, 1)),
    Between(DateKind.CREATED, date.max),
    Between(DateKind.CHANGED, date.max, date.max),
    Text(Field.ANY, "Tromsø"),
    Text(Field.AUTHOR, "Dahl"),
    Text(Field.EDITOR, "Okafor"),
    Text(Field.TITLE, "Okafor"),
    OneOf(Attribute.CONTAINER_TITLE, ["Examples"]),
    *(
        OneOf(attribute, ["\0", "\ud800", "%", "_" * 7, "a b", "9" * 30, "", "\\"])
        for attribute in Attribute
    ),
    *(Text(field, "\0 \ud800 %") for field in Field),
]


@pytest.fixture
def registry(press, rival):
    notice = article(
        "10.5555/notice", before=crossmark(update("10.5555/plain")), after=citing("plain")
    )
    publish(press, article("10.5555/plain"), RICH)
    publish(press, notice)
    rival.register(record("10.6666/early", kind="Preprint", journal=None, date="2021-02-03"))
    link()


# With a share above 1 an index is always asked, and with 0 never.
@pytest.mark.parametrize("share", [2, 0], ids=["by index", "by scan"])
@pytest.mark.usefixtures("registry")
def test_each_filter_and_field(rival, monkeypatch, share):
    monkeypatch.setattr(selection, "_MOST", share)
    articles = ["notice", "rich", "plain"]
    today = datetime.now(UTC).date()
    expected = [
        *((one, ["rich"]) for one in ONLY_RICH),
        *((one, []) for one in NOTHING),
        (Has(Flag.UPDATE), ["notice"]),
        (Has(Flag.REFERENCES, wanted=False), ["early", "plain"]),
        (OneOf(Attribute.UPDATES, ["10.5555/PLAIN"]), ["notice"]),
        (OneOf(Attribute.STATUS, ["retracted"]), ["plain"]),
        (OneOf(Attribute.CROSSREF_TYPE, ["journal-article", "book"]), articles),
        (OneOf(Attribute.CROSSREF_TYPE, ["posted-content"]), ["early"]),
        (OneOf(Attribute.CONTAINER_TITLE, ["journal of examples"]), articles),
        (OneOf(Attribute.MEMBER, [str(rival.member.pk)]), ["early"]),
        (OneOf(Attribute.PREFIX, ["10.5555"]), articles),
        (OneOf(Attribute.PUBLISHER, ["RIVAL"]), ["early"]),
        (Text(Field.PUBLISHER, "rival"), ["early"]),
        (Text(Field.CONTAINER, "examples"), articles),
        (Between(DateKind.POSTED, date(2021, 2, 3)), ["early"]),
        (Between(DateKind.CREATED, today - timedelta(1), today), ["early", *articles]),
        (Between(DateKind.CHANGED, date.min, date.max), ["early", *articles]),
    ]
    assert [(one, found(one)) for one, _ in expected] == expected
    assert found(*ONLY_RICH) == found(*ONLY_RICH[:7], *ONLY_RICH[8:-1]) == ["rich"]
    assert found(Has(Flag.UPDATE), Has(Flag.ORCID)) == []


def walked(sort, descending):
    seen, cursor = [], None
    while (page := cursors.walk(Query(), sort, descending=descending, cursor=cursor, rows=1)).ids:
        seen, cursor = seen + suffixes(page.ids), page.next_cursor
    return seen


@pytest.mark.parametrize("bound", [10_000, 1], ids=["few", "many"])
@pytest.mark.usefixtures("registry")
def test_each_sort(monkeypatch, bound):
    monkeypatch.setattr(engine, "COUNT_BOUND", bound)
    orders = {
        Sort.CREATED: ["early", "notice", "rich", "plain"],
        Sort.PUBLISHED: ["early", "notice", "plain", "rich"],
        Sort.PUBLISHED_ONLINE: ["rich", "early", "notice", "plain"],
        Sort.CITATIONS: ["plain", "notice", "early", "rich"],
        Sort.REFERENCES: ["rich", "notice", "early", "plain"],
    }
    for sort, order in orders.items():
        assert found(sort=sort) == found(sort=sort, descending=False)[::-1] == order, sort
        assert found(sort=sort, offset=1, rows=1) == order[1:2], sort
        # The count must stop before the last match for the order's index to be read.
        for descending, expected in ((True, order), (False, order[::-1])):
            options = {"descending": descending, "offset": 1, "rows": 2, "count_up_to": bound}
            assert found(sort=sort, **options) == expected[1:3], sort
            assert walked(sort, descending) == expected, sort
    assert len(set(suffixes(engine.sample(Query(), 3).ids))) == 3
    assert suffixes(engine.sample(Query(filters=[Has(Flag.ORCID)]), 3).ids) == ["rich"]


@pytest.mark.usefixtures("registry")
def test_counts_are_exact_up_to_their_bound():
    def total(**options):
        results = engine.find(Query(), **options)
        return results.total, results.total_is_exact

    assert total(rows=1, count_up_to=4) == total(rows=0, count_up_to=1) == (4, True)
    assert total(rows=1, count_up_to=3) == (3, False)
    assert engine.count_flags(Query(filters=[OneOf(Attribute.PREFIX, ["10.5555"])])) == (
        3,
        dict.fromkeys(Flag, 1) | {Flag.REFERENCES: 2},
    )


def test_matches_on_many_pages_of_the_table_are_not_counted(press, monkeypatch):
    press.register(*(record(f"10.5555/{n}", date="1990" if n else "1970") for n in range(200)))
    counts, count = [], selection.Selection.count
    monkeypatch.setattr(
        selection.Selection, "count", lambda *given: counts.append(count(*given)) or counts[-1]
    )

    def total(year, bound):
        query = Query(filters=[OneOf(Attribute.YEAR, [year])])
        results = engine.find(query, rows=1, count_up_to=bound)
        return results.total, results.total_is_exact, len(results.ids)

    assert (total("1990", 1), counts) == ((1, False, 1), [])
    assert total("1990", 198) == (198, False, 1)
    assert total("1990", 199) == (199, True, 1)
    assert total("1970", 1) == (1, True, 1)
