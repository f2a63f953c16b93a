"""How often search puts a known work first among 700,000 others, and how long it takes."""

import random
import re
import statistics
import string
import time

import pytest

from schemas.names import key_of
from tests.support import matching, reference
from tests.support.clients import PASSWORD

pytestmark = [pytest.mark.benchmark, reference.needed]

ASKED = 500
TARGET_MS = 100
# Each route, its parameter for a text, and where its answer has the first DOI.
ROUTES = {
    "/api/records?sort=relevance": ("q", lambda body: [one["doi"] for one in body["results"]]),
    "/works": (
        "query.bibliographic",
        lambda body: [one["DOI"] for one in body["message"]["items"]],
    ),
}


def sampled_works():
    works = [work for work in reference.json_lines("works.jsonl.gz") if work["title"].strip()]
    return random.Random(1).sample(works, ASKED)


def with_slip(title, generator):
    """One letter of a word of four or more is dropped, added, changed or swapped with the next."""
    word = generator.choice(list(re.finditer(r"[^\W\d_]{4,}", title)) or [None])
    if word is None:
        return None
    at = generator.randrange(word.start(), word.end() - 1)
    one, following = title[at : at + 2]
    other = generator.choice(string.ascii_lowercase.replace(one.lower(), ""))
    slips = [following, other + one + following, other + following]
    if one.lower() != following.lower():
        slips.append(following + one)
    return title[:at] + generator.choice(slips) + title[at + 2 :]


def exact_titles():
    return [(work["title"], work["doi"]) for work in sampled_works()]


def citations():
    queries = reference.json_lines("queries.jsonl.gz")
    known = [query for query in queries if query["kind"] == "text" and query["in_corpus"]]
    return [(matching.as_text(one), one["doi"]) for one in random.Random(2).sample(known, ASKED)]


def slipped_titles():
    generator = random.Random(3)
    return [(text, doi) for title, doi in exact_titles() if (text := with_slip(title, generator))]


def titles_with_a_word_too_many():
    generator, titles = random.Random(4), exact_titles()
    words = [word for title, _ in titles for word in re.findall(r"[a-z]{4,}", title)]
    return [(f"{title} {generator.choice(words)}", doi) for title, doi in titles]


def timed(site, path, **parameters):
    """The answer, and the milliseconds that it took. The login frees it from the rate limit."""
    started = time.perf_counter()
    response = site.get(path, params=parameters, auth=("press", PASSWORD))
    elapsed = (time.perf_counter() - started) * 1000
    assert response.status_code == 200, (path, parameters, response.text[:300])
    return response, elapsed


def report_times(what, times):
    median, slow = statistics.median(times), statistics.quantiles(times, n=20)[-1]
    print(f"\n{what}: median {median:.0f} ms, 95th percentile {slow:.0f} ms", end="", flush=True)
    return median


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(
    ("cases", "target"),
    [
        (exact_titles, 0.98),
        (citations, 0.95),
        (slipped_titles, 0.90),
        (titles_with_a_word_too_many, 0.90),
    ],
)
def test_a_known_work_comes_first(crowded_site, route, cases, target):
    parameter, dois_in = ROUTES[route]
    firsts, times = [], []
    for text, doi in cases():
        response, elapsed = timed(crowded_site, route, **{parameter: text[:1000]})
        firsts.append([key_of(first) for first in dois_in(response.json())[:1]] == [key_of(doi)])
        times.append(elapsed)

    share = statistics.mean(firsts)
    median = report_times(f"{route}, {cases.__name__}: {share:.1%} of {len(firsts)} first", times)
    assert share >= target
    assert median < TARGET_MS


def test_short_searches_on_the_home_page(crowded_site):
    """These match thousands, all of which are ranked and counted by type, year and publisher."""
    generator, times = random.Random(5), {"one word": [], "two words": [], "an author": []}
    for work in sampled_works()[:100]:
        words = re.findall(r"\w{4,}", work["title"])
        if len(words) > 1 and work["authors"]:
            times["one word"].append(timed(crowded_site, "/", q=generator.choice(words))[1])
            times["two words"].append(timed(crowded_site, "/", q=" ".join(words[:2]))[1])
            times["an author"].append(
                timed(crowded_site, "/", author=work["authors"][0]["family"])[1]
            )

    medians = [report_times(f"The home page, {what}", each) for what, each in times.items()]
    assert max(medians) < TARGET_MS


@pytest.mark.parametrize(
    "parameters",
    [
        "filter=issn:{issn}",
        "filter=prefix:{prefix}",
        "filter=type:journal-article",
        "filter=from-pub-date:{year},until-pub-date:{year}",
        "filter=type:journal-article,from-pub-date:{year}&sort=published",
        "filter=prefix:10.6666,until-pub-date:{year},has-abstract:false",
        "filter=issn:{issn},from-pub-date:{year}&sort=is-referenced-by-count",
        "filter=type:journal-article,from-pub-date:{year}&sort=is-referenced-by-count&order=asc",
        "filter=type:journal-article&sort=published-print&order=asc",
        "filter=prefix:{prefix}&sort=references-count",
        "filter=issn:{issn}&sort=deposited",
    ],
)
def test_a_filtered_page_of_works(crowded_site, parameters):
    times = []
    for work in [work for work in sampled_works() if work["issn"] and work["year"]][:40]:
        values = {"issn": work["issn"][0], "prefix": work["doi"].partition("/")[0]}
        response, elapsed = timed(
            crowded_site, "/works?" + parameters.format(**values, year=work["year"])
        )
        assert response.json()["message"]["items"]
        times.append(elapsed)

    assert report_times(f"/works?{parameters}", times) < TARGET_MS
