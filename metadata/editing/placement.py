"""Edits the facts that may stand on a work or on one of its containers, each where it stands."""

import re
from collections.abc import Callable
from typing import Any

from msgspec.structs import replace

from metadata.editing.alignment import Alignment, are_similar
from schemas.model.bibliographic import best_date, bibliographic, chain_of, issued_date
from schemas.model.conversions.kernel_to_work import container_type
from schemas.model.people import Identifier, Organization
from schemas.model.work import Date, Title, Work
from schemas.text.rich import RichText, from_plain

# A work with no date of publication is cited by one of these, which is a fact of its own.
_EARLIER_DATES = ("accepted", "created")
_BOOK_TYPES = ("Book", "Ebook", "PrintedBook", "ConferenceProceedings", "Report", "Standard")


def split_numbers(text: str) -> list[str]:
    """Return the ISSNs or ISBNs of a list that has commas or semicolons between them."""
    return [part.strip() for part in re.split("[,;]", text) if part.strip()]


def with_main_title(work: Work, **changes: Any) -> Work:
    """Return the work with these fields changed in its main title, which is added if need be."""
    main = work.main_title
    if main is None:
        return replace(work, titles=(Title(**changes),))
    titles = [replace(main, **changes) if title is main else title for title in work.titles]
    return replace(work, titles=tuple(titles))


def with_container(work: Work, title: str) -> Work:
    """Return the work in a journal or book of this title. With no title, it is in none."""
    return with_container_title(work, from_plain(title))


def with_container_title(work: Work, title: RichText) -> Work:
    """Return what `with_container` does, for a title that may have markup."""
    container = bibliographic(work).container
    if container is None:
        added = Work(container_type(work.type), titles=(Title(title),))
        return replace(work, containers=(*work.containers, added))
    if title:
        return with_holder(work, container, with_main_title(container, text=title))
    # The form still shows the container's numbers, so they are kept.
    numbers = [one for one in container.identifiers if one.scheme in ("ISSN", "ISBN")]
    others = [one for one in work.containers if one is not container]
    return replace(work, containers=tuple(others), identifiers=(*work.identifiers, *numbers))


def with_number(work: Work, field: str, value: str) -> Work:
    """Return the work with another `volume`, `issue` or similar number."""
    chain = chain_of(work)
    shown = next(filter(None, (getattr(one, field) for one in chain)), "")
    if not shown:
        holder = next((one for one in chain if one.genre == "journal-issue"), work)
        return with_holder(work, holder, replace(holder, **{field: value}))

    def change(one: Work) -> Work:
        if getattr(one, field) == shown or not value:
            return replace(one, **{field: value})
        return one

    return _with_each(work, change)


def standard_numbers(work: Work, scheme: str, medium: str | None = None) -> list[str]:
    """Return the ISSNs or ISBNs of the work and its containers: all, or those of one medium."""
    identifiers = (one for holder in chain_of(work) for one in holder.identifiers)
    return [one.value for one in identifiers if _is_number(one, scheme, medium)]


def with_standard_numbers(
    work: Work, scheme: str, values: list[str], medium: str | None = None
) -> Work:
    """Return the work with these `standard_numbers`. One that is corrected keeps its medium."""
    shown = standard_numbers(work, scheme, medium)
    pairs = Alignment(shown, values).by_similarity(str).by_position().pairs
    new_values = {origin: values[position] for position, origin in pairs.items()}
    added = [
        Identifier(scheme, value, medium=medium or "")
        for position, value in enumerate(values)
        if position not in pairs
    ]
    holder_of_added = _holder_of_numbers(work, scheme)
    origins = iter(range(len(shown)))

    def change(holder: Work) -> Work:
        identifiers = []
        for identifier in holder.identifiers:
            if not _is_number(identifier, scheme, medium):
                identifiers.append(identifier)
            elif value := new_values.get(next(origins)):
                identifiers.append(replace(identifier, value=value))
        if holder is holder_of_added:
            identifiers += added
        return replace(holder, identifiers=tuple(identifiers))

    return _with_each(work, change)


def with_publisher(work: Work, name: str) -> Work:
    """Return the work with another publisher. A name that is only corrected keeps its details."""
    if not name:
        containers = tuple(replace(one, publishers=()) for one in work.containers)
        return replace(work, publishers=(), containers=containers, registrant="")
    holders = (one for one in (work, *work.containers) if one.publishers or one.standards_body)
    holder = next(holders, work)
    publisher = Organization(name)
    if holder.publishers and are_similar(holder.publishers[0].name, name):
        publisher = replace(holder.publishers[0], name=name)
    renamed = replace(holder, publishers=(publisher, *holder.publishers[1:]))
    return replace(with_holder(work, holder, renamed), registrant="")


def with_date(work: Work, value: str) -> Work:
    """Return the work with another date to be cited by."""
    shown = issued_date(work)
    if not value:
        return _without_cited_dates(work, shown)
    if shown is None or (shown.kind in _EARLIER_DATES and shown in work.dates):
        edited = replace(work, dates=(Date("published", value), *work.dates))
    else:
        holder = next(one for one in (work, *work.containers) if shown in one.dates)
        date = replace(shown, value=value, season=0, quarter=0, note="")
        dates = tuple(date if one is shown else one for one in holder.dates)
        edited = with_holder(work, holder, replace(holder, dates=dates))
    cited = issued_date(edited)
    if cited and cited.value == value:
        return edited
    # The work's date and its printed issue's compete. A date of printing of its own beats both.
    return replace(work, dates=(Date("published", value, "print"), *work.dates))


def _without_cited_dates(work: Work, shown: Date | None) -> Work:
    def cleared(holder: Work) -> Work:
        kept = [
            date
            for date in holder.dates
            if date is not shown and (date.kind in _EARLIER_DATES or not best_date([date]))
        ]
        return replace(holder, dates=tuple(kept))

    return replace(cleared(work), containers=tuple(map(cleared, work.containers)))


def _is_number(identifier: Identifier, scheme: str, medium: str | None) -> bool:
    return identifier.scheme == scheme and medium in (None, identifier.medium)


def _holder_of_numbers(work: Work, scheme: str) -> Work:
    """Return the work or container on which a further ISSN or ISBN belongs."""
    chain = chain_of(work)
    for holder in reversed(chain):
        if any(identifier.scheme == scheme for identifier in holder.identifiers):
            return holder
    cited = bibliographic(work)
    if cited.container is None or len(chain) == 1:
        return work
    if scheme == "ISSN":
        return cited.series or cited.container
    return work if work.type in _BOOK_TYPES else cited.container


def with_holder(work: Work, holder: Work, edited: Work) -> Work:
    """Return the work with `holder`, which is the work or one of its containers, replaced."""
    if holder is work:
        return edited
    containers = [edited if one is holder else one for one in work.containers]
    return replace(work, containers=tuple(containers))


def _with_each(work: Work, change: Callable[[Work], Work]) -> Work:
    """Return the work with a change made to it, and then to each container that places it."""
    changed, *containers = map(change, chain_of(work))
    return replace(changed, containers=tuple(containers)) if containers else changed
