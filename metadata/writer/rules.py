"""Who may change a DOI, and what a deposit makes of it. Pure functions."""

from collections.abc import Mapping

from msgspec.structs import replace

from metadata.writer import parts
from metadata.writer.changes import (
    LOWEST_TIMESTAMP,
    Actor,
    DoiState,
    RepeatedRecord,
    RuleError,
    SupersededRecord,
)
from metadata.writer.digests import digest_of
from ra.handles.values import FIRST_KEPT_INDEX, HandleValue, Values, first_url, own_page
from ra.web import contact
from schemas import names
from schemas.model.description import Description
from schemas.model.kernel import Party
from schemas.model.parts import Parts
from schemas.model.records import Record

_NO_PARTS = Parts()
# The containers whose record comes again in the file of each work that they hold.
_REPEATED_GENRES = frozenset(
    """journal journal-volume journal-issue book-series book-set proceedings-series report-series
    standard-series""".split()
)
HARMLESS = (
    "Each file of a journal or series repeats this record, so that is usual in an older file. "
    "The stored one stays, and the works in the file are not affected."
)


def unregistered(name: str, author: Actor, holders: Mapping[str, int | None]) -> DoiState:
    """Return the empty state of a new DOI. Raises RuleError if the actor may not register it."""
    prefix = names.prefix_of(name)
    holder = holders.get(prefix)
    if holder is None or author.member_id not in (holder, None):
        raise RuleError(
            "foreign-prefix",
            f"User not allowed to add records for prefix: {prefix}\n"
            f"Use one of your own prefixes, or ask the agency for this one. {contact.how()}",
        )
    return DoiState(name, holder)


def check_authority(current: DoiState, author: Actor, open_to_guests: bool) -> None:
    """Raise RuleError unless the actor may change this DOI."""
    invited = open_to_guests and names.prefix_of(current.name) in author.guest_prefixes
    if author.member_id not in (current.owner_id, None) and not invited:
        raise RuleError(
            "not-owner",
            f"{current.name} belongs to another member, and only its owner may change it. "
            f"If it should be yours, ask the agency to transfer it. {contact.how()}",
        )
    if author.only_prefix and author.only_prefix != (prefix := names.prefix_of(current.name)):
        raise RuleError(
            "foreign-prefix",
            f"User not allowed to add records for prefix: {prefix}\n"
            f"This API key is limited to {author.only_prefix}; use another key.",
        )


def deposited(current: DoiState, record: Record, now: int) -> DoiState:
    """Return the DOI's state after a record, or `current` itself if the record is a repeat.

    Raises RuleError if the record is older than the stored one, or as old and different.
    """
    if record.timestamp is None:
        return _deposited_untimed(current, record, now)
    digest = digest_of(record)
    if current.timestamp is not None and record.timestamp <= current.timestamp:
        if (record.timestamp, digest) == (current.timestamp, current.digest):
            return current
        if record.timestamp == current.timestamp and _is_own_export(current, record, now):
            return current
        raise _stale_error(record, record.timestamp, current.timestamp)
    return _with_record(current, record, record.timestamp, digest, now)


def _is_own_export(current: DoiState, record: Record, now: int) -> bool:
    """Return whether a record says just what a DOI has that no digest stands for, as from a form."""
    if current.digest or current.description is None:
        return False
    stated = current.description.parts
    stated = replace(stated, relations=stated.relations or ())
    current = replace(current, description=replace(current.description, parts=stated))
    after = _with_record(current, record, current.timestamp or 0, current.digest, now)
    return replace(after, issue_number=current.issue_number) == current


def _deposited_untimed(current: DoiState, record: Record, now: int) -> DoiState:
    """Return the DOI's state after a record that has no timestamp.

    The timestamp and the digest stay those of the last record that had one, as after an edit. So
    that record is still a repeat if it is sent again, and does not undo this one.
    """
    timestamp = LOWEST_TIMESTAMP if current.timestamp is None else current.timestamp
    after = _with_record(current, record, timestamp, current.digest, now)
    if after.description == current.description:
        after = replace(after, issue_number=current.issue_number)
    if isinstance(record, SupersededRecord) and after != current:
        raise RuleError(
            "superseded",
            f"{current.name} has had a newer change since this file first arrived, so it is left "
            "alone. If this record should replace that change, send the file again.",
        )
    return after


def _with_record(
    current: DoiState, record: Record, timestamp: int, digest: bytes, now: int
) -> DoiState:
    """Return the state with the record's content. The parts that the record omits are kept."""
    url = record.url or first_url(current.values) or own_page(current.name)
    description = record.description
    if current.description or description.parts.collections:
        earlier = current.description.parts if current.description else _NO_PARTS
        if earlier.profile_elements and record.profiles is not None:
            # A record that states its profiles states their elements too.
            earlier = replace(earlier, profile_elements=None)
        if earlier != description.parts or earlier.collections:
            joined = parts.merged(earlier, description.parts, in_record=True)
            description = replace(description, parts=joined)
    return DoiState(
        name=current.name,
        owner_id=current.owner_id,
        version=current.version,
        timestamp=timestamp,
        digest=digest,
        values=_values(current.values, url, record, description.parts, now),
        profiles=current.profiles if record.profiles is None else _profile_keys(record.profiles),
        withdrawal=current.withdrawal,
        description=description,
        issue_number=current.issue_number + 1,
        hidden=current.hidden,
    )


def is_edited_since(current: DoiState, record: Record, now: int) -> bool:
    """Return whether a record that was applied before would change the DOI if applied afresh."""
    try:
        again = deposited(replace(current, timestamp=None), record, now)
    except RuleError:
        return True
    if (
        current.description
        and current.description.stored_details
        and record.description.stored_work
    ):
        # Metadata that is stored in format 1 cannot be compared with today's reading of its file.
        return again.values != current.values
    return (again.values, again.description) != (current.values, current.description)


def check_target(after: DoiState, base_url: str) -> None:
    """Raise RuleError if the DOI's URL is a link to the DOI itself."""
    url = first_url(after.values)
    if "doi.org/" in url or url.startswith(base_url):
        named = names.as_typed(url.replace(base_url, "https://doi.org", 1))
        if names.key_of(named) == names.key_of(after.name):
            message = f"The URL {url} is this DOI's own link, and would lead nowhere; give the address of the work."
            raise RuleError("bad-url", message)


def check_hiding(after: DoiState) -> None:
    """Raise RuleError if a DOI would be hidden that has no metadata."""
    if after.hidden and after.description is None:
        raise RuleError("no-metadata", f"{after.name} has no metadata, so there is none to hide.")


def check_referent(before: Description | None, after: Description | None) -> None:
    """Raise RuleError if a DOI of a creation would come to name a party, or the reverse."""
    if before is None or after is None:
        return
    old_kind, new_kind = _referent_of(before), _referent_of(after)
    if old_kind != new_kind:
        raise RuleError(
            "other-referent",
            f"This DOI names a {old_kind}, and a DOI is never given to another referent. "
            f"Register the {new_kind} under a new DOI.",
        )


def check_agency_name(key: str, agency_key: str, description: Description | None) -> None:
    """Raise RuleError if a new DOI has the agency's own name, and does not describe a party."""
    if key == agency_key and not (description and _referent_of(description) == "party"):
        message = "This DOI names the agency itself. Register your work under another name."
        raise RuleError("other-referent", message)


def _referent_of(description: Description) -> str:
    return "party" if isinstance(description.stored_kernel, Party) else "creation"


def dated(values: Values, earlier: Values, now: int) -> Values:
    """Return the values in index order. Those that differ from the earlier ones are dated `now`."""
    if len(values) == len(earlier) == 1:  # The usual DOI, which has only a URL.
        same = replace(values[0], at=earlier[0].at) == earlier[0]
        return earlier if same else (replace(values[0], at=now),)
    times = {replace(value, at=0): value.at for value in earlier}
    ordered = sorted(values, key=lambda value: value.index)
    return tuple(replace(value, at=times.get(replace(value, at=0), now)) for value in ordered)


def _stale_error(record: Record, sent: int, stored: int) -> RuleError:
    message = (
        f"Record not processed because submitted version: {sent} is less or equal to "
        f"previously submitted version {stored}\n"
    )
    repeats_container = record.description.work.genre in _REPEATED_GENRES
    if repeats_container:
        message += f"{HARMLESS} "
    if isinstance(record, RepeatedRecord):
        message += _repetition_advice(record)
    if sent == stored:
        message += "The timestamp is the same but the content differs. "
    message += f"To replace the record, use a timestamp of at least {stored + 1}."
    if len(str(sent)) < len(str(stored)):
        message += _shorter_format_advice(sent, stored)
    return RuleError("stale-timestamp", message, repeats_container=repeats_container)


def _shorter_format_advice(sent: int, stored: int) -> str:
    sent_digits, stored_digits = len(str(sent)), len(str(stored))
    if sent * 10 ** (stored_digits - sent_digits) > stored:
        advice = f"Pad it with zeros on the right to {stored_digits} digits"
    else:
        advice = "Go back to the longer one"
    return (
        f" Yours has {sent_digits} digits and the stored one {stored_digits}, so your software "
        f"seems to have moved to a shorter format. {advice}, or ask the agency to lower the "
        f"stored timestamp. {contact.how()}"
    )


def _repetition_advice(record: RepeatedRecord) -> str:
    message = "This file has the DOI twice"
    if record.line and record.other_line:
        message += f": here, on line {record.line}, and on line {record.other_line}"
    return message + ". Keep one of the records, or give each work a DOI of its own. "


def _values(earlier: Values, url: str, record: Record, kept: Parts, now: int) -> Values:
    """Return the DOI's handle values after a record, whose merged parts are `kept`."""
    # The first two cases are shortcuts for a DOI that has only a URL.
    if not (earlier or record.values or kept.collections):
        return (HandleValue(1, "URL", url, now),)
    if len(earlier) == 1 and earlier[0].index == 1 and record.values == () and not kept.collections:
        return dated((HandleValue(1, "URL", url),), earlier, now)
    if record.values is None and earlier:
        values = with_url(earlier, url)
    else:
        sent = [
            HandleValue(index, value.type, value.data)
            for index, value in enumerate(record.values or (), start=2)
        ]
        untouched = [value for value in earlier if value.index >= FIRST_KEPT_INDEX]
        values = (HandleValue(1, "URL", url), *sent, *untouched)
    return dated(parts.with_locations(values, kept), earlier, now)


def with_url(values: Values, url: str) -> Values:
    """Return the values with `url` in place of the first public URL."""
    primary = next(value for value in values if value.type == "URL" and value.is_public)
    return tuple(replace(value, data=url) if value is primary else value for value in values)


def _profile_keys(profiles: tuple[str, ...]) -> tuple[str, ...]:
    if not profiles:
        return ()
    return tuple(sorted({names.key_of(profile) for profile in profiles}))
