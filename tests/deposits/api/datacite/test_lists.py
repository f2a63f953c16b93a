"""GET /dois."""

import pytest
from django.utils import timezone

from metadata.models import Citation
from schemas.model.parts import Reference
from tests.deposits.api.datacite.calls import create, encoded, put
from tests.support import stored
from tests.support.batches import record

YEAR = timezone.now().year
PUBLIC = "a b c r"


@pytest.fixture(autouse=True)
def _registry(press, rival):
    def add(member, name, title, year, event="publish", **types):
        types = types or {"resourceTypeGeneral": "Dataset"}
        create(member, name, event, titles=[{"title": title}], publicationYear=year, types=types)

    add(press, "10.5555/b", "Ozone maps", 2019)
    add(press, "10.5555/C", "Atlas", 2021, resourceTypeGeneral="Text", resourceType="Book")
    add(press, "10.5555/h", "Hidden ozone", 2019, "register")
    add(press, "10.5555/d", "Draft ozone", 2022, None, resourceTypeGeneral="InteractiveResource")
    add(rival, "10.6666/r", "Rival ozone", 2023)
    add(rival, "10.6666/s", "Secret ozone", 2023, "register")
    add(rival, "10.6666/t", "Tentative ozone", 2023, None)
    press.register(record("10.5555/a", title="Waves"))


def suffixes(response):
    assert response.status_code == 200, response.content
    return " ".join(entry["id"].partition("/")[2] for entry in response.json()["data"])


@pytest.mark.parametrize(
    ("query", "public", "own"),
    [
        ("", PUBLIC, "a b c d h r"),
        ("query=&disable-facets=true", PUBLIC, "a b c d h r"),
        ("query=*", PUBLIC, "a b c d h r"),
        ("state=draft,registered", "", "d h"),
        ("state=findable", PUBLIC, PUBLIC),
        ("prefix=10.6666", "r", "r"),
        ("ids=10.5555/c,https://doi.org/10.5555/D,10.6666/s", "c", "c d"),
        ("query=OZONE", "b r", "b d h r"),
        ("query=ozone AND maps", "b", "b"),
        ("query=ozone publicationYear:2019", "b", "b h"),
        ("query=10.5555/B", "b", "b"),
        ("query=doi:10.5555/*", "a b c", "a b c d h"),
        ('query=id:"10.5555/h"', "", "h"),
        (f"query=updated:[{YEAR}-01-01 TO *] prefix:10.6666", "r", "r"),
        ("query=updated:[2000-01-01 TO 9999-12-31] prefix:10.6666", "r", "r"),
        (f"query=created:[* TO {YEAR - 1}]", "", ""),
        ("published=2020,2022", "a c", "a c d"),
        ("resource-type-id=dataset", "b r", "b h r"),
        ("resource_type_id=interactive-resource,journal-article", "a", "a d"),
        ("resource-type-id=text", "c", "c"),
        ("resource-type-id=book", "", ""),
        (f"created={YEAR}&prefix=10.5555", "a b c", "a b c d h"),
        (f"registered={YEAR}&prefix=10.5555", "a b c", "a b c h"),
        (f"created={YEAR - 1}", "", ""),
    ],
)
def test_filters(press, client, query, public, own):
    for reader, expected in ((client, public), (press.client, own)):
        response = reader.get(f"/dois?sort=name&{query}")

        assert suffixes(response) == expected
        assert response.json()["meta"]["total"] == len(expected.split())


def test_a_client_is_a_members_number_or_the_callers_login(press, rival, client):
    assert suffixes(press.client.get("/dois?sort=name&client-id=PRESS")) == "a b c d h"
    assert suffixes(press.client.get(f"/dois?client_id={rival.member.pk}")) == "r"
    assert client.get("/dois?client-id=press").status_code == 400


def test_citations(press, client):
    citing, cited = stored.handle("10.5555/a").pk, stored.handle("10.5555/b").pk
    Citation.objects.create(citing_id=citing, cited_id=cited, position=0, reference=Reference("1"))

    (entry,) = press.client.get("/dois?has-citations=1&detail=true").json()["data"]

    assert (entry["id"], entry["attributes"]["citationCount"]) == ("10.5555/b", 1)
    assert entry["relationships"]["citations"]["data"] == [{"id": "10.5555/a", "type": "dois"}]
    assert suffixes(client.get("/dois?sort=-citation-count")) == "b r c a"


@pytest.mark.parametrize(
    ("query", "named"),
    [
        ("provider-id=x", "provider-id"),
        ("schema-version=4", "schema-version"),
        ("random=true", "random"),
        ("prefx=10.5555", "did you mean prefix?"),
        ("query=creators.name:Lee", "creators.name"),
        ("query=ozone OR waves", "OR"),
        ("query=ozo*", "ozo*"),
        ("query=updated:[yesterday TO *]", "query"),
        ("sort=relevance", "relevance"),
        ("state=public", "state"),
        ("resource-type-id=data", "resource-type-id"),
        ("created=last", "created"),
        ("include=provider", "include"),
        ("page[size]=-1", "page[size]"),
        ("page[cursor]=nonsense", "page[cursor]"),
        ("page[cursor]=" + encoded('["a", "a\\u0000", 1]'), "page[cursor]"),
    ],
)
def test_what_we_lack_is_refused_by_name(client, query, named):
    response = client.get(f"/dois?{query}")

    assert response.status_code == 400
    assert named in response.json()["errors"][0]["title"]


@pytest.mark.parametrize(
    ("sort", "expected"),
    [
        ("name", "a b c d h r"),
        ("-name", "r h d c b a"),
        ("created", "b c h d r a"),
        ("-updated", "c a r d h b"),
        ("title", "c d h b r a"),
        ("-published", "r c a h b d"),
        ("citation-count", "a b c d h r"),
    ],
)
@pytest.mark.parametrize("start", ["page[number]=1", "page[cursor]=1"])
def test_following_next_gives_each_record_once_in_order(press, sort, expected, start):
    put(press, "10.5555/c", version="2")
    pages, address = [], f"/dois?sort={sort}&page[size]=2&{start}"

    while address:
        response = press.client.get(address)
        assert response.json()["meta"]["totalPages"] == 3
        pages.append(suffixes(response))
        address = response.json()["links"].get("next")

    assert (" ".join(pages), len(pages)) == (expected, 3)


def test_a_walk_by_cursor_misses_nothing_that_changes_meanwhile(press):
    first = press.client.get("/dois?page[cursor]=1&page[size]=3")
    put(press, "10.5555/h", event="publish")
    put(press, "10.5555/d", event="publish")

    assert suffixes(press.client.get(first.json()["links"]["next"])) == "d h r"


def test_the_default_page_and_its_shapes(client):
    response = client.get("/dois")

    assert suffixes(response) == "a r c b"
    assert response.json()["meta"] == {"total": 4, "totalPages": 1, "page": 1}
    assert not {"xml", "prefix", "alternateIdentifiers"} & set(
        response.json()["data"][0]["attributes"]
    )
    trimmed = client.get("/dois?fields[dois]=doi,state&include=client").json()
    assert trimmed["data"][0]["attributes"] == {"doi": "10.5555/a", "state": "findable"}
    assert sorted(one["attributes"]["name"] for one in trimmed["included"]) == ["Press", "Rival"]
    counted = client.get("/dois?page[size]=0").json()
    assert (counted["data"], counted["meta"]["total"]) == ([], 4)
