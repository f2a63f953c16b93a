"""Creates, reads, changes and deletes drafts. A refusal is a RuleError, as in the writer.

To make a DOI of a draft, give the writer its owner's full record: the draft goes in the same
transaction. `metadata.writer.reservations` says how the two keep out of each other's way.
"""

from collections.abc import Callable
from datetime import datetime

from django.db import connection, transaction
from django.db.models import QuerySet

from metadata.drafts import checks, suffixes
from metadata.drafts.models import Content, Draft, DraftChange
from metadata.writer import Actor, DoiState, RuleError, harvest_horizon, reservations, rules
from ra.db import sql
from ra.db.storable import storable
from ra.handles.models import Handle
from ra.members.models import Member, Prefix
from ra.web import contact
from schemas.names import key_of, prefix_of
from schemas.text.rich import to_plain

_TITLE_BYTES = 500
_TRANSFER = """
    WITH moved AS (
        UPDATE metadata_draft SET member_id = %(recipient)s, version = version + 1, updated_at = %(now)s
        WHERE member_id = %(giver)s AND prefix = %(prefix)s RETURNING id, version, packed)
    INSERT INTO metadata_draftchange (draft_id, number, at, account_id, channel, action, packed)
    SELECT id, version, %(now)s, %(account)s, %(channel)s, 'transferred', packed FROM moved
"""


def visible_to(actor: Actor) -> QuerySet[Draft]:
    """Return the drafts that the actor may see, newest first: its member's, or all for staff."""
    drafts = Draft.objects.order_by("-id")
    if actor.member_id is not None:
        drafts = drafts.filter(member_id=actor.member_id)
    if actor.only_prefix:
        drafts = drafts.filter(prefix=actor.only_prefix)
    return drafts


def get(actor: Actor, name: str) -> Draft | None:
    """Return the draft of this name, or None if there is none that the actor may see."""
    if storable(name) != name:
        return None
    return visible_to(actor).filter(key=key_of(name)).first()


def get_locked(actor: Actor, name: str) -> Draft | None:
    """Return what `get` does, and keep that true until the caller's transaction ends.

    Until then nobody else can create, change, delete or register a draft of this name. Call it
    before the transaction's first use of the writer.
    """
    assert connection.in_atomic_block, "The lock lasts only as long as a transaction."
    harvest_horizon.time_of_change()
    prefix = _prefix_named(prefix_of(name))
    # A member with no say in the prefix must not hold up its holder.
    if prefix and (actor.member_id in (prefix.member_id, None) or get(actor, name)):
        reservations.lock_names(prefix)
    return get(actor, name)


def new_name(actor: Actor, prefix: str) -> str:
    """Return a generated name, which stays free until the caller's transaction ends.

    Create its draft or register it in that transaction, and use the writer only after this call.
    """
    assert connection.in_atomic_block, "The name stays free only as long as a transaction."
    prefix = prefix_of(prefix)
    harvest_horizon.time_of_change()
    _lock_for_new_name(actor, prefix)
    return suffixes.unused_names(prefix)[0]


@transaction.atomic
def create(actor: Actor, name: str, content: Content) -> Draft:
    """Reserve a name for the holder of its prefix, and return the draft."""
    checks.check_name(name)
    now = harvest_horizon.time_of_change()
    member_id = _lock_for_new_name(actor, prefix_of(name))
    checks.check_content(content)
    key = key_of(name)
    if Handle.objects.filter(key=key).exists():
        raise RuleError("taken", f"{name} is registered already; edit it, or choose another name.")
    if Draft.objects.filter(key=key).exists():
        raise RuleError("taken", f"{name} is a draft already; edit it, or choose another name.")
    draft = Draft(
        key=key,
        name=name,
        prefix=prefix_of(name),
        member_id=member_id,
        account_id=actor.account_id,
        created_at=now,
        version=0,
    )
    _save(draft, content, actor, "created", now)
    return draft


@transaction.atomic
def update(actor: Actor, name: str, change: Callable[[Content], Content]) -> Draft:
    """Give a draft the content that `change` makes of its present one, and return the draft."""
    draft = _for_change(actor, name)
    before = draft.content
    after = change(before)
    if after != before:
        checks.check_content(after)
        _save(draft, after, actor, "updated", harvest_horizon.time_of_change())
    return draft


@transaction.atomic
def delete(actor: Actor, name: str) -> None:
    """Delete a draft with its history, which frees its name."""
    reservations.release([_for_change(actor, name).key])


def transfer(prefix: str, giver_id: int, recipient_id: int, actor: Actor) -> None:
    """Give a prefix's drafts to its new holder. The caller must have paused the writers."""
    parameters = {
        "prefix": prefix,
        "giver": giver_id,
        "recipient": recipient_id,
        "now": harvest_horizon.time_of_change(),
        "account": actor.account_id,
        "channel": actor.channel,
    }
    sql.execute(_TRANSFER, parameters)


def _prefix_named(text: str) -> Prefix | None:
    return Prefix.objects.filter(prefix=storable(text)).first()


def _lock_for_new_name(actor: Actor, text: str) -> int:
    """Lock the names of a prefix under which the actor may register, and return its holder's id."""
    _check_not_suspended(actor)
    prefix = _prefix_named(text)
    holders = {text: prefix.member_id} if prefix else {}
    state = rules.unregistered(f"{text}/", actor, holders)
    rules.check_authority(state, actor, open_to_guests=False)
    assert prefix is not None
    reservations.lock_names(prefix)
    return state.owner_id


def _for_change(actor: Actor, name: str) -> Draft:
    """Return a draft that the actor may change, locked. Another member's is as good as missing."""
    _check_not_suspended(actor)
    if actor.member_id is not None:
        rules.check_authority(DoiState(name, actor.member_id), actor, open_to_guests=False)
    draft = get_locked(actor, name)
    if draft is None:
        message = f"You have no draft named {storable(name)}; check the name."
        raise RuleError("unknown-draft", message)
    return draft


def _check_not_suspended(actor: Actor) -> None:
    if actor.member_id is None:
        return
    if member := Member.objects.filter(pk=actor.member_id, suspended=True).first():
        message = f"{member} is suspended and cannot deposit; contact the agency {contact.where()}."
        raise RuleError("suspended", message)


def _save(draft: Draft, content: Content, actor: Actor, action: str, now: datetime) -> None:
    """Store the content, and add it to the draft's history."""
    draft.version += 1
    draft.updated_at = now
    draft.title = _title_of(content)
    draft.packed = content.pack()
    draft.save()
    DraftChange.objects.create(
        draft=draft,
        number=draft.version,
        at=now,
        account_id=actor.account_id,
        channel=actor.channel,
        action=action,
        packed=draft.packed,
    )


def _title_of(content: Content) -> str:
    titles = content.description.work.titles if content.description else ()
    return storable(to_plain(titles[0].text), _TITLE_BYTES) if titles else ""
