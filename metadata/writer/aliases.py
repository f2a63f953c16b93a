"""Settles duplicates, by making one DOI an alias of the other."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from metadata.models import Conflict
from metadata.writer import Actor, Status, Writer, edits
from ra.db import locks
from ra.db.locks import Lock
from ra.handles.models import Handle
from ra.handles.values import alias_of
from ra.members.models import Account


@transaction.atomic
def set_alias(handle: Handle, target: Handle | None, staff: Account) -> None:
    """Make a DOI an alias of the target, or with no target remove the alias.

    Raises ValidationError if that is not allowed.
    """
    locks.lock_for_transaction(Lock.ALIASES)
    if target:
        _check_alias(handle, Handle.objects.get(pk=target.pk))
    edit = edits.alias(handle.name, target.name if target else "")
    outcome = Writer(Actor(None, staff.pk, "admin")).apply_one(edit)
    if outcome.status == Status.FAILURE:
        raise ValidationError(outcome.message)
    if target:
        involved = Conflict.objects.filter(Q(handle=handle) | Q(other=handle), settled_at=None)
        involved.update(settled_at=timezone.now())


def _check_alias(handle: Handle, target: Handle) -> None:
    if target.pk == handle.pk:
        raise ValidationError("A DOI cannot be an alias of itself; name the other one.")
    if alias := alias_of(target.values):
        raise ValidationError(
            f"{target} is itself an alias, of {alias}; choose a DOI that is none."
        )
    for doi in (handle, target):
        if doi.withdrawal:
            raise ValidationError(f"{doi} is withdrawn; its owner must reinstate it first.")
