"""How fast deposited references are matched by two workers, against one."""

import os
import time
from itertools import cycle, islice
from xml.sax.saxutils import escape

import pytest

from tests.benchmarks.loading import load, report, settle
from tests.support import batches, matching, reference
from tests.support.sites import Site

pytestmark = [pytest.mark.benchmark, reference.needed]

# Each cites 40 of the real references, about half of them as fields and half as text.
CITING_WORKS = int(os.environ.get("RA_TEST_CITING_WORKS", "3000"))
REFERENCES_EACH = 40
TARGET = 1.5

_ELEMENTS = {
    "journal": "journal_title",
    "author": "author",
    "volume": "volume",
    "page": "first_page",
    "year": "cYear",
    "text": "unstructured_citation",
}
# The rows that the deposits of these works left, in the chunks that they came in.
_LIST_AGAIN = """
    INSERT INTO metadata_backlog (at, refiled, citing)
    SELECT now(), array_agg(id), array_agg(id) FROM metadata_declaration
    WHERE starts_with(name, '10.5555/citing.') GROUP BY id / 100
"""
_LINKS = "SELECT citing_id, position, cited_id FROM metadata_citation ORDER BY 1, 2"


def citing_batches(queries):
    queries = cycle(queries)
    for first in range(0, CITING_WORKS, 100):
        articles = [
            batches.article(f"10.5555/citing.{n}", after=citation_list(queries))
            for n in range(first, min(first + 100, CITING_WORKS))
        ]
        yield batches.crossref(batches.journal(*articles))


def citation_list(queries):
    citations = []
    for n, query in enumerate(islice(queries, REFERENCES_EACH)):
        given = {tag: query[name] for name, tag in _ELEMENTS.items() if query.get(name)}
        fields = "".join(
            f"<{tag}>{escape(matching.as_text({'text': text}))}</{tag}>"
            for tag, text in given.items()
        )
        citations.append(f'<citation key="r{n}">{fields}</citation>')
    return f"<citation_list>{''.join(citations)}</citation_list>"


def link_again(site, workers):
    """References a second, from the backlog to the last match, and the links that were made."""
    site.stop()
    site.environment["RA_LINKING_WORKERS"] = str(workers)
    site.serve()
    site.sql("TRUNCATE metadata_awaited, metadata_citation, metadata_citationcount")
    started = time.perf_counter()
    site.sql(_LIST_AGAIN)
    settle(site)
    return CITING_WORKS * REFERENCES_EACH / (time.perf_counter() - started), site.sql(_LINKS)


def test_two_workers_against_one():
    works = reference.json_lines("works.jsonl.gz")
    with Site() as site:
        site.serve().add_member("press", *{"10.5555", *matching.prefixes(works)})
        # The citing works go first, so that their references wait for the works that they cite.
        load(site, citing_batches(reference.json_lines("queries.jsonl.gz")))
        load(site, matching.as_batches(works))
        settle(site)
        while_depositing = site.sql(_LINKS)
        one, by_one = link_again(site, 1)
        two, by_two = link_again(site, 2)

    ratio = report("References linked by two workers", two, "a second", one, TARGET)
    assert len(by_one) == CITING_WORKS * REFERENCES_EACH
    assert by_one == by_two
    matched = {link for link in by_one if link[2]}
    assert matched
    assert matched <= set(while_depositing)
    assert ratio >= TARGET
