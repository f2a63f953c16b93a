"""The real works of the matching data, among many others that are made from their parts.

Made-up words would touch no query's keys or terms. So each other work has a real journal, real
authors, a real volume and real pages, from different works, and a title of real phrases.
"""

import os
import random
from collections import defaultdict
from contextlib import contextmanager
from itertools import islice, pairwise

from metadata.index.words import search_words
from tests.benchmarks.loading import load, settle
from tests.support import batches, matching, reference
from tests.support.clients import PASSWORD
from tests.support.sites import Site

SIZE = int(os.environ.get("RA_TEST_CROWD_SIZE", "700000"))
# The newest tenth of the crowd is a second member's.
PREFIX, RIVAL_PREFIX = "10.5555", "10.6666"


def others(works, size):
    """Yield works that are none of these. They are the same each time."""
    generator = random.Random(1)
    titles = [words for work in works if len(words := work["title"].split()) > 1]
    following = defaultdict(list)
    for words in titles:
        for word, after in pairwise(words):
            following[word].append(after)
    all_words = [word for words in titles for word in words]
    # No search could tell a real work from another with the very same title.
    taken = {frozenset(search_words(work["title"])) for work in works}

    # Nor could a matcher tell two by one author in one journal, from a citation that has no page.
    bylines = {(work["journal"], _first_author(work)) for work in works}

    def title():
        """It opens as a real one does, and each later word follows its neighbour in a real one."""
        words = generator.choice(titles)[:2]
        for _ in generator.choice(titles)[2:]:
            words.append(generator.choice(following.get(words[-1]) or all_words))
        return " ".join(words)

    for number in range(size):
        dated, journal, written, paged = generator.choices(works, k=4)
        while (journal["journal"], _first_author(written)) in bylines:
            journal, written = generator.choices(works, k=2)
        while frozenset(search_words(text := title())) in taken:
            pass
        yield dated | {
            "doi": f"{PREFIX if number < size * 9 // 10 else RIVAL_PREFIX}/crowd.{number}",
            "title": text,
            "authors": written["authors"][:3],
            **{name: journal[name] for name in ("journal", "journal_abbrev", "issn")},
            **{name: paged[name] for name in ("first_page", "last_page", "article_number")},
        }


@contextmanager
def site():
    """Serve the real works and the crowd. They are kept in RA_TEST_CROWD_DIR, if that is set."""
    works = reference.json_lines("works.jsonl.gz")
    with Site(os.environ.get("RA_TEST_CROWD_DIR")) as served:
        served.serve()
        if _stored(served) < len(works) + SIZE:
            _fill(served, works)
        assert _stored(served) == len(works) + SIZE, "RA_TEST_CROWD_DIR holds another crowd"
        yield served


def _first_author(work):
    return work["authors"][0]["family"] if work["authors"] else None


def _stored(served):
    return served.sql("SELECT count(*) FROM metadata_declaration")[0][0]


def _fill(served, works):
    """Deposit what is not there yet, so that a load that was stopped goes on.

    The real works come after half of the crowd, so that neither order of ids favours them.
    """
    if not served.sql("SELECT 1 FROM members_member LIMIT 1"):
        served.add_member("press", *{PREFIX, *matching.prefixes(works)})
        served.add_member("rival", RIVAL_PREFIX)
    stored = {name for (name,) in served.sql("SELECT name FROM metadata_declaration")}
    crowd = others(works, SIZE)
    for login, some in (
        ("press", islice(crowd, SIZE // 2)),
        ("press", works),
        ("press", islice(crowd, SIZE * 9 // 10 - SIZE // 2)),
        ("rival", crowd),
    ):
        missing = (work for work in some if work["doi"] not in stored)
        load(served, _as_batches(missing), "added duplicate unchanged", auth=(login, PASSWORD))
    settle(served)
    served.sql("VACUUM ANALYZE")


def _as_batches(works):
    while some := list(islice(works, 1000)):
        yield batches.batch(*map(matching.as_record, some))
