"""Precision, recall and speed on real references, and how speed holds with ten times the records."""

import statistics
import time

import pytest

from tests.benchmarks import corpus
from tests.benchmarks.loading import load, report
from tests.support import matching, reference
from tests.support.sites import Site

pytestmark = [pytest.mark.benchmark, reference.needed]

# Precision and recall.
TARGETS = {"structured": (0.995, 0.95), "text": (0.998, 0.99)}


def ask(site, kind, queries):
    """The DOIs, and the median seconds of five requests."""
    route, as_line = (
        ("/references", matching.as_text) if kind == "text" else ("/queries", matching.as_line)
    )
    body, seconds = "\n".join(map(as_line, queries)).encode(), []
    for _ in range(5):
        started = time.perf_counter()
        response = site.post(route, body)
        seconds.append(time.perf_counter() - started)
    if kind == "text":
        return [result["doi"] for result in response.json()["results"]], statistics.median(seconds)
    return [line.split("|")[-2] for line in response.text.splitlines()], statistics.median(seconds)


def show(what, quality):
    print(f"\n{what}: precision {quality.precision:.4f}, recall {quality.recall:.4f}", end="")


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


def test_matching():
    works, labelled = (
        reference.json_lines("works.jsonl.gz"),
        reference.json_lines("queries.jsonl.gz"),
    )
    queries = {kind: [query for query in labelled if query["kind"] == kind] for kind in TARGETS}
    baseline = matching.exact_matches(works, queries["structured"])
    show("Exact-match baseline, structured", matching.quality(queries["structured"], baseline))
    with Site() as site:
        site.serve().add_member("press", *{"10.5555", *matching.prefixes(works)})
        load(site, matching.as_batches(works))
        seconds = {}
        for kind, (precision, recall) in TARGETS.items():
            dois, seconds[kind] = ask(site, kind, queries[kind])
            quality = matching.quality(queries[kind], dois)
            show(f"{len(works):,} works, {kind}", quality)
            report("  speed", len(dois) / seconds[kind], "queries/s")
            assert quality.precision >= precision
            assert quality.recall >= recall

        load(site, matching.as_batches(list(lookalikes(works, 9))))
        for kind in TARGETS:
            dois, longer = ask(site, kind, queries[kind])
            show(f"{len(works) * 10:,} works, {kind}", matching.quality(queries[kind], dois))
            print(
                f"\n  time against the small corpus: {longer / seconds[kind]:.2f} (target 2 at most)",
                end="",
            )
            assert longer / seconds[kind] <= 2
