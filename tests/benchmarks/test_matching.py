"""Precision, recall and near misses among 700,000 other works, and how speed holds with size."""

import statistics
import time
from collections import Counter

import pytest

from tests.benchmarks import corpus
from tests.benchmarks.loading import load, report
from tests.support import matching, near_misses, reference
from tests.support.sites import Site

pytestmark = [pytest.mark.benchmark, reference.needed]

# Precision and recall.
TARGETS = {"structured": (0.998, 0.965), "text": (0.998, 0.993)}
# The share of near misses that may get a DOI.
MOST_NEAR_MISSES = 0.005


def labelled(kind):
    return [query for query in reference.json_lines("queries.jsonl.gz") if query["kind"] == kind]


def ask(site, kind, queries, times=1):
    """The DOIs, and the median seconds of the requests."""
    route, as_line = {
        "text": ("/references", matching.as_text),
        "structured": ("/queries", matching.as_line),
        "titled": ("/queries", matching.as_titled_line),
    }[kind]
    body, seconds = "\n".join(map(as_line, queries)).encode(), []
    for _ in range(times):
        started = time.perf_counter()
        response = site.post(route, body)
        seconds.append(time.perf_counter() - started)
    if kind == "text":
        return [result["doi"] for result in response.json()["results"]], statistics.median(seconds)
    return [line.split("|")[-2] for line in response.text.splitlines()], statistics.median(seconds)


def show(what, quality):
    print(f"\n{what}: precision {quality.precision:.4f}, recall {quality.recall:.4f}", end="")


@pytest.fixture(scope="module")
def scores(crowded_site):
    found = {}
    for kind in TARGETS:
        queries = labelled(kind)
        found[kind] = matching.quality(queries, ask(crowded_site, kind, queries)[0])
        show(f"Among the crowd, {kind}", found[kind])
    return found


@pytest.mark.parametrize("kind", TARGETS)
def test_precision_among_the_crowd(scores, kind):
    assert scores[kind].precision >= TARGETS[kind][0]


@pytest.mark.parametrize("kind", TARGETS)
def test_recall_among_the_crowd(scores, kind):
    assert scores[kind].recall >= TARGETS[kind][1]


def test_near_misses_get_no_doi(crowded_site):
    misses = near_misses.of(
        reference.json_lines("queries.jsonl.gz"), reference.json_lines("works.jsonl.gz")
    )
    asked, given = Counter(), Counter()
    for kind in ("structured", "titled", "text"):
        queries = [query for query in misses if query["kind"] == kind]
        for query, doi in zip(queries, ask(crowded_site, kind, queries)[0], strict=True):
            asked[kind, query["change"]] += 1
            given[kind, query["change"]] += bool(doi)

    for (kind, change), count in sorted(asked.items()):
        print(f"\n{kind}, another {change}: {given[kind, change]} of {count} get a DOI", end="")
    share = given.total() / asked.total()
    print(f"\nNear misses that get a DOI: {share:.2%} (target under 0.5%)", end="")
    assert share < MOST_NEAR_MISSES


def lookalikes(works, copies):
    """Other works with the real ones' surnames, journals, years and openings of titles.

    These crowd the index as a larger corpus would; made-up words would touch no query's keys.
    """
    for copy in range(1, copies + 1):
        for n, work in enumerate(works):
            other, made_up = (
                works[(n * 7919 + copy * 104_729) % len(works)],
                corpus.article(n * 10 + copy),
            )
            yield work | {
                "doi": f"10.5555/{copy}.{n}",
                "title": " ".join([*work["title"].split()[:2], made_up.title]),
                "authors": other["authors"][:3],
                "journal": f"{work['journal'][:1]}{made_up.journal[12:]} Letters",
                "journal_abbrev": [],
                "issn": [],
                "first_page": other["first_page"],
                "last_page": other["last_page"],
                "article_number": None,
            }


def test_speed_with_ten_times_the_works():
    works = reference.json_lines("works.jsonl.gz")
    queries = {kind: labelled(kind) for kind in TARGETS}
    baseline = matching.exact_matches(works, queries["structured"])
    show("Exact-match baseline, structured", matching.quality(queries["structured"], baseline))
    with Site() as site:
        site.serve().add_member("press", *{"10.5555", *matching.prefixes(works)})
        load(site, matching.as_batches(works))
        seconds = {}
        for kind in TARGETS:
            dois, seconds[kind] = ask(site, kind, queries[kind], times=5)
            show(f"{len(works):,} works, {kind}", matching.quality(queries[kind], dois))
            report("  speed", len(dois) / seconds[kind], "queries/s")

        load(site, matching.as_batches(list(lookalikes(works, 9))))
        for kind in TARGETS:
            dois, longer = ask(site, kind, queries[kind], times=5)
            show(f"{len(works) * 10:,} works, {kind}", matching.quality(queries[kind], dois))
            print(
                f"\n  time against the small corpus: {longer / seconds[kind]:.2f} (target 2 at most)",
                end="",
            )
            assert longer / seconds[kind] <= 2
