"""Builds an `Edit` for each kind of change that is not a deposit of a whole record."""

from msgspec.structs import replace

from metadata.history.snapshots import Snapshot
from metadata.writer import parts, rules
from metadata.writer.changes import Actor, DoiState, Edit, RuleError
from ra.handles.values import STAFF_ALIAS_INDEX, HandleValue, Values, first_url
from schemas.model.records import Amendment

# Crossref's words, for clients that look for them.
_MESSAGES = {
    "references": "References processed successfully",
    "funding": "FundRef Resources processed successfully",
    "licences": "License-ref Resources processed successfully",
}


def for_amendment(amendment: Amendment, author: Actor) -> Edit:
    """Return the edit for an entry of a resource-only file or of a URL list."""
    sent = amendment.parts
    place = {"source": amendment.source, "line": amendment.line, "path": amendment.path}
    if amendment.url is not None:
        return replace(new_url(amendment.doi, amendment.url, amendment.expected_url), **place)

    def change(current: DoiState) -> DoiState:
        if current.description is None:
            raise RuleError(
                "no-metadata", f"{current.name} has no metadata; deposit it in full first."
            )
        guest = author.member_id if author.member_id != current.owner_id else None
        joined = parts.merged(current.description.parts, sent, guest, owner=current.owner_id)
        return replace(
            current,
            description=replace(current.description, parts=joined),
            values=parts.with_locations(current.values, joined),
        )

    changed = [name for name in sent.__struct_fields__ if getattr(sent, name) is not None]
    only_secondary_urls = changed == ["collections"] and all(
        collection.purpose == parts.LIST_BASED for collection in sent.collections or ()
    )
    message = "Resources processed successfully"
    if changed:
        message = _MESSAGES.get(changed[0], message)
    edit = Edit(
        amendment.doi,
        f"amended {', '.join(changed)}",
        change,
        message,
        open_to_guests=only_secondary_urls,
        keeps_message=True,
    )
    return replace(edit, **place)


def new_url(doi: str, url: str, expected: str = "") -> Edit:
    """Return an edit that moves a DOI to a URL. With `expected`, it moves only from that URL."""

    def change(current: DoiState) -> DoiState:
        if expected and (found := first_url(current.values)) not in (expected, url):
            message = (
                f"{current.name} now points to {found}, not to the expected {expected}, so it is "
                "left alone. To move it anyway, leave out the expected URL."
            )
            raise RuleError("url-changed", message)
        return replace(current, values=rules.with_url(current.values, url))

    return Edit(doi, "moved", change)


def withdrawal(doi: str, reason: str) -> Edit:
    """Return an edit that withdraws a DOI, or with no reason reinstates it."""
    action = "withdrawn" if reason else "reinstated"
    return Edit(doi, action, lambda current: replace(current, withdrawal=reason))


def visibility(doi: str, *, hidden: bool) -> Edit:
    """Return an edit that hides a DOI's metadata from all but its owner, or publishes it."""
    action = "hidden" if hidden else "published"
    return Edit(doi, action, lambda current: replace(current, hidden=hidden))


def restoration(doi: str, number: int, snapshot: Snapshot) -> Edit:
    """Return an edit that restores the content of an old version.

    The DOI keeps its owner, its timestamp, its withdrawal and any alias that staff have set. If it
    is hidden, it stays so.
    """

    def change(current: DoiState) -> DoiState:
        staff_alias = (value for value in current.values if value.index == STAFF_ALIAS_INDEX)
        return replace(
            current,
            values=(*_without_alias(snapshot.values), *staff_alias),
            profiles=snapshot.profiles,
            description=snapshot.description or current.description,
        )

    return Edit(doi, f"restored version {number}", change)


def alias(doi: str, target: str) -> Edit:
    """Return an edit that sets staff's alias, or with no target removes it."""

    def change(current: DoiState) -> DoiState:
        values = _without_alias(current.values)
        if target:
            values += (HandleValue(STAFF_ALIAS_INDEX, "HS_ALIAS", target),)
        return replace(current, values=values)

    return Edit(doi, "made an alias" if target else "no longer an alias", change)


def transfer(doi: str, recipient_id: int, giver_id: int) -> Edit:
    """Return an edit that gives a DOI to the recipient, if the giver still owns it."""

    def change(current: DoiState) -> DoiState:
        return replace(current, owner_id=recipient_id) if current.owner_id == giver_id else current

    return Edit(doi, "transferred", change)


def lower_timestamp(doi: str, timestamp: int) -> Edit:
    """Return an edit that lowers a DOI's timestamp to this one, if it is higher."""

    def change(current: DoiState) -> DoiState:
        is_higher = current.timestamp is not None and current.timestamp > timestamp
        return replace(current, timestamp=timestamp) if is_higher else current

    return Edit(doi, "timestamp lowered", change)


def made_on(version: int, edit: Edit) -> Edit:
    """Return the edit, refused if the DOI has changed since the version that the user saw.

    Version 0 stands for a DOI that the user expects not to exist.
    """

    def change(current: DoiState) -> DoiState:
        if current.version == version:
            return edit.change(current)
        if version == 0:
            message = f"{current.name} is registered already; edit it, or choose another name."
            raise RuleError("taken", message)
        message = f"{current.name} has changed since you opened this page. Open it again, and redo your change."
        raise RuleError("overtaken", message)

    return replace(edit, change=change)


def _without_alias(values: Values) -> Values:
    return tuple(value for value in values if value.index != STAFF_ALIAS_INDEX)
