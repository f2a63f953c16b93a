"""Works out a record's metadata after a DataCite write. It stores nothing.

An update sends only some attributes, and the stored record may hold much that DataCite cannot
express. So the record is put into DataCite's terms, before and after the update, and only the
difference between those two is made in the stored record.
"""

import json
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Mapping
from typing import Any, NamedTuple, TypeVar

from msgspec.structs import replace

from metadata.editing.merging import carry_over
from metadata.editing.placement import with_date
from metadata.editing.storing import with_work
from metadata.writer import parts
from schemas import datacite, names
from schemas.datacite.json_writer import with_names_only
from schemas.datacite.to_record import PUBLISHED, SOURCE
from schemas.faults import Fault
from schemas.model.description import Description
from schemas.model.parts import Funding, Licence, Parts, Relation
from schemas.model.work import Work
from schemas.options import Options

T = TypeVar("T")

# A work's place in its journal or book, which DataCite states only as a relation.
_PLACE = """containers volume issue first_page last_page article_number chapter
    series_number""".split()


class Merged(NamedTuple):
    """A record's new metadata, and what its sender should know about it."""

    description: Description
    warnings: tuple[Fault, ...]


def replaced(current: Description | None, resource: datacite.Resource) -> Merged:
    """Return the metadata after a whole document. As in any deposit, parts that it omits stay."""
    description = resource.description
    if current is not None:
        joined = parts.merged(current.parts, description.parts, in_record=True)
        description = replace(description, parts=joined)
    return Merged(description, resource.warnings)


def updated(
    name: str,
    current: Description | None,
    sent: Mapping[str, Any],
    options: Options,
    *,
    draft: bool,
    served_as: Callable[[Description], Mapping[str, Any]],
) -> Merged:
    """Return the metadata with each sent attribute replaced whole. Raises `Refused`.

    `served_as` gives the attributes that a client reads, which may include a retraction's note and
    the like. A client that sends those back has changed nothing.
    """
    stored = served_as(current) if current else {}
    merged = datacite.merge_attributes(stored, _with_stored_details(stored, sent))
    after = datacite.read_attributes(merged, options, doi=name, draft=draft)
    if current is None:
        return Merged(after.description, after.warnings)
    before = datacite.read_attributes(stored, options, doi=name, draft=True).description
    description = _with_difference(current, before, after.description)
    warnings = after.warnings
    if description != after.description and before != after.description:
        warnings += _partly_applied(name, before, after.description, served_as(description))
    return Merged(description, warnings)


def _with_stored_details(stored: Mapping[str, Any], sent: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return `sent`, with the stored publisher and people in place of their plain forms.

    By default a client reads the publisher and the affiliations as names alone. Sending those back
    must not remove their identifiers, which it never saw.
    """
    if not stored:
        return sent
    plain = with_names_only(dict(stored), publisher=True, affiliations=True)
    restored = dict(sent)
    if "publisher" in sent and sent["publisher"] == plain["publisher"]:
        restored["publisher"] = stored["publisher"]
    for role in ("creators", "contributors"):
        if isinstance(sent.get(role), list):
            restored[role] = _with_stored_people(sent[role], plain[role], stored[role])
    return restored


def _with_stored_people(sent: list[Any], plain: list[Any], stored: list[Any]) -> list[Any]:
    """Return `sent`, with the stored person for each that equals that person's plain form."""
    # People whose plain forms are the same are paired in order.
    waiting: dict[str, deque[Any]] = defaultdict(deque)
    for plain_person, stored_person in zip(plain, stored, strict=True):
        waiting[json.dumps(plain_person, sort_keys=True)].append(stored_person)
    people = []
    for person in sent:
        try:
            same = waiting.get(json.dumps(person, sort_keys=True))
        except RecursionError:
            # No stored person is nested so deeply.
            same = None
        people.append(same.popleft() if same else person)
    return people


def _with_difference(current: Description, before: Description, after: Description) -> Description:
    """Return the stored description with the change from `before` to `after` made in it."""
    description = with_work(current, _changed_work(current.work, before.work, after.work))
    if after.fallback_name and description.stored_kernel is None:
        description = replace(description, fallback_name=after.fallback_name)
    return replace(description, parts=_changed_parts(current.parts, before.parts, after.parts))


def _changed_work(current: Work, before: Work, after: Work) -> Work:
    if current.source == SOURCE:
        return carry_over(before, after, current)
    if current.containers:
        after = replace(after, **{field: getattr(before, field) for field in _PLACE})
    work = carry_over(_without_cited_date(before), _without_cited_date(after), current)
    if _cited_date(after) != _cited_date(before):
        # The stored record may have several dates of publication, or only its issue's.
        work = with_date(work, _cited_date(after))
    # A genre and a subtype are terms of the format that the record came in, and fit only its type.
    if work.type == current.type:
        return replace(work, subtype=current.subtype)
    return replace(work, genre="", subtype="")


def _cited_date(work: Work) -> str:
    """Return the date that stands for `publicationYear` in a record that was read from DataCite."""
    return next((date.value for date in work.dates if date.kind == PUBLISHED), "")


def _without_cited_date(work: Work) -> Work:
    return replace(work, dates=tuple(date for date in work.dates if date.kind != PUBLISHED))


def _changed_parts(current: Parts, before: Parts, after: Parts) -> Parts:
    return replace(
        current,
        relations=_changed_list(current.relations, before.relations, after.relations, _target),
        funding=_changed_list(current.funding, before.funding, after.funding, _funder),
        licences=_changed_list(current.licences, before.licences, after.licences, _licence),
    )


def _changed_list(
    current: tuple[T, ...] | None,
    before: tuple[T, ...] | None,
    after: tuple[T, ...] | None,
    subject_of: Callable[[T], Hashable],
) -> tuple[T, ...] | None:
    """Return the stored list, with its entries replaced for each subject whose entries changed.

    The lists cannot be paired entry by entry. DataCite repeats a funder for each award, and lists
    references and containers among the relations.
    """
    if before == after:
        return current
    if before == current:
        return after
    old, new = _grouped(before or (), subject_of), _grouped(after or (), subject_of)
    changed = {subject for subject in old | new if old.get(subject) != new.get(subject)}
    kept = [entry for entry in current or () if subject_of(entry) not in changed]
    return (*kept, *(entry for entry in after or () if subject_of(entry) in changed))


def _grouped(
    entries: tuple[T, ...], subject_of: Callable[[T], Hashable]
) -> dict[Hashable, list[T]]:
    groups: dict[Hashable, list[T]] = {}
    for entry in entries:
        groups.setdefault(subject_of(entry), []).append(entry)
    return groups


def _target(relation: Relation) -> str:
    return names.key_of(names.as_typed(relation.target)) or relation.description


def _funder(funding: Funding) -> Hashable:
    return funding.funder or funding.identifiers[:1]


def _licence(licence: Licence) -> str:
    return licence.url or licence.name or licence.identifier


def _partly_applied(
    name: str, before: Description, wanted: Description, served: Mapping[str, Any]
) -> tuple[Fault, ...]:
    """Return a warning for each changed attribute that will not be read back as it was sent."""
    old = datacite.write_attributes(name, before)
    new = datacite.write_attributes(name, wanted)
    warnings = []
    for attribute in sorted(datacite.PROPERTY_NAMES - {"alternateIdentifiers"}):
        if new[attribute] not in (old[attribute], served[attribute]):
            message = (
                f"{attribute} is not exactly as you sent it, because the record keeps what was "
                "deposited in another format. To replace the whole record, send xml alone."
            )
            warnings.append(Fault("partly-applied", message, path=attribute))
    return tuple(warnings)
