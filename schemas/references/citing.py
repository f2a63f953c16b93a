"""Turns the work of a BibTeX or RIS entry into a reference: a line of text, and fields to match."""

from schemas.model.bibliographic import bibliographic, editors_of, full_title, pages_of
from schemas.model.parts import Reference
from schemas.model.work import Work
from schemas.references.entries import Entry, Stated, broken, work_of
from schemas.text.rich import to_plain

_NAMED_AUTHORS = 20
_EMPTY = "The entry has no title, author or DOI; give at least one."


def entry_of(line: int, source: str, stated: Stated, key: str, doi: str, url: str) -> Entry:
    """Return the entry that states these things, or a broken one if they name no work."""
    work = work_of(stated)
    if not (work.titles or work.contributors or doi):
        return broken(line, source, _EMPTY, key)
    return Entry(line, _as_text(work) or doi, work=work, key=key, doi=doi, url=url)


def reference_of(entry: Entry) -> Reference:
    """Return what the matcher is to be asked. An entry with a problem asks nothing."""
    if entry.problem:
        return Reference("")
    work = entry.work
    if work is None:
        return Reference("", text=entry.text)
    cited = bibliographic(work)
    title, container = to_plain(full_title(cited.title)), _title_of(cited.container)
    people = cited.authors or editors_of(work)
    journal = book = series = ""
    if work.type in ("Book", "ConferenceProceedings"):
        title, book, series = "", title, container
    elif cited.container and cited.container.type in ("Book", "ConferenceProceedings"):
        book, series = container, _title_of(cited.series)
    else:
        journal = container
    return Reference(
        entry.key,
        entry.doi,
        text=entry.text,
        title=title,
        author=people[0].sort_name if people else "",
        journal=journal,
        series=series,
        book=book,
        issn=",".join(cited.issns),
        isbn=",".join(cited.isbns),
        volume=work.volume,
        issue=work.issue,
        page=work.first_page,
        article_number=work.article_number,
        year=str(cited.issued.year) if cited.issued else "",
        edition=work.edition,
        component=work.chapter,
    )


def _as_text(work: Work) -> str:
    """Return `Family, Given; Family, Given (2020). Title. Journal, 12(3), 11–25.`"""
    cited = bibliographic(work)
    people = cited.authors or editors_of(work)
    opening = "; ".join(person.inverted_name for person in people[:_NAMED_AUTHORS])
    if len(people) > _NAMED_AUTHORS:
        opening += " et al."
    if cited.issued:
        opening += f" ({cited.issued.year})"
    place = (
        _title_of(cited.container),
        work.volume + (f"({work.issue})" if work.issue else ""),
        "–".join(pages_of(work)) or work.article_number,
    )
    bodies = () if work.type == "JournalArticle" else (*work.publishers, *work.institutions)
    sentences = (
        opening.strip(),
        to_plain(full_title(cited.title)),
        ", ".join(filter(None, place)),
        bodies[0].name if bodies else "",
    )
    return " ".join(
        text if text.endswith((".", "?", "!")) else f"{text}." for text in sentences if text
    )


def _title_of(container: Work | None) -> str:
    return to_plain(container.titles[0].text) if container else ""
