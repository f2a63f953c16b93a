"""Writes the versions of a DOI, or the changes to a draft, as DataCite's activities."""

import re
import uuid
from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from django.conf import settings

from deposits.api.datacite import documents
from deposits.api.datacite.documents import Json
from deposits.api.datacite.paging import Page
from deposits.api.datacite.records import Doi, attributes_of
from deposits.api.datacite.states import State
from metadata.drafts.media import media_of
from metadata.drafts.models import Content
from metadata.formats.item import link_to
from ra.handles.values import first_url
from ra.members.models import Account
from schemas import datacite, names

_WORD_START = re.compile(r"(?=[A-Z])")


class _Change(NamedTuple):
    """One version or one change of a draft."""

    number: int
    at: datetime
    account: Account | None
    channel: str
    # All that the name held afterwards, under DataCite's storage names. Empty for a stranger.
    held: Json


_BEFORE_THE_FIRST = _Change(0, datetime.min, None, "", {})  # noqa: DTZ901


def count(doi: Doi) -> int:
    """Return how many activities a DOI or a draft has."""
    holder = doi.handle or doi.draft
    return holder.version if holder else 0


def page_of(doi: Doi, page: Page) -> Iterator[Json]:
    """Yield a page of activities, newest first.

    Only the owner is told who made a change and what it was. An old version may have been hidden,
    or may hold what was removed for good reason.
    """
    newest = count(doi) - page.offset
    # One more is read, for the oldest on the page to be compared with.
    numbers = range(max(newest - page.size, 0), newest + 1)
    changes = (_change(doi, number) for number in reversed(numbers))
    for change, earlier in pairwise(changes):
        yield _activity(doi, change, earlier)


def _change(doi: Doi, number: int) -> _Change:
    if number == 0:
        return _BEFORE_THE_FIRST
    if doi.draft:
        change = doi.draft.changes.select_related("account").get(number=number)
        held = _held(doi.name, State.DRAFT, change.content)
        return _Change(number, change.at, change.account, change.channel, held)
    assert doi.handle is not None
    versions = doi.handle.versions.select_related("account")
    if not doi.is_own:
        version = versions.defer("packed").get(number=number)
        return _Change(number, version.at, version.account, version.channel, {})
    version = versions.get(number=number)
    snapshot = version.snapshot
    description = snapshot.description
    content = Content(first_url(snapshot.values), description, media_of(description))
    held = _held(doi.name, State.of_doi(hidden=snapshot.hidden), content)
    held["reason"] = snapshot.withdrawal or None
    return _Change(number, version.at, version.account, version.channel, held)


def _held(name: str, state: State, content: Content) -> Json:
    attributes = attributes_of(name, content.description)
    held = {
        _WORD_START.sub("_", key).lower(): attributes[key]
        for key in sorted(datacite.PROPERTY_NAMES - {"alternateIdentifiers"})
    }
    held["url"] = content.url or None
    held["content_url"] = [entry.url for entry in content.media] or None
    held["aasm_state"] = state
    return held


def _activity(doi: Doi, change: _Change, earlier: _Change) -> Json:
    if change.number == 1:
        changes = {key: value for key, value in change.held.items() if value}
    else:
        changes = {
            key: [earlier.held[key], value]
            for key, value in change.held.items()
            if value != earlier.held[key]
        }
    name = documents.lower_case(doi.name)
    address = f"{settings.RA_BASE_URL}/dois/{names.to_path(name)}/activities#{change.number}"
    member_id = change.account.member_id if change.account else None
    attributed_to = settings.RA_BASE_URL
    if member_id:
        attributed_to += f"/dois?client-id={member_id}"
    attributes: Json = {
        "action": "create" if change.number == 1 else "update",
        "version": change.number,
        "changes": changes,
        "prov:generatedAtTime": documents.timestamp(change.at),
        "prov:wasDerivedFrom": link_to(name),
        "prov:wasAttributedTo": attributed_to,
        "prov:wasGeneratedBy": address,
    }
    if doi.is_own:
        is_colleague = change.account and member_id == doi.owner_id
        attributes["account"] = str(change.account) if is_colleague else None
        attributes["channel"] = change.channel
    # A draft's numbers are used again by its DOI, so the time is part of the id.
    identity = uuid.uuid5(
        uuid.NAMESPACE_URL, f"{link_to(name)}#{change.at.isoformat()}/{change.number}"
    )
    return {"id": str(identity), "type": "activities", "attributes": attributes}
