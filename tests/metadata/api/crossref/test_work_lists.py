"""/works: its queries, filters, orders, fields, facets and errors."""

from datetime import timedelta
from urllib.parse import quote

import pytest
from django.utils import timezone

from metadata.api.crossref.parameters import filters
from metadata.search import engine
from tests.metadata.api.crossref.asking import (
    ARTICLE,
    BOOK,
    DATASET,
    EVERY_DOI,
    KERNEL,
    NOTICE,
    ONIX,
    PARTS_OF_THE_JOURNAL,
    PREPRINT,
    dois,
    message,
    refusal,
    work,
)
from tests.support.batches import record

JOURNAL, VOLUME, ISSUE, FIGURE = PARTS_OF_THE_JOURNAL
IN_THE_JOURNAL = {ARTICLE, JOURNAL, VOLUME, ISSUE}
FILTERS = {
    f"doi:{KERNEL},doi:{BOOK.upper()},doi:10.5555/none": {KERNEL, BOOK},
    "prefix:10.6666": {BOOK, PREPRINT},
    "prefix:10.6666,type:book": {BOOK},
    "member:999999999": set(),
    "issn:12345679": IN_THE_JOURNAL,
    "issn:0036-8075,issn:2049-3630": {KERNEL, ONIX},
    "issn:0036-8075,isbn:9780306406157": set(),
    "isbn:978-0-306-40615-7": {BOOK},
    "type:dataset, type:posted-content": {DATASET, PREPRINT},
    "orcid:https://orcid.org/0000-0002-1825-0097": {ARTICLE},
    "funder:10.13039/100000001": {ARTICLE},
    "container-title:Pond Studies": {ONIX},
    f"updates:{ARTICLE}": {NOTICE},
    "license.url:https://creativecommons.org/licenses/by/4.0/": {ARTICLE},
    "award.number:SF-7": {ARTICLE},
    "relation.type:is-preprint-of": {PREPRINT},
    f"relation.object:{ARTICLE}": {PREPRINT, FIGURE},
    "from-pub-date:2024": {DATASET, ONIX},
    "from-pub-date:2026,from-pub-date:2024-01": {DATASET, ONIX},
    "until-pub-date:1970-08": {KERNEL},
    "until-pub-date:1970-07,until-pub-date:2001": {KERNEL, BOOK},
    "from-online-pub-date:2020-12-09,until-online-pub-date:2020-12-09": {ARTICLE},
    "from-print-pub-date:2001,until-print-pub-date:2019": {BOOK},
    "from-posted-date:2019-3,until-posted-date:2019-03": {PREPRINT},
    "has-abstract:true": {ARTICLE},
    "has-affiliation:t": {ARTICLE},
    "has-references:1": {ARTICLE, NOTICE},
    "has-orcid:True": {ARTICLE},
    "has-license:false": EVERY_DOI - {ARTICLE},
    "has-funder:f,has-funder:t": EVERY_DOI,
    "has-full-text:0": EVERY_DOI - {ARTICLE},
    "has-relation:true": {ARTICLE, PREPRINT, FIGURE},
    "is-update:true": {NOTICE},
}
AGENCY_DATES = ("created", "deposit", "update", "index")


def test_the_list():
    listed = message("/v1/works/", "work-list", rows=3, offset=1)

    assert listed.pop("items") == [{**work(doi), "score": 0} for doi in dois()[1:4]]
    assert listed == {
        "total-results": len(EVERY_DOI),
        "total-is-exact": True,
        "items-per-page": 3,
        "query": {"start-index": 1, "search-terms": None},
        "facets": {},
    }
    assert (message("/works", rows=0)["total-results"], dois(rows=0)) == (len(EVERY_DOI), [])
    assert dois(offset=10_000) == []


@pytest.mark.parametrize(("stated", "expected"), FILTERS.items())
def test_a_filter(stated, expected):
    listed = message("/works", filter=stated)

    assert {item["DOI"] for item in listed["items"]} == expected
    assert listed["total-results"] == len(expected)


def test_every_filter_is_tried():
    tried = {pair.partition(":")[0].strip() for stated in FILTERS for pair in stated.split(",")}
    tried |= {f"{end}-{name}-date" for name in AGENCY_DATES for end in ("from", "until")}

    assert tried == filters.NAMES


@pytest.mark.parametrize("name", AGENCY_DATES)
def test_the_agencys_dates_include_both_ends(name):
    shown = work(BOOK)["created" if name == "created" else "deposited"]["date-time"]
    later = timezone.now() + timedelta(days=1)

    for moment in (shown[:4], shown[:7], shown[:10], shown[:13], shown):
        assert BOOK in dois(filter=f"from-{name}-date:{moment},until-{name}-date:{moment}")
    assert dois(filter=f"from-{name}-date:{later:%Y-%m-%d}") == []
    assert dois(filter=f"until-{name}-date:2000") == []
    assert len(dois(filter=f"from-{name}-date:0001,until-{name}-date:9999")) == len(EVERY_DOI)


def test_a_value_may_hold_commas_and_the_parameter_may_be_repeated(press):
    press.register(record("10.5555/a,1", journal="Salt, Sand: and Sea"))

    assert dois(filter="container-title:Salt, Sand: and Sea,doi:10.5555/a,1") == ["10.5555/a,1"]
    assert dois(filter=["prefix:10.6666", "type:book"]) == [BOOK]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("query", "water", {KERNEL, BOOK}),
        ("query.bibliographic", "Frank H (1970) Science 169:635-641", {KERNEL}),
        ("query.title", "algae", {PREPRINT}),
        ("query.author", "Quist", {PREPRINT}),
        ("query.author", "water", set()),
        ("query.editor", "Chen", {ARTICLE}),
        ("query.contributor", "Müller", {ARTICLE}),
        ("query.container-title", "pond", {ONIX}),
        ("query.publisher-name", "coastal archive", {DATASET}),
        ("query.affiliation", "Example University", {ARTICLE}),
    ],
)
def test_a_query(name, text, expected):
    listed = message("/works", **{name: text})

    assert {item["DOI"] for item in listed["items"]} == expected
    assert listed["query"]["search-terms"] == (text if name == "query" else None)


def test_the_best_match_comes_first():
    first, second = message("/works", query="water")["items"]

    assert first["score"] >= second["score"] > 0
    assert dois(query="water", order="asc") == [second["DOI"], first["DOI"]]
    assert dois(**{"query": "water", "query.author": "Frank"}) == [KERNEL]


@pytest.mark.parametrize(
    ("sort", "field"),
    [
        ("created", "created"),
        ("deposited", "deposited"),
        ("updated", "deposited"),
        ("indexed", "indexed"),
        ("published", "published"),
        ("issued", "published"),
        ("published-print", "published-print"),
        ("published-online", "published-online"),
        ("is-referenced-by-count", "is-referenced-by-count"),
        ("references-count", "references-count"),
    ],
)
def test_a_sort(sort, field):
    def key(item):
        value = item.get(field, {"date-parts": [[0]]})
        return value if isinstance(value, int) else value.get("timestamp", value["date-parts"])

    rising = message("/works", sort=sort, order="asc")["items"]

    assert [key(item) for item in rising] == sorted(map(key, rising))
    assert dois(sort=sort) == [item["DOI"] for item in reversed(rising)]
    assert len(rising) == len(EVERY_DOI)


def test_created_and_deposited_are_different_orders(press):
    press.register(record(KERNEL), timestamp=200)

    assert (dois(sort="deposited")[0], dois(sort="created")[-1]) == (KERNEL, KERNEL)


def test_select():
    listed = message("/works", filter="prefix:10.6666", select="DOI, ISBN", sort="published")

    assert listed["items"] == [{"DOI": PREPRINT}, {"DOI": BOOK, "ISBN": ["9780306406157"]}]


def test_sample():
    samples = [dois(sample=3, filter="prefix:10.5555") for _ in range(6)]

    assert {len(set(sample)) for sample in samples} == {3}
    assert len(set(map(tuple, samples))) > 1
    assert set().union(*samples) <= EVERY_DOI - {BOOK, PREPRINT}


def test_facets_count_all_the_matches():
    facets = message(
        "/works", facet="type-name:1,published:*", filter="until-pub-date:2020", rows=1
    )

    assert facets["facets"] == {
        "type-name": {"value-count": 1, "values": {"Journal Article": 3}},
        "published": {"value-count": 4, "values": {"2020": 2, "1970": 1, "2001": 1, "2019": 1}},
    }


def test_a_total_above_the_bound_says_so(monkeypatch):
    monkeypatch.setattr(engine, "FULL_COUNT_BOUND", 4)
    listed = message("/works", rows=0)

    assert (listed["total-results"], listed["total-is-exact"]) == (4, False)


@pytest.mark.parametrize(
    ("query", "kind", "value"),
    [
        ("rows=1001", "integer-not-valid", "1001"),
        ("rows=-1", "integer-not-valid", "-1"),
        ("rows=²", "integer-not-valid", "²"),
        ("offset=10001", "integer-not-valid", "10001"),
        ("sample=101", "integer-not-valid", "101"),
        (f"offset={'9' * 5000}", "integer-not-valid", "9" * 200),
        ("filter=has-archive:true", "filter-not-available", "has-archive"),
        ("filter=type:book,archive:Portico", "filter-not-available", "archive"),
        ("filter=container-title:Science,nonsense", "filter-not-available", "nonsense"),
        ("filter=container-title:Science, archive:x", "filter-not-available", "archive"),
        ("filter=award.number:1,ror-id2:x", "filter-not-available", "ror-id2"),
        ("filter=has-orcid", "pair-list-form-invalid", "has-orcid"),
        ("filter=has-orcid:yes", "boolean-not-valid", "yes"),
        ("filter=from-pub-date:2021-02-30", "date-not-valid", "2021-02-30"),
        ("filter=from-pub-date:0000", "date-not-valid", "0000"),
        ("filter=from-pub-date:2021-02-03T10", "date-not-valid", "2021-02-03T10"),
        ("filter=until-index-date:9999-12-31T23", "date-not-valid", "9999-12-31T23"),
        ("filter=type:article", "type-not-valid", "article"),
        ("filter=member:press", "integer-not-valid", "press"),
        ("filter=issn:123", "issn-not-valid", "123"),
        ("filter=isbn:0036-8075", "isbn-not-valid", "0036-8075"),
        ("filter=orcid:me", "orcid-not-valid", "me"),
        ("filter=doi:abc", "doi-not-valid", "abc"),
        ("filter=prefix:5555", "prefix-not-valid", "5555"),
        (f"filter={'member:1,' * 501}", "too-many-filters", "filter"),
        ("facet=orcid:10", "facet-not-available", "orcid"),
        ("facet=published:many", "integer-not-valid", "many"),
        ("select=DOI,colour", "select-not-available", "colour"),
        ("query.degree=PhD", "field-query-not-available", "degree"),
        (f"query={'a' * 1001}", "query-too-long", "query"),
        ("sort=title", "sort-field-not-valid", "title"),
        ("order=up", "sort-order-not-valid", "up"),
        ("page=2", "unknown-parameter", "page"),
        ("cursor=*&offset=1", "cursor-with-offset-or-sample", "cursor"),
        ("cursor=*&sample=1", "cursor-with-offset-or-sample", "cursor"),
    ],
    ids=lambda value: value[:40],
)
def test_a_bad_parameter_is_refused_by_name(query, kind, value):
    found_kind, found_value, advice = refusal(f"/works?{query}")

    assert (found_kind, found_value) == (kind, value)
    assert f"'{value}'" in advice


def test_a_route_that_is_no_list_takes_no_list_parameter():
    assert refusal(f"/works/{BOOK}?select=DOI")[:2] == ("parameter-not-allowed", "select")


def test_no_value_causes_a_server_error(press):
    odd = ["%ff%ed%a0%80", "%25_%5C", "'\"{}", "9" * 30, "%E2%80%A8", "%0A", "%20", "*", ":"]
    names = ["query", "query.author", "cursor", "select", "facet", "sort", "rows", "filter"]
    asked = [f"/works?{name}=" for name in names]
    asked += [f"/works?filter={name}:" for name in filters.NAMES if "-date" not in name]
    asked += ["/works?filter=doi:10.5555/", "/works/10.5555/", f"/works/{BOOK}/transform/a/"]
    asked += [f"/{kind}/" for kind in ("members", "prefixes", "journals", "types")]
    asked += ["/members?query=", "/journals?query=", "/members?filter=prefix:", "/members?offset="]

    for path in asked:
        for value in odd:
            assert press.browser.get(path + quote(value, safe="%")).status_code < 500, path + value
