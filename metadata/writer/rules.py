"""Who may change a DOI, and what a deposit makes of it. Pure functions."""

from collections.abc import Mapping

from msgspec.structs import replace

from metadata.writer import parts
from metadata.writer.changes import Actor, DoiState, RepeatedRecord, RuleError
from metadata.writer.digests import digest_of
from ra.handles.values import FIRST_KEPT_INDEX, HandleValue, Values, first_url, own_page
from schemas import names
from schemas.model.description import Description
from schemas.model.kernel import Party
from schemas.model.parts import Parts
from schemas.model.records import Record

_NO_PARTS = Parts()
_REPEATED_GENRES = frozenset(
    "journal journal-volume journal-issue book-series book-set proceedings-series report-series standard-series".split()
)
HARMLESS = (
    "Each file of a journal or series repeats this record, so that is usual in an older file. "
    "The stored one stays, and the works in the file are not affected."
)


def unregistered(name: str, author: Actor, holders: Mapping[str, int | None]) -> DoiState:
    """The blank standing of a new DOI, if the author may register it."""
    prefix = names.prefix_of(name)
    holder = holders.get(prefix)
    if holder is None or author.member_id not in (holder, None):
        raise RuleError(
            "foreign-prefix",
            f"User not allowed to add records for prefix: {prefix}\n"
            "Use one of your own prefixes, or ask the agency for this one.",
        )
    return DoiState(name, holder)


def check_authority(current: DoiState, author: Actor, open_to_guests: bool) -> None:
    invited = open_to_guests and names.prefix_of(current.name) in author.guest_prefixes
    if author.member_id not in (current.owner_id, None) and not invited:
        raise RuleError(
            "not-owner",
            f"{current.name} belongs to another member, and only its owner may change it. "
            "If it should be yours, ask the agency to transfer it.",
        )
    if author.only_prefix and author.only_prefix != (prefix := names.prefix_of(current.name)):
        raise RuleError(
            "foreign-prefix",
            f"User not allowed to add records for prefix: {prefix}\n"
            f"This API key is limited to {author.only_prefix}; use another key.",
        )


def deposited(current: DoiState, record: Record, now: int) -> DoiState:
    """The standing after a record, which is `current` itself if the record is a repeat."""
    digest = digest_of(record)
    if current.timestamp is not None and record.timestamp <= current.timestamp:
        if (record.timestamp, digest) == (current.timestamp, current.digest):
            return current
        raise _stale(record, current.timestamp)
    url = record.url or first_url(current.values) or own_page(current.name)
    description = record.description
    if current.description or description.parts.collections:
        earlier = current.description.parts if current.description else _NO_PARTS
        if earlier != description.parts or earlier.collections:
            joined = parts.merged(earlier, description.parts, in_record=True)
            description = replace(description, parts=joined)
    return DoiState(
        name=current.name,
        owner_id=current.owner_id,
        version=current.version,
        timestamp=record.timestamp,
        digest=digest,
        values=_values(current.values, url, record, description.parts, now),
        profiles=current.profiles if record.profiles is None else _keys(record.profiles),
        withdrawal=current.withdrawal,
        description=description,
        issue_number=current.issue_number + 1,
    )


def is_edited_since(current: DoiState, record: Record, now: int) -> bool:
    """Whether a record that was applied before would change the DOI, if it were applied afresh."""
    try:
        again = deposited(replace(current, timestamp=None), record, now)
    except RuleError:
        return True
    return (again.values, again.description) != (current.values, current.description)


def check_target(after: DoiState, base_url: str) -> None:
    url = first_url(after.values)
    if "doi.org/" in url or url.startswith(base_url):
        named = names.as_typed(url.replace(base_url, "https://doi.org", 1))
        if names.key_of(named) == names.key_of(after.name):
            message = f"The URL {url} is this DOI's own link, and would lead nowhere; give the address of the work."
            raise RuleError("bad-url", message)


def check_referent(before: Description | None, after: Description | None) -> None:
    if before and after and (was := _referent_of(before)) != (now := _referent_of(after)):
        raise RuleError(
            "other-referent",
            f"This DOI names a {was}, and a DOI is never given to another referent. "
            f"Register the {now} under a new DOI.",
        )


def _referent_of(description: Description) -> str:
    return "party" if isinstance(description.stored_kernel, Party) else "creation"


def dated(values: Values, earlier: Values, now: int) -> Values:
    """In index order, each with the time at which it last changed."""
    if len(values) == len(earlier) == 1:
        same = replace(values[0], at=earlier[0].at) == earlier[0]
        return earlier if same else (replace(values[0], at=now),)
    times = {replace(value, at=0): value.at for value in earlier}
    ordered = sorted(values, key=lambda value: value.index)
    return tuple(replace(value, at=times.get(replace(value, at=0), now)) for value in ordered)


def _stale(record: Record, stored: int) -> RuleError:
    sent = record.timestamp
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
    if (fewer := len(str(sent))) < (more := len(str(stored))):
        padding_helps = sent * 10 ** (more - fewer) > stored
        advice = (
            f"Pad it with zeros on the right to {more} digits"
            if padding_helps
            else "Go back to the longer one"
        )
        message += (
            f" Yours has {fewer} digits and the stored one {more}, so your software seems to have "
            f"moved to a shorter format. {advice}, or ask the agency to lower the stored timestamp."
        )
    return RuleError("stale-timestamp", message, repeats_container=repeats_container)


def _repetition_advice(record: RepeatedRecord) -> str:
    message = "This file has the DOI twice"
    if record.line and record.other_line:
        message += f": here, on line {record.line}, and on line {record.other_line}"
    return message + ". Keep one of the records, or give each work a DOI of its own. "


def _values(earlier: Values, url: str, record: Record, kept: Parts, now: int) -> Values:
    if not (earlier or record.values or kept.collections):
        return (HandleValue(1, "URL", url, now),)
    if len(earlier) == 1 and earlier[0].index == 1 and record.values == () and not kept.collections:
        return dated((HandleValue(1, "URL", url),), earlier, now)
    if record.values is None and earlier:
        values = with_url(earlier, url)
    else:
        further = (HandleValue(n, v.type, v.data) for n, v in enumerate(record.values or (), 2))
        lasting = (value for value in earlier if value.index >= FIRST_KEPT_INDEX)
        values = (HandleValue(1, "URL", url), *further, *lasting)
    return dated(parts.with_locations(values, kept), earlier, now)


def with_url(values: Values, url: str) -> Values:
    """The values with another primary URL."""
    primary = next(value for value in values if value.type == "URL" and value.is_public)
    return tuple(replace(value, data=url) if value is primary else value for value in values)


def _keys(profiles: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(sorted({names.key_of(profile) for profile in profiles})) if profiles else ()
