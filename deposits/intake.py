"""The one way in for a batch: stored and committed first, and only then queued."""

import hashlib
import threading
import time

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import Error, connection, transaction

from deposits import queueing
from deposits.models import Batch, Piece
from deposits.uploads import Upload
from ra.api import ProblemError
from ra.compression import compress
from ra.members.authentication import Caller
from ra.members.models import Member
from schemas import readers

# Half of a process's threads may wait for verdicts. Further senders get their 202 at once.
_waiters = threading.BoundedSemaphore(max(1, settings.RA_WEB_THREADS // 2))


def admit(caller: Caller) -> None:
    """Refuse a caller who may not deposit now. Cheap enough to ask before the body is read."""
    _check_backlog(caller.active_member())


def accept(caller: Caller, upload: Upload, *, dry_run: bool = False, mailed: bool = True) -> Batch:
    """Once this returns, the batch cannot be lost."""
    member = caller.active_member()
    head = readers.peek_head(next(upload.blocks(), b""))
    # Software that reads the mailed log would take a dry run's for a registration.
    email = _address(head.email, member) if mailed and not dry_run else ""
    return _store(caller, upload, dry_run=dry_run, sender_id=head.batch_id, email=email)


def accept_queries(caller: Caller, upload: Upload, kind: Batch.Kind) -> Batch:
    _check_backlog(caller.member())
    head = readers.peek_head(next(upload.blocks(), b""))
    return _store(caller, upload, kind=kind, email=_address(head.email, caller.member()))


def _check_backlog(member: Member) -> None:
    limit = settings.RA_MAX_WAITING_BATCHES
    if member.batches.filter(state__in=Batch.WAITING)[limit - 1 :].exists():
        message = (
            f"You have the limit of {limit:,} batches waiting; send this one when some are done."
        )
        raise ProblemError(429, "too-many-batches", message, {"Retry-After": "60"})


@transaction.atomic
def _store(caller: Caller, upload: Upload, **fields: object) -> Batch:
    sha256 = hashlib.sha256()
    for block in upload.blocks():
        sha256.update(block)
    batch = Batch.objects.create(
        member=caller.member(),
        account=caller.account,
        only_prefix=caller.only_prefix,
        file_name=upload.name,
        charset=upload.charset,
        size=upload.size,
        sha256=sha256.hexdigest(),
        due_at=queueing.first_due(),
        **fields,
    )
    for number, block in enumerate(upload.blocks()):
        Piece.objects.create(batch=batch, number=number, packed=compress(block))
    transaction.on_commit(lambda: queueing.queue(batch))
    return batch


def await_verdict(batch: Batch, seconds: float) -> Batch:
    """The batch once it is finished, or as it stands when the time is up."""
    if seconds <= 0 or not _waiters.acquire(blocking=False):
        return batch
    started = time.monotonic()
    try:
        waiting = Batch.objects.filter(pk=batch.pk, state__in=Batch.WAITING)
        while waiting.exists() and (waited := time.monotonic() - started) < seconds:
            if not connection.in_atomic_block:
                connection.close()  # Back to the pool while we sleep.
            time.sleep(min(0.2, max(0.008, waited / 10), seconds - waited))
        return Batch.objects.get(pk=batch.pk)
    except Error:
        return batch  # It is stored, so its sender must still hear that.
    finally:
        _waiters.release()


def _address(stated: str, member: Member) -> str:
    try:
        validate_email(stated)
    except ValidationError:
        return member.email
    return stated
