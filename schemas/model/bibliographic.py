"""Gathers from a work and its containers what a citation says of it. Pure functions."""

from collections.abc import Iterable, Sequence

from msgspec import Struct

from schemas.model.people import Contributor
from schemas.model.work import Date, Event, Text, Title, Work
from schemas.text.rich import NO_TEXT, RichText, to_plain

_AUTHOR_ROLES = frozenset({"author", "corresponding-author", "composer", "director"})
_PERFORMER_ROLES = frozenset({"performer", "conductor", "narrator"})
_AUTHOR_ROLES_BY_TYPE = {
    "PeerReview": _AUTHOR_ROLES | {"reviewer", "reviewer-external", "stats-reviewer"},
    **dict.fromkeys(("SoundRecording", "AudioFile"), _AUTHOR_ROLES | _PERFORMER_ROLES),
    "Grant": _AUTHOR_ROLES | {"investigator", "lead_investigator", "co-lead_investigator"},
}
_EDITOR_ROLES = frozenset({"editor"})
_TRANSLATOR_ROLES = frozenset({"translator"})

# The dates by which a work may be cited, best first: by kind, and a publication by its medium.
_CITED_DATES = {
    kind: rank
    for rank, kind in enumerate(
        """print published online other available posted reviewed approved created accepted
        awarded start""".split()
    )
}
# An issue or a volume only places a work in its journal, so it is not cited by its own title.
_NUMBERED_GENRES = ("journal-issue", "journal-volume")
_CHAPTER_TYPES = ("BookChapter", "Chapter", "ReportChapter")
_STAND_IN_LENGTH = 200
_NO_TITLE = Title(NO_TEXT)


class Bibliographic(Struct, frozen=True, gc=False):
    """A work as it is cited, with what it takes from its containers."""

    title: Title
    # A chapter that names nobody has the authors of its book.
    authors: Sequence[Contributor]
    issued: Date | None
    # The journal or book that it is in, and the series or set round that.
    container: Work | None
    series: Work | None
    volume: str
    issue: str
    chapter: str
    edition: str
    issns: tuple[str, ...]
    isbns: tuple[str, ...]


def bibliographic(work: Work) -> Bibliographic:
    """Return what a citation of the work needs. Every deposited record passes through here."""
    volume = issue = chapter = edition = ""
    numbers: dict[str, list[str]] = {"ISSN": [], "ISBN": []}
    for one in chain_of(work):
        volume, issue = volume or one.volume, issue or one.issue
        chapter, edition = chapter or one.chapter, edition or one.edition
        for identifier in one.identifiers:
            if identifier.scheme in numbers:
                numbers[identifier.scheme].append(identifier.value)
    named = [one for one in work.containers if one.titles and one.genre not in _NUMBERED_GENRES]
    container = named[0] if named else None
    authors = authors_of(work)
    if not work.contributors and container and work.type in _CHAPTER_TYPES:
        authors = authors_of(container)
    return Bibliographic(
        title=work.main_title or _NO_TITLE,
        authors=authors,
        issued=issued_date(work),
        container=container,
        series=named[1] if len(named) > 1 else None,
        volume=volume,
        issue=issue,
        chapter=chapter,
        edition=edition,
        issns=tuple(numbers["ISSN"]),
        isbns=tuple(numbers["ISBN"]),
    )


def chain_of(work: Work) -> tuple[Work, ...]:
    """Return the work and its containers. A component does not share its parent's place."""
    return (work,) if work.genre == "component" else (work, *work.containers)


def is_author(contributor: Contributor, work_type: str) -> bool:
    """Return whether a citation of this type of work names the contributor as an author."""
    return not _AUTHOR_ROLES_BY_TYPE.get(work_type, _AUTHOR_ROLES).isdisjoint(contributor.roles)


def authors_of(work: Work) -> list[Contributor]:
    """Return the work's own authors, in the order in which they are cited."""
    return _with_roles(work, _AUTHOR_ROLES_BY_TYPE.get(work.type, _AUTHOR_ROLES))


def editors_of(work: Work) -> list[Contributor]:
    """Return the work's own editors. A chapter's book has its own."""
    return _with_roles(work, _EDITOR_ROLES)


def translators_of(work: Work) -> list[Contributor]:
    return _with_roles(work, _TRANSLATOR_ROLES)


def _with_roles(work: Work, roles: frozenset[str]) -> list[Contributor]:
    """Return the named contributors in these roles. One that is marked as first comes first."""
    found = [
        contributor
        for contributor in work.contributors
        if not roles.isdisjoint(contributor.roles)
        and (contributor.family or contributor.name or contributor.anonymous)
    ]
    if found and not found[0].first:
        for position, contributor in enumerate(found):
            if contributor.first:
                return [contributor, *found[:position], *found[position + 1 :]]
    return found


def date_label(date: Date) -> str:
    """Return a date's kind, or the medium of a publication that has one."""
    return date.medium if date.kind == "published" and date.medium else date.kind


def best_date(dates: Iterable[Date]) -> Date | None:
    """Return the one of these dates by which a work would be cited."""
    best, best_rank = None, len(_CITED_DATES)
    for date in dates:
        rank = _CITED_DATES.get(date_label(date), best_rank)
        if rank < best_rank:
            best, best_rank = date, rank
    return best


def issued_date(work: Work) -> Date | None:
    """Return the date by which the work is cited.

    A chapter with no date has its book's. An article that appeared online in another year than its
    printed issue has the issue's date, because it is cited with that issue's volume and pages.
    """
    own = best_date(work.dates)
    dated = dated_container(work)
    if dated is None:
        return own
    inherited = best_date(dated.dates)
    if not work.dates:
        return inherited
    if own and inherited and dated.genre == "journal-issue" and inherited.medium == "print":
        in_the_issue = dated.volume or dated.issue
        if in_the_issue and own.medium != "print" and own.year != inherited.year:
            return inherited
    return own


def dated_container(work: Work) -> Work | None:
    """Return the nearest container that has a date."""
    for container in work.containers:
        if container.dates:
            return container
    return None


def publisher_of(work: Work) -> tuple[str, str]:
    """Return the publisher's name and place. An institution or the registrant stands in for none."""
    chain = [work, *work.containers]
    if work.deposited_with:
        chain.append(work.deposited_with)
    for one in chain:
        for body in (*one.publishers, one.standards_body):
            if body and body.name:
                return body.name, body.places[0] if body.places else ""
    for body in work.institutions:
        if body.name or body.identifiers:
            return body.name or body.identifiers[0].value, ""
    return work.registrant, ""


def language_of(work: Work) -> str:
    """Return the work's language, or else that of its nearest container that has one."""
    return next((one.language for one in (work, *work.containers) if one.language), "")


def event_of(work: Work) -> Event | None:
    """Return the conference of some proceedings, or of a paper in them."""
    return next((one.event for one in chain_of(work) if one.event), None)


def pages_of(work: Work) -> list[str]:
    """Return the first page, and the last if it is another."""
    if work.last_page and work.last_page != work.first_page:
        return list(filter(None, (work.first_page, work.last_page)))
    return [work.first_page] if work.first_page else []


def main_abstract(work: Work) -> Text | None:
    """Return the abstract to show: an ordinary one before a graphical one, in the work's language."""
    language = language_of(work).partition("-")[0]

    def rank(text: Text) -> tuple[bool, bool, bool]:
        in_another_language = text.language.partition("-")[0] not in (language, "")
        return text.kind != "abstract", bool(text.subtype), bool(language) and in_another_language

    texts = [text for text in work.descriptions if text.kind in ("abstract", "description")]
    return min((text for text in texts if text.text), key=rank, default=None)


def full_title(title: Title) -> RichText:
    """Return a title and its subtitle, with one mark between them."""
    if not (title.subtitle and title.text):
        return title.text or title.subtitle
    if to_plain(title.text).endswith((":", "?", "!", ".", "：", "？")):
        return RichText(f"{title.text} {title.subtitle}")
    return RichText(f"{title.text}: {title.subtitle}")


def stand_in_title(work: Work, doi: str) -> str:
    """Return a name for a work that has no title, as issues, volumes and components often do."""
    for text in work.descriptions:
        if text.kind == "description" and text.text:
            return to_plain(text.text)[:_STAND_IN_LENGTH].rstrip()
    whole = next(filter(None, (container.main_title for container in work.containers)), None)
    numbers = {"volume": work.volume, "issue": work.issue, "part": work.chapter}
    place = [f"{label} {number}" for label, number in numbers.items() if number]
    # The place of an article is its issue's name, and not its own.
    if whole and place and work.type != "JournalArticle":
        return ", ".join([to_plain(whole.text), *place])
    return doi
