"""Writes a record inside the elements of its containers, as one child of a file's <body>."""

from collections.abc import Callable

from msgspec.structs import replace

from schemas.crossref.writer import people
from schemas.crossref.writer.adapting import as_crossref_work
from schemas.crossref.writer.builder import Context, InexpressibleError, Registered, add, add_if
from schemas.crossref.writer.elements import STEPS, Target
from schemas.crossref.writer.layouts import add_work, fill, open_work
from schemas.model.work import Event, Work
from schemas.xml.elements import Element, local_name

# The records of one child of <body>, by genre.
Chain = dict[str, Registered]

_PARTS = ("book-chapter", "reference-entry", "report-component")
_HOLD_COMPONENTS = (
    "journal_article",
    "conference_paper",
    "content_item",
    "dissertation",
    "dataset",
)
_OUTER_HOLDS_COMPONENTS = (
    "report-paper_metadata",
    "report-paper_series_metadata",
    "standard_metadata",
    "database_metadata",
)
_NEWEST_POSTED_TYPES = ("blog", "poster")
_OLDER_POSTED_TYPES = {"working_paper": "preprint", "dissertation": "other", "report": "other"}


def add_record(body: Element, record: Registered, context: Context) -> Element:
    """Add a record with its containers, and return its own element. Raises InexpressibleError."""
    work = as_crossref_work(record.work)
    context.must_be_valid |= work is not record.work
    record = Registered(record.doi, record.url, work, record.parts, record.timestamp)
    if work.genre == "component":
        return _add_component(body, record, context)
    chain = {container.genre: _container(container, context) for container in work.containers}
    if work.deposited_with:
        chain[work.deposited_with.genre] = Registered("", "", work.deposited_with)
    chain[work.genre] = record
    outermost = next((genre for genre in _WRITERS if genre in chain), None)
    if outermost is None:
        raise InexpressibleError(f"Crossref's schema states a {work.genre} only within its parts.")
    return _WRITERS[outermost](body, chain, context)


def _container(work: Work, context: Context) -> Registered:
    """Return what to write for a container: the copy that its part holds, or its own record."""
    wanted = work.doi and (context.prefers_own_records or not work.url)
    own = context.find(work.doi) if wanted else None
    if own and own.work.genre == work.genre and own.work.source == "crossref":
        return own
    # Without a URL, no <doi_data> is written, so the container's own record is not overwritten.
    return Registered(work.doi, "" if own or context.prefers_own_records else work.url, work)


def _journal(body: Element, chain: Chain, context: Context) -> Element:
    outer = add(body, "journal")
    element = add_work(outer, "journal_metadata", chain["journal"], context)
    if issue := chain.get("journal-issue"):
        element = add_work(outer, "journal_issue", issue, context)
        number = Work("JournalVolume", volume=issue.work.volume)
        volume = chain.get("journal-volume") or Registered("", "", number)
        if volume.work.volume:
            add_work(element, "journal_volume", volume, context)
        fill(element, "journal_issue, after its volume", issue, context)
    if article := chain.get("journal-article"):
        coverage = article.work.coverage
        element = add_work(outer, "journal_article", article, context, publication_type=coverage)
    return element


def _book(body: Element, chain: Chain, context: Context) -> Element:
    book = chain["book"]
    outer = add(body, "book", book_type=book.work.subtype or "other")
    if series := chain.get("book-series"):
        element = _within(outer, "book_series_metadata", book, "series_metadata", series, context)
    elif book_set := chain.get("book-set"):
        element = _within(outer, "book_set_metadata", book, "set_metadata", book_set, context)
    else:
        element = add_work(outer, "book_metadata", book, context)
    return _part_or(element, outer, chain, context)


def _report(body: Element, chain: Chain, context: Context) -> Element:
    report = chain["report"]
    outer = add(body, "report-paper", publication_type=report.work.coverage)
    if series := chain.get("report-series"):
        tag = "report-paper_series_metadata"
        element = _within(outer, tag, report, "series_metadata", series, context)
    else:
        element = add_work(outer, "report-paper_metadata", report, context)
    return _part_or(element, outer, chain, context)


def _standard(body: Element, chain: Chain, context: Context) -> Element:
    standard = chain["standard"]
    outer = add(body, "standard", publication_type=standard.work.coverage)
    status = standard.work.publication_status
    element = add_work(outer, "standard_metadata", standard, context, publication_status=status)
    return _part_or(element, outer, chain, context)


def _within(
    outer: Element, tag: str, whole: Registered, inner: str, series: Registered, context: Context
) -> Element:
    """Add a book, a report or some proceedings, which begin with their series or set."""
    element = open_work(outer, tag, whole)
    add_work(element, inner, series, context)
    fill(element, tag, whole, context)
    return element


def _part_or(whole: Element, outer: Element, chain: Chain, context: Context) -> Element:
    """Add the chain's chapter, and return its element; or the whole's, if there is no chapter."""
    part = next((chain[genre] for genre in _PARTS if genre in chain), None)
    if part is None:
        return whole
    usual = "reference_entry" if part.work.genre == "reference-entry" else "chapter"
    attributes = {
        "component_type": part.work.subtype or usual,
        "level_sequence_number": part.work.level,
        "publication_type": part.work.coverage,
    }
    return add_work(outer, "content_item", part, context, **attributes)


def _conference(body: Element, chain: Chain, context: Context) -> Element:
    proceedings, outer = chain["proceedings"], add(body, "conference")
    people.add_contributors(outer, proceedings.work.contributors, context)
    _add_event(outer, proceedings.work.event or Event(""))
    if series := chain.get("proceedings-series"):
        tag = "proceedings_series_metadata"
        element = _within(outer, tag, proceedings, "series_metadata", series, context)
    else:
        element = add_work(outer, "proceedings_metadata", proceedings, context)
    if paper := chain.get("proceedings-article"):
        coverage = paper.work.coverage
        element = add_work(outer, "conference_paper", paper, context, publication_type=coverage)
    return element


def _add_event(parent: Element, event: Event) -> None:
    holder = add(parent, "event_metadata")
    add(holder, "conference_name", event.name)
    add_if(holder, "conference_theme", event.theme)
    add_if(holder, "conference_acronym", event.acronym)
    for sponsor in event.sponsors[:10]:
        add(holder, "conference_sponsor", sponsor)
    add_if(holder, "conference_number", event.number)
    add_if(holder, "conference_location", event.location)
    days = {
        f"{which}_{unit}": number
        for which, date in (("start", event.start), ("end", event.end))
        for unit, number in zip(("year", "month", "day"), date.split("-"), strict=False)
    }
    if event.dates or event.start or event.end:
        add(holder, "conference_date", event.dates, **days)


def _database(body: Element, chain: Chain, context: Context) -> Element:
    outer = add(body, "database")
    element = add_work(outer, "database_metadata", chain["database"], context)
    if dataset := chain.get("dataset"):
        element = add_work(outer, "dataset", dataset, context, dataset_type=dataset.work.subtype)
    return element


def _dissertation(body: Element, chain: Chain, context: Context) -> Element:
    thesis = chain["dissertation"]
    return add_work(body, "dissertation", thesis, context, publication_type=thesis.work.coverage)


def _posted_content(body: Element, chain: Chain, context: Context) -> Element:
    *_, record = chain.values()
    usual = {"blog-post": "blog", "posted-content": "other"}.get(record.work.genre, "")
    kind = record.work.subtype or usual
    if kind in _NEWEST_POSTED_TYPES and not context.allows_newest():
        kind = "other"
    if context.version == "5.5.0":
        kind = _OLDER_POSTED_TYPES.get(kind, kind)
    return add_work(body, "posted_content", record, context, type=kind)


def _peer_review(body: Element, chain: Chain, context: Context) -> Element:
    record = chain["peer-review"]
    review, attributes = record.work.review, {"type": record.work.subtype}
    if review:
        attributes |= {"stage": review.stage, "recommendation": review.recommendation}
        attributes["revision-round"] = review.revision_round
    return add_work(body, "peer_review", record, context, **attributes)


def _pending_publication(body: Element, chain: Chain, context: Context) -> Element:
    record = chain["pending-publication"]
    element = add_work(body, "pending_publication", record, context)
    for journal in record.work.containers[:1]:
        stated = Registered(journal.doi, "", journal)
        holder = add_work(element, "publication", stated, context)
        has_issn = any(one.scheme == "ISSN" for one in journal.identifiers)
        for step in ("doi", "one_issn" if has_issn else "isbns?"):
            STEPS[step](Target(holder, stated, context))
    fill(element, "pending_publication, after its journal", record, context)
    return element


def _add_component(body: Element, record: Registered, context: Context) -> Element:
    """Add a component in its parent if it was deposited so, and otherwise standing alone."""
    # The schema requires a parent. Crossref's own output leaves it out, so some have none.
    parent, *further = record.work.containers or (Work(record.work.type, doi=record.doi),)
    whole = Registered("", "", replace(parent, containers=tuple(further)))
    own = context.find(parent.doi) if parent.doi and parent.genre else None
    holder = None
    if not parent.doi or (own and own.work.genre == parent.genre != "component"):
        element = add_record(body, own or whole, context)
        if local_name(element) in _HOLD_COMPONENTS:
            holder = element
        elif local_name(element) in _OUTER_HOLDS_COMPONENTS:
            holder = element.getparent()
        else:
            body.remove(body[-1])
    if holder is None:
        holder = add(body, "sa_component", parent_doi=parent.doi)
    attributes = {"parent_relation": record.work.parent_relation}
    attributes["reg-agency"] = record.work.agency
    return add_work(add(holder, "component_list"), "component", record, context, **attributes)


# What writes a chain, by the genre that decides its outermost element.
_WRITERS: dict[str, Callable[[Element, Chain, Context], Element]] = {
    "pending-publication": _pending_publication,
    "journal": _journal,
    "book": _book,
    "report": _report,
    "standard": _standard,
    "proceedings": _conference,
    "database": _database,
    "dissertation": _dissertation,
    "peer-review": _peer_review,
    **dict.fromkeys(("preprint", "posted-content", "blog-post"), _posted_content),
}
