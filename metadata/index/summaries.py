"""The few fields of a work that matching and lists need, stored beside its description."""

from metadata.work import Work, family_of
from schemas.model.kernel import Stored
from schemas.model.records import Description

_AUTHORS = 6
_TITLE_LENGTH = 1_000


class WorkSummary(Stored, frozen=True):
    type: str
    title: str
    subtitle: str = ""
    other_titles: tuple[str, ...] = ()
    # Family names, of the editors where there are no authors.
    authors: tuple[str, ...] = ()
    containers: tuple[str, ...] = ()
    series: str = ""
    issns: tuple[str, ...] = ()
    isbns: tuple[str, ...] = ()
    volume: str = ""
    issue: str = ""
    page: str = ""
    last_page: str = ""
    number: str = ""
    chapter: str = ""
    edition: str = ""
    # The year that it is cited by, then any other in which it was published.
    years: tuple[int, ...] = ()
    coverage: str = ""

    @property
    def year(self) -> int | None:
        return self.years[0] if self.years else None

    @property
    def container(self) -> str:
        return self.containers[0] if self.containers else ""


def summary_of(work: Work, description: Description) -> WorkSummary:
    years = [year] if (year := work.year) else []
    for kind, date in description.details.dates:
        if kind in ("print", "online", "issue") and int(date[:4]) not in years:
            years.append(int(date[:4]))
    names = description.kernel.names
    return WorkSummary(
        type=work.type,
        title=work.title[:_TITLE_LENGTH],
        subtitle=work.subtitle[:_TITLE_LENGTH],
        other_titles=tuple([n.value[:_TITLE_LENGTH] for n in names[:4] if n.value != work.title])
        if len(names) > 1
        else (),
        authors=tuple(map(family_of, (work.authors or work.editors)[:_AUTHORS])),
        containers=work.container_titles,
        series=work.series,
        issns=work.issns,
        isbns=work.isbns,
        volume=work.volume,
        issue=work.issue,
        page=work.first_page,
        last_page=work.last_page,
        number=work.article_number,
        chapter=work.chapter,
        edition=work.edition,
        years=tuple(years),
        coverage=dict(description.details.notes).get("publication_type", ""),
    )
