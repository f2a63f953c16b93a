"""The labelled matching data as deposits and queries, and the scoring of answers."""

from dataclasses import dataclass

from schemas.names import key_of, prefix_of
from tests.support import batches


def _text(value):
    return "".join(char if char.isprintable() else " " for char in str(value or "")).strip()


def as_record(work):
    names = (
        ", ".join(filter(None, map(_text, (a["family"], a["given"])))) for a in work["authors"]
    )
    return batches.record(
        work["doi"],
        "https://press.example.org/a",
        title=_text(work["title"]),
        authors=[name for name in names if name],
        journal=_text(work["journal"]),
        abbreviations=list(filter(None, map(_text, work["journal_abbrev"]))),
        issns=work["issn"],
        volume=_text(work["volume"]),
        issue=_text(work["issue"]),
        pages="-".join(
            filter(None, map(_text, (work["first_page"], work["first_page"] and work["last_page"])))
        ),
        number=_text(work["article_number"]),
        date=work["year"],
    )


def as_batches(works):
    return [batches.batch(*map(as_record, works[n : n + 1000])) for n in range(0, len(works), 1000)]


def prefixes(works):
    return sorted({prefix_of(work["doi"]) for work in works})


def as_line(query):
    """Ten fields, and so no title."""
    fields = [
        query[name] for name in ("issn", "journal", "author", "volume", "issue", "page", "year")
    ]
    return "|".join([*(_text(field).replace("|", " ") for field in fields), "", query["id"], ""])


def as_titled_line(query):
    """Five fields: the title and the author."""
    title, author = (_text(query[name]).replace("|", " ") for name in ("title", "author"))
    return f"{title}|{author}||{query['id']}|"


def as_text(query):
    return _text(query["text"])


@dataclass
class Quality:
    precision: float
    recall: float


def quality(queries, dois):
    """Where the cited work is not in the corpus, the right answer is none."""
    given = [(query, doi) for query, doi in zip(queries, dois, strict=True) if doi]
    right = sum(query["in_corpus"] and key_of(doi) == key_of(query["doi"]) for query, doi in given)
    return Quality(right / len(given), right / sum(query["in_corpus"] for query in queries))


def exact_matches(works, queries):
    """The baseline: journal, volume, first page and year all equal, but for case."""
    index = {}
    for work in works:
        for journal in {work["journal"], *work["journal_abbrev"]}:
            for page in filter(None, {work["first_page"], work["article_number"]}):
                place = (journal.lower(), work["volume"], page.lower(), str(work["year"]))
                index.setdefault(place, set()).add(work["doi"])
    places = (
        ((q["journal"] or "").lower(), q["volume"], (q["page"] or "").lower(), q["year"])
        for q in queries
    )
    return [
        next(iter(found)) if len(found := index.get(place, ())) == 1 else None for place in places
    ]
