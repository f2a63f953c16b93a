"""Ranked search, under /api/records and on the home page."""

import pytest
from lxml import html

from metadata.search import engine
from metadata.writer import edits
from tests.metadata.notices import PAPER, as_staff, notice, publish
from tests.metadata.test_music_and_film import with_agents
from tests.support.batches import article, record

OZONE = "Large losses of total ozone in Antarctica reveal seasonal interaction"
CITATION = f"Farman JC, Gardiner BG. {OZONE}. Nature. 1985;315(6016):207-210."


def answer(client, **parameters):
    response = client.get("/api/records", {"sort": "relevance", **parameters})
    assert response.status_code == 200, response.text
    return response.json()


def found(client, **parameters):
    return [one["doi"].partition("/")[2] for one in answer(client, **parameters)["results"]]


def links_in(page, path):
    return {link.text: link.get("href") for link in html.fromstring(page.text).xpath(path)}


@pytest.fixture
def registry(press, rival):
    farman = {"authors": ["Farman, Joseph C.", "Gardiner, Brian"], "journal": "Nature"}
    book = record("10.5555/e-life", title="Joseph Farman", kind="Book", journal=None, authors=[])
    press.register(
        record("10.5555/a-short", title="Ozone", date="1990"),
        record("10.5555/b-hole", title=OZONE, volume=315, pages="207-210", date="1985", **farman),
        record("10.5555/c-reply", title=f"A reply to: {OZONE}", date="1990"),
        record("10.5555/d-named", title="Letters", authors=["Ozone, Brian", "Oak, Joseph"]),
        book.replace("A Press", "Sky &amp; Sea"),
    )
    rival.register(record("10.6666/early", title=OZONE, kind="Preprint", journal=None))


@pytest.mark.usefixtures("registry")
def test_the_work_that_is_meant_comes_first(client):
    cases = {
        "ozone": ("a-short", "all-words"),
        OZONE.upper(): ("b-hole", "all-words"),
        "farman ozone 1985": ("b-hole", "all-words"),
        "Joseph Farman": ("e-life", "all-words"),
        **dict.fromkeys(("ozoen", "ozne", "ozzone", "uzone"), ("a-short", "one-slip")),
        OZONE.replace("Antarctica", "Antartica"): ("b-hole", "all-but-one"),
        f"{OZONE} pdf": ("b-hole", "all-but-one"),
        "ozone pdf": ("a-short", "all-but-one"),
        CITATION: ("b-hole", "citation"),
        "Farman, Nature 315, 207 (1985)": ("b-hole", "citation"),
        OZONE.replace("total", "totl").replace("Large", "Lrage"): ("b-hole", "overlap"),
    }
    first = {text: answer(client, q=text) for text in cases}
    assert {
        text: (page["results"][0]["doi"].partition("/")[2], page["matched"])
        for text, page in first.items()
    } == cases
    assert found(client, q="ozone") == ["a-short", "b-hole", "early", "c-reply", "d-named"]
    assert found(client, q=OZONE) == ["b-hole", "early", "c-reply"]
    assert found(client, q="zebra") == found(client, q="1986") == []
    assert found(client, q="ozoen", sort="newest") == found(client, q="ozone", year=1700) == []
    assert found(client, q=CITATION, type="Book") == []


def test_a_doi_is_found_with_what_was_pasted_after_it(press, client):
    press.register(record("10.5555/a"), record("10.5555/b"), record("10.5555/b."))

    for text in ("https://doi.org/10.5555/a.", "doi:10.5555/A,", "10.5555/a/full"):
        assert found(client, q=text) == ["a"], text
    assert found(client, q="10.5555/b.") == ["b."]
    assert found(client, q="10.5555/ab") == []


def test_a_word_counts_in_the_title_and_again_in_a_name(press, client):
    press.register(
        record("10.5555/both", title="Oak woods", authors=["Oak, Jo"]),
        record("10.5555/title", title="Oak woods"),
        record("10.5555/name", title="Elm woods", authors=["Oak, Jo"]),
    )

    assert found(client, q="oak") == found(client, q="oak woods") == ["both", "title", "name"]


@pytest.mark.usefixtures("registry")
def test_by_author_alone(client):
    for name in ("Farman", "J. C. Farman", "Farman JC", "farman, joseph", "Framan"):
        assert found(client, author=name) == ["b-hole"], name
    assert found(client, author="Farman", sort="newest") == ["b-hole"]
    assert found(client, author="Joseph Brian", q="letters") == ["d-named"]


@pytest.mark.usefixtures("registry")
def test_pages_and_the_bound_of_what_is_ranked(client, press, monkeypatch):
    seen, link = [], "/api/records?q=ozone&sort=relevance&rows=2"
    while link:
        page = client.get(link).json()
        seen, link = seen + [one["doi"].partition("/")[2] for one in page["results"]], page["next"]
        assert (page["total"], page["total_is_exact"]) == (5, True)
    assert seen == found(client, q="ozone")

    press.register(record("10.5555/last", title="Antarctica"))
    monkeypatch.setitem(engine.find.__kwdefaults__, "count_up_to", 1)
    page = answer(client, q="antarctica", rows=1)
    assert (page["results"][0]["doi"], page["total_is_exact"]) == ("10.5555/last", False)


@pytest.mark.usefixtures("registry")
def test_the_page_counts_and_narrows(client):
    page = client.get("/?q=ozoen&author=&type=&year=")
    assert "5 results, best first" in page.text
    assert "differ by one letter" in page.text
    facets = links_in(page, "//aside//a")
    assert list(facets) == [
        *("Journal article (4)", "Preprint (1)"),
        *("2020 (2)", "1990 (2)", "1985 (1)"),
        *("Press (4)", "Rival (1)"),
    ]
    for label, link in facets.items():
        assert f"<h2>{label[-2]} result" in client.get(f"/{link}").text, label
    stated = links_in(client.get("/?prefix=10.5555"), "//aside//a")["Sky & Sea (1)"]
    assert "<h2>1 result</h2>" in client.get(f"/{stated}").text

    first = client.get("/?q=ozone&rows=4")
    second = client.get("/" + links_in(first, "//main//a")["Next page"])
    assert list(links_in(second, "//ul[@class='results']//a")) == ["Letters"]


def test_by_status(press, client):
    publish(press, article(PAPER), notice(), article("10.5555/gone"), article("10.5555/twin"))
    publish(
        press,
        notice(
            "<update type='retraction' date='2022-01-01'>10.5555/gone</update>", doi="10.5555/z"
        ),
    )
    as_staff(edits.withdrawal("10.5555/gone", "A mistake"))
    as_staff(edits.alias("10.5555/twin", PAPER))

    expected = {
        "active": ["z", "notice"],
        "retracted": ["paper"],
        "withdrawn": ["gone"],
        "alias": ["twin"],
    }
    for status, suffixes in expected.items():
        assert (
            found(client, status=status) == found(client, status=status, sort="newest") == suffixes
        )


@pytest.mark.parametrize("query", ["sort=best", "status=gone", "cursor=10000&sort=relevance"])
def test_a_bad_parameter_is_named(db, client, query):
    response = client.get(f"/api/records?{query}")

    assert response.status_code == client.get(f"/?{query}").status_code == 400
    assert response.json()["detail"].startswith(query.partition("=")[0])


def test_a_list_does_not_pass_a_director_off_as_an_author(press, client):
    press.register(
        with_agents("10.5555/a", "Film", ("Ray, Dana", "Director"), ("Poe, Al", "Author"))
    )

    (film,) = answer(client)["results"]
    assert (film["authors"], film["author_roles"]) == (["Ray", "Poe"], ["director", "author"])
    assert "Ray (director), Poe ·" in client.get("/").text


@pytest.mark.parametrize("path", ["/nothing", "/10.5555/nothing"])
def test_a_page_that_is_not_found_offers_search(db, client, path):
    page = client.get(path, headers={"Accept": "text/html"})

    assert page.status_code == 404
    assert html.fromstring(page.text).xpath("//form[@action='/']//input/@name") == ["q"]


def test_an_initial_or_a_stop_word_tells_titles_apart(press, client):
    press.register(*(record(f"10.5555/{one}", title=f"Vitamin {one}") for one in "CDE"))
    press.register(record("10.5555/on", title="On vitamin C"))

    assert found(client, q="Vitamin D.")[0] == "D"
    assert found(client, q="Vitamin C") == ["C", "on"]
