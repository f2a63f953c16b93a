"""Answers cited-by queries with Crossref's <forward_link> elements."""

from collections.abc import Iterable, Iterator, Sequence

from deposits.queries import whole_records
from deposits.queries import xml_elements as xml
from deposits.queries.answers import Answer, in_groups
from metadata.matching.matcher import look_up
from metadata.models import Declaration
from metadata.references import cited_by
from metadata.references.cited_by import Link
from schemas.crossref import rest_terms
from schemas.model.bibliographic import bibliographic, publisher_of
from schemas.queries.query_batch import ForwardQuery
from schemas.text.rich import to_plain

# In one answer, or in the answers to one group of queries.
MOST_LINKS = 100_000
TOO_MANY = f"There are more citations than the limit of {MOST_LINKS:,} in one answer"
NOT_FOUND = "has no public record here; check the name."

_POSTED = "postedcontent_cite"
# The element for each of Crossref's types, by the type's first word.
_CITE_ELEMENTS = {
    "journal": "journal_cite",
    "proceedings": "conf_cite",
    **dict.fromkeys(("book", "monograph", "edited", "reference"), "book_cite"),
    "dissertation": "dissertation_cite",
    "report": "report_cite",
    "standard": "standard_cite",
    "posted": _POSTED,
}
# The schema has no element for some types, such as a review or a film. This one asks the least.
_OTHER_CITE = "database_cite"
_PARTS_OF_VOLUMES = frozenset(
    """book-chapter book-section book-part book-track reference-entry proceedings-article
    report-component""".split()
)
_PLACE = "contributors volume issue first_page item_number year publication_type"
_IN_A_BOOK = "issn isbn series_title volume_title"
_CHILDREN = {
    "journal_cite": f"issns journal_title journal_abbreviation article_title {_PLACE}",
    "conf_cite": f"{_IN_A_BOOK} paper_title {_PLACE} edition_number component_number",
    "book_cite": f"{_IN_A_BOOK} {_PLACE} edition_number component_number",
    "dissertation_cite": "isbn title contributors institution_name year",
    "report_cite": f"{_IN_A_BOOK} contributors institution_name year edition_number",
    "standard_cite": f"{_IN_A_BOOK} contributors institution_name volume year edition_number",
    _OTHER_CITE: "title contributors institution_name year",
    _POSTED: "title contributors year",
}


def to_queries(queries: Sequence[ForwardQuery]) -> list[Answer]:
    """Return the <forward_link> elements that answer each query."""
    answers = []
    room = MOST_LINKS
    for query, match in zip(queries, look_up([one.reference.doi for one in queries]), strict=True):
        asked = query.reference.doi
        if query.problem or not match.hit:
            note = query.problem or f"This DOI {NOT_FOUND}"
            answers.append(Answer(_link(asked, xml.message(note)), False))
            continue
        links = cited_by.links_to(match.hit.id, query.since, query.until, room + 1)
        if len(links) > room:
            note = f"{TOO_MANY}; ask for this DOI alone, or for fewer days."
            answers.append(Answer(_link(asked, xml.message(note)), False))
            room = 0  # Or each further query would fetch as many in vain.
            continue
        room -= len(links)
        elements = list(elements_of(links, with_posted=query.with_posted, note=query.note))
        if query.note and not elements:
            elements.append(_link(match.hit.doi, xml.message(query.note)))
        answers.append(Answer("".join(elements), True))
    return answers


def elements_of(links: Iterable[Link], *, with_posted: bool, note: str = "") -> Iterator[str]:
    """Yield a <forward_link> for each link. The first has the note, as clients count them all."""
    for group in in_groups(links):
        ids = {link.citing_id for link in group}
        counts = cited_by.citer_counts(ids)
        cites = {
            citing.id: _cite(citing, counts.get(citing.id, 0), with_posted)
            for citing in whole_records.with_ids(ids)
        }
        for link in group:
            if cite := cites.get(link.citing_id):
                yield _link(link.cited_doi, cite + xml.message(note))
                note = ""


def _link(cited_doi: str, content: str) -> str:
    return f"<forward_link{xml.attribute('doi', cited_doi)}>{content}</forward_link>\n"


def _cite(citing: Declaration, count: int, with_posted: bool) -> str:
    """Return the element that describes a citing work, or nothing for unwanted posted content."""
    crossref_type = rest_terms.type_of(citing.description.work)
    name = _CITE_ELEMENTS.get(crossref_type.partition("-")[0], _OTHER_CITE)
    if name == _POSTED and not with_posted:
        return ""
    children = _children(citing, is_part=crossref_type in _PARTS_OF_VOLUMES)
    content = "".join(children[child] for child in _CHILDREN[name].split())
    return f'<{name} fl_count="{count}">{content}{xml.doi(citing.name, citing.card)}</{name}>'


def _children(citing: Declaration, *, is_part: bool) -> dict[str, str]:
    """Return every child that a citing work's element may have. A whole book is its own volume."""
    card, work = citing.card, citing.description.work
    title = f"{card.title}: {card.subtitle}" if card.subtitle else card.title
    container = bibliographic(work).container
    short_titles = (
        one for one in (container.titles if container else ()) if one.kind == "abbreviated"
    )
    is_whole = not (is_part and card.container)
    texts = {
        "journal_title": card.container,
        "journal_abbreviation": next((to_plain(one.text) for one in short_titles), ""),
        "series_title": card.container if is_whole else card.series,
        "volume_title": title if is_whole else card.container,
        "paper_title": title if work.type == "ConferencePaper" else "",
        "article_title": title,
        "title": title,
        "institution_name": work.institutions[0].name
        if work.institutions
        else publisher_of(work)[0],
        "volume": card.volume,
        "issue": card.issue,
        "first_page": card.page,
        "edition_number": card.edition,
        "component_number": card.chapter,
    }
    return {name: xml.element(name, text) for name, text in texts.items()} | {
        "issns": xml.issns(card, 2),
        "issn": xml.issns(card, 1),
        "isbn": xml.isbns(card, 1),
        "contributors": xml.contributors(work),
        "item_number": xml.item_number(card),
        "year": xml.years(card, 1),
        "publication_type": xml.publication_type(card),
    }
