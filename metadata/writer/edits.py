"""The changes that are not full deposits, as the writer takes them."""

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
    message = _MESSAGES.get(changed[0] if changed else "", "Resources processed successfully")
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
    """With no reason, the DOI is reinstated."""
    action = "withdrawn" if reason else "reinstated"
    return Edit(doi, action, lambda current: replace(current, withdrawal=reason))


def restoration(doi: str, number: int, snapshot: Snapshot) -> Edit:
    """An old version's content. Its owner, timestamp, withdrawal and staff's alias are not content."""

    def change(current: DoiState) -> DoiState:
        alias = (value for value in current.values if value.index == STAFF_ALIAS_INDEX)
        return replace(
            current,
            values=(*_without_alias(snapshot.values), *alias),
            profiles=snapshot.profiles,
            description=snapshot.description or current.description,
        )

    return Edit(doi, f"restored version {number}", change)


def alias(doi: str, target: str) -> Edit:
    """With no target, staff's alias is removed."""
    added = (HandleValue(STAFF_ALIAS_INDEX, "HS_ALIAS", target),) if target else ()
    return Edit(
        doi,
        "made an alias" if target else "no longer an alias",
        lambda current: replace(current, values=(*_without_alias(current.values), *added)),
    )


def transfer(doi: str, recipient_id: int, giver_id: int) -> Edit:
    def change(current: DoiState) -> DoiState:
        return replace(current, owner_id=recipient_id) if current.owner_id == giver_id else current

    return Edit(doi, "transferred", change)


def lower_timestamp(doi: str, timestamp: int) -> Edit:
    def change(current: DoiState) -> DoiState:
        is_higher = current.timestamp is not None and current.timestamp > timestamp
        return replace(current, timestamp=timestamp) if is_higher else current

    return Edit(doi, "timestamp lowered", change)


def made_on(version: int, edit: Edit) -> Edit:
    """The edit, refused if the DOI has moved on from the version that its author saw."""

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
