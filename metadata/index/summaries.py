"""The few fields of a work that matching and lists need, stored beside its description."""

from collections.abc import Sequence

from metadata.index import normalise
from schemas.model.bibliographic import (
    Bibliographic,
    dated_container,
    editors_of,
    publisher_of,
    stand_in_title,
)
from schemas.model.kernel import Stored
from schemas.model.people import Contributor
from schemas.model.work import Work
from schemas.text.rich import to_plain

# Raise this with any change to how a record's summary, keys or terms are derived. Records that were
# indexed before stay findable, and a periodic task indexes them again.
INDEX_REVISION = 2

_MOST_TITLES = 4
_MOST_AUTHORS = 6
_LONGEST_TITLE = 1_000
_PLAIN_AUTHORS = frozenset({"author", "corresponding-author"})


class WorkSummary(Stored, frozen=True):
    """What a citation says of a work, in plain text. The field names are part of the stored format."""

    type: str
    title: str
    subtitle: str = ""
    other_titles: tuple[str, ...] = ()
    # Family names, of the editors where there are no authors.
    authors: tuple[str, ...] = ()
    # The titles of its journal or book, the main one first.
    containers: tuple[str, ...] = ()
    series: str = ""
    issns: tuple[str, ...] = ()
    isbns: tuple[str, ...] = ()
    volume: str = ""
    issue: str = ""
    page: str = ""
    last_page: str = ""
    # The article number.
    number: str = ""
    chapter: str = ""
    edition: str = ""
    # The year that it is cited by, then any other in which it was published.
    years: tuple[int, ...] = ()
    coverage: str = ""
    # The `INDEX_REVISION` with which it was made.
    revision: int = 0
    # The roles of `authors`, such as `director`. Empty if all are authors.
    roles: tuple[str, ...] = ()
    # Where a preprint was posted.
    server: str = ""

    @property
    def year(self) -> int | None:
        """The year that the work is cited by."""
        return self.years[0] if self.years else None

    @property
    def author_roles(self) -> tuple[str, ...]:
        """The role of each of the `authors`."""
        return self.roles or ("author",) * len(self.authors)

    @property
    def credits(self) -> list[str]:
        """The `authors` for a reader, each with its role unless that is an author's."""
        return [
            name if role == "author" else f"{name} ({role.replace('-', ' ').replace('_', ' ')})"
            for name, role in zip(self.authors, self.author_roles, strict=True)
        ]

    @property
    def container(self) -> str:
        """The main title of the work's journal or book."""
        return self.containers[0] if self.containers else ""


def summarise(work: Work, cited: Bibliographic, doi: str) -> WorkSummary:
    """Return the summary of a work, in plain text."""
    title = to_plain(cited.title.text) or stand_in_title(work, doi)
    other_titles = (to_plain(other.text) for other in work.titles[:_MOST_TITLES])
    people = cited.authors or editors_of(work)
    is_part = work.genre != "component" or work.parent_relation == "isPartOf"
    return WorkSummary(
        type=work.type,
        title=title[:_LONGEST_TITLE],
        subtitle=to_plain(cited.title.subtitle)[:_LONGEST_TITLE],
        other_titles=tuple([other[:_LONGEST_TITLE] for other in other_titles if other != title]),
        authors=tuple([person.sort_name for person in people[:_MOST_AUTHORS]]),
        roles=_roles_of(people[:_MOST_AUTHORS]),
        containers=_titles_of(cited.container) if is_part else (),
        series=_titles_of(cited.series)[0] if cited.series else "",
        issns=cited.issns,
        isbns=cited.isbns,
        volume=cited.volume,
        issue=cited.issue,
        page=work.first_page,
        last_page=work.last_page,
        number=work.article_number,
        chapter=cited.chapter,
        edition=cited.edition,
        years=_years(work, cited),
        coverage=work.coverage,
        server=publisher_of(work)[0][:_LONGEST_TITLE] if work.type == "Preprint" else "",
        revision=INDEX_REVISION,
    )


def pages_of(card: WorkSummary) -> list[str]:
    """Return the work's first page and its article number, normalised, where it has them."""
    return [page for text in (card.page, card.number) if text and (page := normalise.page(text))]


def _roles_of(people: Sequence[Contributor]) -> tuple[str, ...]:
    for person in people:
        if "author" not in person.roles:
            return tuple(
                "author" if _PLAIN_AUTHORS.intersection(one.roles) else one.roles[0]
                for one in people
            )
    return ()


def _titles_of(container: Work | None) -> tuple[str, ...]:
    """Return a container's titles, the main one first."""
    main = container.main_title if container else None
    if container is None or main is None:
        return ()
    return tuple(dict.fromkeys([to_plain(title.text) for title in (main, *container.titles)]))


def _years(work: Work, cited: Bibliographic) -> tuple[int, ...]:
    """Return the year that the work is cited by, and then any other in which it was published."""
    dates = [cited.issued] if cited.issued else []
    dates += [date for date in work.dates if date.kind == "published"]
    container = dated_container(work)
    if container and (container.genre == "journal-issue" or not work.dates):
        dates += [date for date in container.dates if date.kind == "published"]
    return tuple(dict.fromkeys(filter(None, [date.year for date in dates])))
