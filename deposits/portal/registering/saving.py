"""Stores what a form describes, as a DOI or a draft. A refusal is a RuleError, and stores nothing."""

from collections.abc import Callable
from typing import NamedTuple

from django.db import transaction
from msgspec.structs import replace

from deposits.portal.registering.origins import Origin
from deposits.worker import failures
from metadata.drafts import checks, media
from metadata.drafts import operations as drafts
from metadata.drafts.models import Content, Draft
from metadata.editing import wholes
from metadata.editing.form.elements import Registration
from metadata.editing.form.kinds import kind_of
from metadata.writer import Actor, DoiState, Edit, Outcome, RuleError, Status, Writer, edits, rules
from ra.handles.models import Handle
from ra.handles.values import HandleValue, Values, first_url
from ra.members.models import Member
from schemas.model.description import Description
from schemas.names import key_of


class Saved(NamedTuple):
    """The outcome for the form's DOI, and how many of its parts changed with it."""

    outcome: Outcome
    parts: int


def save(actor: Actor, origin: Origin, record: Registration, *, dry_run: bool = False) -> Saved:
    """Register or change the DOI, and keep its issue, book or parts in step with it."""
    description = origin.described(record)
    if description != origin.description:
        checks.check_size(len(description.as_json), "The record would take")
    with transaction.atomic():
        if origin.draft:
            draft = _locked_draft(actor, origin)
            description = media.with_media(description, draft.content.media)
            if not dry_run and draft.key != key_of(record.doi):
                drafts.delete(actor, draft.name)
        changes = [_edit(origin, record, description)]
        if not dry_run:
            changes += _linked_edits(actor, origin, record)
        outcome, *others = Writer(actor, dry_run=dry_run).apply(changes)
        if outcome.status == Status.FAILURE:
            raise RuleError(outcome.code, outcome.message)
        if outcome.version and not dry_run:
            failures.forget(Member(pk=actor.member_id), [key_of(record.doi)])
    return Saved(outcome, sum(bool(other.version) for other in others) if origin.handle else 0)


@transaction.atomic
def save_draft(actor: Actor, origin: Origin, record: Registration) -> Draft:
    """Create or change a draft. One that gets another name starts a new history."""
    stored = Content()
    if origin.draft:
        stored = _locked_draft(actor, origin).content
    content = replace(stored, url=record.url, description=origin.described(record))
    if content.description != stored.description:
        content = replace(content, source=b"")
    if origin.draft and origin.draft.name == record.doi:
        return drafts.update(actor, record.doi, lambda _: content)
    if origin.draft:
        drafts.delete(actor, origin.draft.name)
    return drafts.create(actor, record.doi, content)


def amendment(doi: str, action: str, change: Callable[[Description], Description]) -> Edit:
    """Return an edit that changes whatever metadata a DOI has when the edit is applied."""

    def amend(current: DoiState) -> DoiState:
        if current.description is None:
            raise RuleError("no-metadata", f"{current.name} has no metadata; edit it first.")
        return replace(current, description=change(current.description))

    return Edit(doi, action, amend)


def _locked_draft(actor: Actor, origin: Origin) -> Draft:
    draft = drafts.get_locked(actor, origin.doi)
    if draft is None or draft != origin.draft or draft.version != origin.version:
        message = (
            f"The draft {origin.doi} has changed since you opened this page. Open it again, and "
            "redo your change."
        )
        raise RuleError("overtaken", message)
    return draft


def _edit(origin: Origin, record: Registration, description: Description) -> Edit:
    def change(current: DoiState) -> DoiState:
        values = _with_url(current.values, record.url)
        return replace(current, values=values, description=description)

    edit = Edit(
        record.doi,
        "edited" if origin.handle else "registered",
        change,
        may_create=True,
        describes=True,
        replaces_draft=origin.draft is not None and origin.draft.key == key_of(record.doi),
    )
    return edits.made_on(origin.version if origin.handle else 0, edit)


def _with_url(values: Values, url: str) -> Values:
    if first_url(values) == url:
        return values
    if first_url(values):
        return rules.with_url(values, url)
    taken = {value.index for value in values}
    index = min(set(range(1, len(taken) + 2)) - taken)
    return (*values, HandleValue(index, "URL", url))


def _linked_edits(actor: Actor, origin: Origin, record: Registration) -> list[Edit]:
    """Return the edits that list a new part in its whole, or copy a whole's change to its parts."""
    doi, before, after = record.doi, origin.description.work, record.work
    if origin.handle is None:
        # A journal would come to list thousands.
        if not after.containers or kind_of(after.containers[0]).name == "journal":
            return []
        return [
            amendment(name, "given a part", lambda whole: wholes.with_part(whole, doi))
            for name in _own(actor, [wholes.whole_of(after)])
        ]
    if wholes.as_containers(doi, before) == wholes.as_containers(doi, after):
        return []
    return [
        amendment(name, "edited", lambda part: wholes.with_changed_whole(part, doi, before, after))
        for name in _own(actor, wholes.parts_of(origin.description))
    ]


def _own(actor: Actor, names: list[str]) -> list[str]:
    handles = Handle.objects.filter(owner_id=actor.member_id, key__in=map(key_of, names))
    return list(handles.values_list("name", flat=True))
