"""Keeps a name from being both a DOI and a draft.

A name that is neither has no row to lock, so each prefix has a lock on its unregistered names.
Writers share it, and so never wait for each other. A change to a draft takes it alone. Only those
who may register under a prefix take its lock, and always after `Lock.WRITERS`.
"""

from collections.abc import Collection

import msgspec

from metadata.writer.changes import Actor, Edit, RuleError
from ra.db import locks, sql
from ra.db.locks import Lock
from ra.members.models import Prefix
from schemas.model.records import Record
from schemas.names import prefix_of

_KEYS = 'ARRAY(SELECT json_array_elements_text(%s::json)) COLLATE "C"'
_LOCK_PREFIXES = """
    SELECT prefix, member_id, CASE WHEN member_id = coalesce(%s::bigint, member_id)
        THEN pg_advisory_xact_lock_shared(%s::int, id::int)::text END
    FROM members_prefix WHERE prefix IN (SELECT json_array_elements_text(%s::json)) ORDER BY id
"""
_RESERVED = f"SELECT key, member_id FROM metadata_draft WHERE key = ANY({_KEYS})"
_RELEASE = f"""
    WITH gone AS (DELETE FROM metadata_draft WHERE key = ANY({_KEYS}) RETURNING id)
    DELETE FROM metadata_draftchange WHERE draft_id IN (SELECT id FROM gone)
"""


def lock_names(prefix: Prefix) -> None:
    """Keep everyone else from registering or reserving under the prefix, for this transaction."""
    locks.lock_for_transaction(Lock.NEW_NAMES, prefix.pk)


def share_prefixes(keys: Collection[str], actor: Actor) -> dict[str, int | None]:
    """Return the member that holds each of these keys' prefixes, where the prefix is ours.

    Until the transaction ends, no draft changes under those of them that the actor may use.
    """
    if not keys:
        return {}
    prefixes = _as_json({prefix_of(key) for key in keys})
    rows = sql.execute(_LOCK_PREFIXES, [actor.member_id, *Lock.NEW_NAMES.value, prefixes])
    return {prefix: member_id for prefix, member_id, _ in rows}


def reserved(keys: Collection[str]) -> dict[str, int]:
    """Return the member that has reserved each of these keys, for those that are drafts."""
    if not keys:
        return {}
    return dict(sql.execute(_RESERVED, [_as_json(keys)]))


def check_takeover(change: Record | Edit, actor: Actor, draft_member_id: int) -> None:
    """Raise RuleError unless the change may register a name that is a draft."""
    if actor.member_id != draft_member_id:
        message = f"The name {change.doi} is reserved; choose another."
        raise RuleError("reserved", message)
    if isinstance(change, Edit) and not change.replaces_draft:
        raise RuleError(
            "reserved",
            f"The name {change.doi} is reserved by one of your drafts. Publish the draft, deposit "
            "a full record in its place, or delete it first.",
        )


def release(keys: Collection[str]) -> None:
    """Delete the drafts with these keys, and their history."""
    if keys:
        sql.execute(_RELEASE, [_as_json(keys)])


def _as_json(texts: Collection[str]) -> str:
    return msgspec.json.encode(list(texts)).decode()
