"""Arranges a work that came in another format as Crossref arranges its own. Pure functions.

Crossref has a genre for each work, puts the volume and the issue on a container, and wants a book's
publisher and date on the book and not on its chapter.
"""

from collections.abc import Callable

from msgspec.structs import replace

from schemas.crossref.writer.builder import InexpressibleError
from schemas.dictionary import shipped
from schemas.model.bibliographic import Bibliographic, bibliographic, publisher_of
from schemas.model.people import Identifier, Organization
from schemas.model.work import Date, Event, Title, Work
from schemas.text.rich import from_plain, to_plain

_WHOLES = {
    "book-chapter": "book",
    "reference-entry": "book",
    "report-component": "report",
    "proceedings-article": "proceedings",
}
_SERIES = {"book": "book-series", "report": "report-series", "proceedings": "proceedings-series"}


def as_crossref_work(work: Work) -> Work:
    """Return the work with a genre and containers that Crossref has. Raises InexpressibleError."""
    if work.genre and all(container.genre for container in work.containers):
        return work
    genre = work.genre or shipped().mapped("creationType", work.type, "crossref")
    cited = bibliographic(work)
    if not work.genre and genre == "pending-publication":  # An article of no narrower type.
        genre = "journal-article" if cited.container else "posted-content"
    if genre not in _ADAPTERS:
        raise InexpressibleError(f"Crossref's schema has no place for the type {work.type}.")
    if work.contributors and not any(one.first for one in work.contributors):
        first, *others = work.contributors
        work = replace(work, contributors=(replace(first, first=True), *others))
    return _ADAPTERS[genre](replace(work, genre=genre), cited)


def _dated(work: Work, cited: Bibliographic, kind: str) -> tuple[Date, ...]:
    """Return the work's dates, with the one that it is cited by as this kind if it has none such."""
    if cited.issued is None or any(date.kind == kind for date in work.dates):
        return work.dates
    return (*work.dates, replace(cited.issued, kind=kind, medium=""))


def _numbers(scheme: str, values: tuple[str, ...]) -> tuple[Identifier, ...]:
    return tuple(Identifier(scheme, value) for value in dict.fromkeys(values))


def _publishers(work: Work) -> tuple[Organization, ...]:
    name, place = publisher_of(work)
    return (Organization(name, places=(place,) if place else ()),) if name else ()


def _in_a_journal(work: Work, cited: Bibliographic) -> Work:
    if cited.container is None:
        raise InexpressibleError("Crossref's schema requires the title of a journal.")
    journal = replace(cited.container, genre="journal", identifiers=_numbers("ISSN", cited.issns))
    work = replace(work, dates=_dated(work, cited, "published"), containers=(journal,))
    if work.genre == "pending-publication":
        return work
    issue = Work(
        "JournalIssue",
        genre="journal-issue",
        dates=tuple(date for date in work.dates if date.kind == "published"),
        volume=cited.volume,
        issue=cited.issue,
    )
    if work.genre == "journal-volume":
        return replace(work, deposited_with=issue)
    if work.genre == "journal-article" and (cited.volume or cited.issue):
        return replace(work, containers=(issue, journal))
    return work


def _as_whole(whole: Work, genre: str, work: Work, series: Work | None) -> tuple[Work, ...]:
    """Return a book, a report or some proceedings, and then its series if that has an ISSN."""
    cited = bibliographic(work)
    others = tuple(one for one in whole.identifiers if one.scheme not in ("ISBN", "ISSN"))
    whole = replace(
        whole,
        genre=genre,
        dates=_dated(work, cited, "published"),
        publishers=_publishers(work),
        identifiers=(*_numbers("ISBN", cited.isbns), *others),
        volume=cited.volume,
        edition=cited.edition,
        no_isbn_reason="monograph",
    )
    if genre == "proceedings":
        title = to_plain(whole.main_title.text) if whole.main_title else ""
        whole = replace(whole, event=work.event or Event(title))
    if series is None or not cited.issns:
        return (whole,)
    return whole, replace(series, genre=_SERIES[genre], identifiers=_numbers("ISSN", cited.issns))


def _whole(work: Work, cited: Bibliographic) -> Work:
    whole, *series = _as_whole(work, work.genre, work, cited.container)
    return replace(whole, containers=tuple(series))


def _part(work: Work, cited: Bibliographic) -> Work:
    if cited.container is None:
        raise InexpressibleError("Crossref's schema requires the book or the proceedings.")
    containers = _as_whole(cited.container, _WHOLES[work.genre], work, cited.series)
    return replace(work, containers=containers)


def _by_an_institution(date_kind: str) -> Callable[[Work, Bibliographic], Work]:
    def adapt(work: Work, cited: Bibliographic) -> Work:
        return replace(
            work,
            dates=_dated(work, cited, date_kind),
            institutions=work.institutions or _publishers(work),
            containers=(),
        )

    return adapt


def _standard(work: Work, cited: Bibliographic) -> Work:
    body = next(iter(_publishers(work)), None)
    return replace(work, dates=_dated(work, cited, "approved"), standards_body=body, containers=())


def _dataset(work: Work, cited: Bibliographic) -> Work:
    """A dataset is always in a database, which takes its publisher's name if it has no other."""
    named = Work("Dataset", titles=(Title(from_plain(publisher_of(work)[0])),))
    database = replace(cited.container or named, genre="database", publishers=_publishers(work))
    return replace(work, containers=(database,))


def _component(work: Work, cited: Bibliographic) -> Work:
    parents = [Work(parent.type, doi=parent.doi) for parent in work.containers if parent.doi]
    if not parents:
        raise InexpressibleError("Crossref's schema requires the DOI of a component's parent.")
    return replace(work, containers=(parents[0],), parent_relation="isPartOf")


_ADAPTERS: dict[str, Callable[[Work, Bibliographic], Work]] = {
    **dict.fromkeys(
        ("journal-article", "journal-issue", "journal-volume", "pending-publication"), _in_a_journal
    ),
    **dict.fromkeys(_SERIES, _whole),
    **dict.fromkeys(_WHOLES, _part),
    **dict.fromkeys(("preprint", "posted-content", "blog-post"), _by_an_institution("posted")),
    "journal": lambda work, cited: replace(work, containers=()),
    "dissertation": _by_an_institution("approved"),
    "peer-review": _by_an_institution("reviewed"),
    "standard": _standard,
    "dataset": _dataset,
    "component": _component,
}
