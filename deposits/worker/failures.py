"""Keeps the list of DOIs whose last deposit failed, whatever order batches finish in."""

from collections.abc import Sequence

import msgspec
from django.db import transaction
from django.db.models import QuerySet

from deposits.models import Batch, Failure
from metadata.writer import Outcome, Status
from metadata.writer.plan import format_fault
from ra.db import locks, sql
from ra.db.locks import Lock
from ra.db.storable import storable
from ra.members.models import Member
from schemas.names import key_of

# A failure is not listed if a later batch has already deposited the DOI, or failed on it.
_INSERT_FAILURES = """
    INSERT INTO deposits_failure AS f
        (member_id, key, doi, batch_id, position, message, stored_advice, amends)
    SELECT %(member)s, new.key, new.doi, %(batch)s, new.position, new.message, new.advice, %(amends)s
    FROM json_to_recordset(%(rows)s::json)
        AS new(key text, doi text, position int, message text, advice text)
    WHERE NOT EXISTS (
        SELECT FROM handles_handle AS h JOIN metadata_version AS v ON v.handle_id = h.id
        WHERE h.key = new.key COLLATE "C" AND h.owner_id = %(member)s AND v.batch_id > %(batch)s
          AND (%(amends)s OR starts_with(v.action, 'deposited')))
    ON CONFLICT (member_id, key) DO UPDATE SET
        batch_id = excluded.batch_id, position = excluded.position, message = excluded.message,
        stored_advice = excluded.stored_advice, amends = f.amends AND excluded.amends
    WHERE f.batch_id < excluded.batch_id
"""
# A new URL or new references do not mend a full record that failed.
_DELETE_MENDED = """
    DELETE FROM deposits_failure
    WHERE member_id = %(member)s AND batch_id <= %(batch)s AND (amends OR NOT %(amends)s)
      AND key = ANY(ARRAY(SELECT json_array_elements_text(%(rows)s::json)) COLLATE "C")
"""


def advice_of(outcome: Outcome, doi: str = "") -> str:
    """Return what a page says of a failed outcome. Its faults name `doi`, if that is given."""
    if not outcome.faults:
        return outcome.message
    return storable("\n".join(format_fault(fault, doi) for fault in outcome.faults))


def note(batch: Batch, outcomes: Sequence[Outcome]) -> None:
    """Add the DOIs that failed to the member's list, and remove those that passed.

    Call it in the transaction of these outcomes, before `batch.done` counts them.
    """
    _lock(batch.member_id)
    has_failures = sql.exists("deposits_failure WHERE member_id = %s", [batch.member_id])
    if not has_failures and Status.FAILURE not in {outcome.status for outcome in outcomes}:
        return
    passed: set[str] = set()
    failed: dict[str, object] = {}
    for position, outcome in enumerate(outcomes, batch.done):
        key = key_of(outcome.doi)
        if outcome.status != Status.FAILURE:
            passed.add(key)
            failed.pop(key, None)
        elif key not in failed and _is_listed(outcome, batch):
            failed[key] = {
                "key": key,
                "doi": outcome.doi,
                "position": position,
                "message": outcome.message,
                "advice": advice_of(outcome),
            }
    parameters = {"member": batch.member_id, "batch": batch.pk, "amends": batch.amends}
    if passed and has_failures:
        sql.execute(_DELETE_MENDED, {**parameters, "rows": msgspec.json.encode(passed).decode()})
    if failed:
        sql.execute(
            _INSERT_FAILURES,
            {**parameters, "rows": msgspec.json.encode([*failed.values()]).decode()},
        )


def _is_listed(failure: Outcome, batch: Batch) -> bool:
    """A table's row that asks for a suffix has no DOI, so no later deposit could take it off."""
    has_name = "/" in failure.doi if batch.as_records else bool(failure.doi)
    return has_name and not failure.repeats_container


def gather_unregistered(batch: Batch) -> None:
    """Note once that several of a URL list's DOIs are not registered, and take them off the list.

    Such a file is usually a table of new works, which was sent without saying so.
    """
    count = batch.count_unregistered()
    if not count:
        return
    opening = "The DOI is not registered"
    if count > 1:
        opening = f"{count:,} of these DOIs are not registered"
        _lock(batch.member_id)
        listed = Failure.objects.filter(member_id=batch.member_id, batch=batch, amends=True)
        unknown = batch.diagnostics.filter(Batch.UNREGISTERED)
        listed.filter(position__in=unknown.values("position")).delete()
    batch.notes = [
        *batch.notes,
        f"{opening}, and a URL list only moves DOIs that are. To register works from a table, "
        "send it with as=records, or upload it in the portal as a table of works.",
    ]


def forget(member: Member, keys: Sequence[str]) -> None:
    """Remove DOIs from the list that were mended in another way, or changed owner."""
    _lock(member.pk)
    Failure.objects.filter(member=member, key__in=keys).delete()


@transaction.atomic
def dismiss(member: Member, listed: QuerySet[Failure]) -> int:
    """Remove these of a member's failures from its list, and return how many they were."""
    _lock(member.pk)
    return listed.delete()[0]


def _lock(member_id: int) -> None:
    locks.lock_for_transaction(Lock.FAILURES, member_id)
