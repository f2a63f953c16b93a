"""Reading random records among 60,000 real articles, and redirects during floods of costly reads."""

import html
import random
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import NamedTuple
from urllib.parse import quote

import pytest
import requests

from schemas.names import to_path
from tests.benchmarks import real_articles, redirects
from tests.benchmarks.loading import cpu_seconds, load, report, report_cpu, settle
from tests.support import reference
from tests.support.sites import Site

pytestmark = [pytest.mark.benchmark, redirects.needs_wrk, reference.needed]

RECORDS = 60_000
SECONDS = 10
CHECKED = 100
FLOOD_CONNECTIONS = 64
# One address makes every request. They are still counted.
SETTINGS = {"RA_MAX_ANONYMOUS_REQUESTS": "1000000000"}
CSL = "application/vnd.citationstyles.csl+json"


def is_handle(answer, work):
    found = answer.json()
    url = found["values"][0]["data"]["value"]
    return (found["handle"], url) == (work["doi"], "https://press.example.org/a")


def is_csl(answer, work):
    found = answer.json()
    return (found["DOI"], found["issued"]["date-parts"]) == (work["doi"], [[work["year"]]])


def is_bibtex(answer, work):
    wanted = (f"doi = {{{work['doi']}}}", f"year = {{{work['year']}}}")
    return answer.text.startswith("@article{") and all(line in answer.text for line in wanted)


def is_record(answer, work):
    found = answer.json()
    return (found["doi"], found["year"], found["status"]) == (work["doi"], work["year"], "active")


def is_work(answer, work):
    found = answer.json()["message"]
    return (found["DOI"], found["issued"]["date-parts"]) == (work["doi"].lower(), [[work["year"]]])


def is_datacite(answer, work):
    found = answer.json()["data"]["attributes"]
    return (found["doi"], found["published"]) == (work["doi"].lower(), str(work["year"]))


def is_page(answer, work):
    wanted = (f">{html.escape(work['doi'])}</a>", f"<dd>{work['year']}</dd>", "</html>")
    return all(part in answer.text for part in wanted)


class Route(NamedTuple):
    start: str
    accept: str
    target: float
    is_right: object


ROUTES = {
    "handles": Route("api/handles/", "*/*", 0.6, is_handle),
    "csl": Route("metadata/", CSL, 0.2, is_csl),
    "bibtex": Route("metadata/", "application/x-bibtex", 0.2, is_bibtex),
    "records": Route("api/records/", "*/*", 0.12, is_record),
    "works": Route("works/", "*/*", 0.12, is_work),
    "dois": Route("dois/", "*/*", 0.12, is_datacite),
    "page": Route("metadata/", "text/html", 0.03, is_page),
}
FLOODS = {
    "citations": lambda work: f"metadata/{to_path(work['doi'])}?format=citation",
    "searches": lambda work: f"api/records?sort=relevance&q={quote(work['title'][:80])}",
    "pages": lambda work: f"metadata/{to_path(work['doi'])}",
}


@pytest.fixture(scope="module")
def works():
    return list(islice(real_articles.works(), RECORDS))


@pytest.fixture(scope="module")
def paths(works):
    return [to_path(work["doi"]) for work in works]


@pytest.fixture(scope="module")
def site():
    with Site(**SETTINGS) as site:
        site.serve().add_member()
        load(site, real_articles.kernel_batches(RECORDS))
        settle(site)
        site.sql("VACUUM ANALYZE")
        yield site


@pytest.fixture(scope="module")
def floor(site, paths):
    return redirects.redirect_floor(site, paths)


@pytest.fixture(scope="module")
def top_rate(site, paths):
    redirects.wrk(site, site.url, paths, seconds=2)
    return redirects.wrk(site, site.url, paths, SECONDS).rate


def test_redirects(floor, top_rate):
    assert report("Redirects", top_rate, "a second", floor, 1.0) >= 1.0


@pytest.mark.parametrize("name", ROUTES)
def test_reading(site, works, paths, floor, name):
    route = ROUTES[name]
    asked = [route.start + path for path in paths]

    def ask(work):
        url = f"{site.url}/{route.start}{to_path(work['doi'])}"
        return requests.get(url, headers={"Accept": route.accept}, timeout=60)

    # Several at once, so that an answer which went to the wrong caller would show.
    sample = random.Random(1).sample(works, CHECKED)
    with ThreadPoolExecutor(16) as pool:
        for work, answer in zip(sample, pool.map(ask, sample), strict=True):
            assert answer.status_code == 200
            assert route.is_right(answer, work), answer.text

    cpu = cpu_seconds(site)
    rate = redirects.wrk(site, site.url, asked, SECONDS, accept=route.accept).rate
    ratio = report(f"/{route.start} ({name})", rate, "a second", floor, route.target)
    report_cpu(cpu_seconds(site) - cpu, rate * SECONDS, "answer")

    assert ratio >= route.target


@pytest.mark.parametrize("name", FLOODS)
def test_redirects_during_a_flood(site, works, paths, top_rate, name):
    asked = list(map(FLOODS[name], works))
    assert site.get(f"/{asked[0]}").status_code == 200

    # Each of 32 readers pauses so that they ask for at most 0.4 of the top rate, and for less the
    # longer they wait for answers. Then none pauses, which fills both cores even with no flood.
    pause_ms = int(32 / (top_rate * 0.4) * 1000)
    with ThreadPoolExecutor(1) as pool:
        flooding = pool.submit(
            redirects.wrk, site, site.url, asked, SECONDS + 7, FLOOD_CONNECTIONS, overloaded=True
        )
        time.sleep(2)
        paced = redirects.wrk(site, site.url, paths, SECONDS, pause_ms=pause_ms)
        flat_out = redirects.wrk(site, site.url, paths, 4)
        flood = flooding.result()
    time.sleep(5)  # What the flood left waiting must not slow the next test.

    share = report(f"Redirects during a flood of {name}", paced.rate, "a second", top_rate, 0.25)
    report("  Their p99", paced.p99_ms, "ms", target="under 50")
    report("  With no pause", flat_out.rate, "a second", top_rate)
    report("  Their p99", flat_out.p99_ms, "ms")
    report("  The flood was answered at", flood.rate - flood.refused, "a second")
    report("  and refused at", flood.refused, "a second")
    assert flood.rate > flood.refused
    assert share >= 0.25
    assert paced.p99_ms < 50
