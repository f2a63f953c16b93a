"""Links an issue or a book with its parts.

A part holds a copy of the whole among its containers, with the whole's DOI. The whole states
`HasPart` for each part.
"""

from msgspec.structs import replace

from metadata.editing.merging import carry_over
from metadata.editing.storing import with_work
from schemas.model.description import Description
from schemas.model.parts import Relation
from schemas.model.work import Work
from schemas.names import as_typed, key_of

_HAS_PART = "HasPart"
# Every part holds a copy, so a copy names only so many of the whole's contributors.
_MOST_CONTRIBUTORS = 50


def as_containers(doi: str, whole: Work) -> tuple[Work, ...]:
    """Return the containers of a work that is part of this whole, with what a citation needs."""
    contributors = whole.contributors[:_MOST_CONTRIBUTORS]
    nearest = Work(
        whole.type,
        # This genre says that a part is cited by its journal's title, and not by the issue's.
        genre="journal-issue" if whole.type == "JournalIssue" else "",
        doi=doi,
        titles=whole.titles,
        contributors=tuple(replace(one, affiliations=()) for one in contributors),
        dates=whole.dates,
        language=whole.language,
        identifiers=whole.identifiers,
        publishers=whole.publishers,
        volume=whole.volume,
        issue=whole.issue,
        edition=whole.edition,
        series_number=whole.series_number,
        event=whole.event,
    )
    return (nearest, *whole.containers)


def whole_of(work: Work) -> str:
    """Return the DOI of the issue or book that a work is directly in, or an empty string."""
    return work.containers[0].doi if work.containers else ""


def parts_of(whole: Description) -> list[str]:
    """Return the DOIs that a whole lists as its parts."""
    relations = whole.parts.relations or ()
    found = (one for one in relations if one.relator == _HAS_PART and one.scheme == "doi")
    return [as_typed(relation.target) for relation in found]


def with_part(whole: Description, doi: str) -> Description:
    """Return the whole with this DOI among its parts."""
    if key_of(doi) in map(key_of, parts_of(whole)):
        return whole
    relations = (*(whole.parts.relations or ()), Relation(_HAS_PART, doi))
    return replace(whole, parts=replace(whole.parts, relations=relations))


def with_changed_whole(part: Description, doi: str, before: Work, after: Work) -> Description:
    """Return a part with a change to its whole made in its copy. Its own changes there stay."""
    work = part.work
    if key_of(whole_of(work)) != key_of(doi):
        return part
    old, new = as_containers(doi, before), as_containers(doi, after)
    return with_work(part, replace(work, containers=carry_over(old, new, work.containers)))
