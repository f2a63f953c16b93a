"""Stores batches. Every route uses this, and a batch is committed before it is queued."""

import hashlib
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import Error, connection, transaction
from django.utils import timezone

from deposits.intake import unpacking, uploads
from deposits.intake.uploads import Upload
from deposits.models import Batch
from deposits.worker import progress, queueing
from ra.db import sql
from ra.db.storable import INDEXED_BYTES, storable
from ra.members import pgp_keys
from ra.members.authentication import Caller
from ra.members.models import Member
from ra.web.api import ProblemError
from schemas import readers
from schemas.faults import Fault
from schemas.model.records import Head

# Half of a process's threads may wait for verdicts. Further senders get their 202 at once.
_waiters = threading.BoundedSemaphore(max(1, settings.RA_WEB_THREADS // 2))
# While a request waits, it looks again after a tenth of the time so far, within these bounds.
_POLL_SHARE = 0.1
_MIN_POLL_SECONDS = 0.008
_MAX_POLL_SECONDS = 0.2
_WAITING_BEYOND = f"deposits_batch WHERE member_id = %s AND {Batch.IS_WAITING} OFFSET %s"
_ANY_WAITING = f"deposits_batch WHERE id = ANY(%s::bigint[]) AND {Batch.IS_WAITING}"


def admit(caller: Caller) -> None:
    """Raise ProblemError if the caller may not deposit now. Ask before reading the body."""
    _check_backlog(caller.active_member())


def accept(
    caller: Caller,
    upload: Upload,
    *,
    dry_run: bool = False,
    mailed: bool = True,
    rerun_of: Batch | None = None,
    as_records: bool = False,
    preview_works: bool = False,
) -> list[Batch]:
    """Store and queue one batch for each file in the upload, and return them.

    Once this returns, none of them can be lost. A file that cannot be opened or trusted is stored
    as a refused batch. `rerun_of` is the batch as which the file first arrived, if it is not new.

    With `as_records`, each table holds works and is no URL list. With `preview_works`, such a table
    is only a dry run.
    """
    member = caller.active_member()
    now = timezone.now()
    batches = []
    with unpacking.unpacked(upload, member) as files, transaction.atomic():
        if len(files) > 1:
            _check_backlog(member, len(files))
        for file in files:
            start = next(file.blocks(), b"")
            holds_works = as_records and readers.is_table(start)
            head = Head(untimed=True) if holds_works else readers.peek_head(start)
            is_dry_run = dry_run or (holds_works and preview_works)
            # Software that reads the mailed log would take a dry run's for a registration.
            email = _log_address(head.email, member) if mailed and not is_dry_run else ""
            packed_in = "" if file.name == upload.name else _indexable(upload.name)

            refusal = (
                file.refusal or _missing_signature_fault(file, member) or _cut_short_fault(file)
            )
            batch = _store(
                caller,
                file,
                refusal,
                dry_run=is_dry_run,
                as_records=holds_works,
                sender_id=_indexable(head.batch_id),
                amends=head.amends,
                untimed=head.untimed,
                rerun_of=rerun_of,
                email=email,
                received_at=now,
                packed_in=packed_in,
            )
            batches.append(batch)
    return batches


def accept_queries(
    caller: Caller, upload: Upload, kind: Batch.Kind, *, mailed: bool = True, in_format: str = ""
) -> Batch:
    """Store and queue a file of queries for a worker to answer, and return its batch.

    `in_format` is how a reference list is to be read, or in which XML queries are to be answered.
    """
    # Queries change no DOI, so a viewer may send them.
    _check_backlog(caller.unsuspended_member())
    head = readers.peek_head(next(upload.blocks(), b""))
    email = _log_address(head.email, caller.member()) if mailed else ""
    sender_id = _indexable(head.batch_id)
    return _store(
        caller, upload, None, kind=kind, format=in_format, sender_id=sender_id, email=email
    )


def accept_again(caller: Caller, batch: Batch) -> Batch:
    """Deposit a stored file as a new batch, which is no dry run. The first keeps its log."""
    rerun_of = None if batch.dry_run else batch.rerun_of or batch
    with _stored_file(caller, batch) as upload:
        return accept(caller, upload, rerun_of=rerun_of, as_records=batch.as_records)[0]


def check_other_way(caller: Caller, batch: Batch) -> Batch:
    """Start a dry run that reads a stored URL list as works, or a table of works as a URL list."""
    with _stored_file(caller, batch) as upload:
        return accept(caller, upload, dry_run=True, as_records=not batch.as_records)[0]


@contextmanager
def _stored_file(caller: Caller, batch: Batch) -> Iterator[Upload]:
    """Yield a batch's file, to be sent again. Raises ProblemError if the caller may not do that."""
    if batch.validation == Batch.REFUSED_AT_INTAKE:
        message = "This file could not be opened or trusted, so it must be sent again."
        raise ProblemError(409, "refused-at-intake", message)
    admit(caller)
    _check_signer(batch, caller.member())
    with ExitStack() as stack:
        file = uploads.new_spool(stack)
        file.writelines(batch.blocks())
        upload = Upload(file, batch.file_name, batch.charset, signed_by=batch.signed_by)
        if upload.size != batch.size:
            # An old dry run was pruned while we read it.
            raise ProblemError(409, "pruned", "This file is no longer kept; upload it again.")
        yield upload


def _check_signer(batch: Batch, member: Member) -> None:
    """Refuse a stored batch whose signature would not be accepted if it were sent today."""
    if not batch.signed_by or not (batch.dry_run or member.requires_signature):
        return
    keys = {key.fingerprint.upper(): key for key in pgp_keys.read_keys(member.pgp_key)}
    key = keys.get(batch.signed_by)
    reason = "is no longer registered" if key is None else pgp_keys.why_unusable(key)
    if reason:
        message = (
            f"The key that signed this file {reason}; sign it with a current key and send it again."
        )
        raise ProblemError(409, "expired-signature", message)


def _missing_signature_fault(file: Upload, member: Member) -> Fault | None:
    if not member.requires_signature or file.signed_by:
        return None
    message = "The batch is not signed, and your membership requires it; sign it with gpg --sign."
    return Fault("missing-signature", message)


def _cut_short_fault(file: Upload) -> Fault | None:
    """Return a fault if a text file of unstated length does not end with a line break.

    Half of a URL is still a URL, so a list that broke off could otherwise be applied.
    """
    if not (file.may_be_cut and readers.is_plain_text(next(file.blocks(), b""))):
        return None
    file.file.seek(max(0, file.size - 2))  # A line break takes two bytes in UTF-16.
    end = file.file.read()
    if b"\n" in end or b"\r" in end:
        return None
    message = (
        "The upload states no length and may have broken off; end its last line with a line break."
    )
    return Fault("cut-short", message)


def _check_backlog(member: Member, coming: int = 1) -> None:
    """Raise ProblemError if `coming` more batches would pass RA_MAX_WAITING_BATCHES."""
    limit = settings.RA_MAX_WAITING_BATCHES
    if sql.exists(_WAITING_BEYOND, [member.pk, max(0, limit - coming)]):
        message = (
            f"You have the limit of {limit:,} batches waiting; send this one when some are done."
        )
        raise ProblemError(429, "too-many-batches", message, {"Retry-After": "60"})


@transaction.atomic
def _store(caller: Caller, upload: Upload, refusal: Fault | None, **fields: object) -> Batch:
    """Store one batch. Refuse it at once if `refusal` is given, or else queue it on commit."""
    sha256 = hashlib.sha256()
    for block in upload.blocks():
        sha256.update(block)
    batch = Batch.objects.create(
        member=caller.member(),
        account=caller.account,
        only_prefix=caller.only_prefix,
        file_name=_indexable(upload.name),
        charset=upload.charset,
        signed_by=upload.signed_by,
        size=upload.size,
        sha256=sha256.hexdigest(),
        due_at=queueing.first_due(),
        **fields,
    )
    batch.store_blocks(upload.blocks())
    if refusal:
        batch.validation = Batch.REFUSED_AT_INTAKE
        progress.refuse(batch, [refusal])
    else:
        transaction.on_commit(lambda: queueing.queue(batch))
    return batch


def await_verdicts(batches: list[Batch], seconds: float) -> list[Batch]:
    """Wait up to `seconds` for the batches to finish, and return their latest state."""
    if seconds <= 0 or not _waiters.acquire(blocking=False):
        return batches
    ids = [batch.pk for batch in batches]
    started = time.monotonic()
    try:
        while sql.exists(_ANY_WAITING, [ids]) and (waited := time.monotonic() - started) < seconds:
            if not connection.in_atomic_block:
                connection.close()  # Back to the pool while we sleep.
            pause = max(_MIN_POLL_SECONDS, waited * _POLL_SHARE)
            time.sleep(min(pause, _MAX_POLL_SECONDS, seconds - waited))
        return list(Batch.objects.filter(pk__in=ids).order_by("pk"))
    except Error:
        return batches  # They are stored, so their sender must still hear that.
    finally:
        _waiters.release()


def _indexable(text: str) -> str:
    """Return a name by which a batch is looked up, cut to what its index holds."""
    return storable(text, INDEXED_BYTES)


def _log_address(stated: str, member: Member) -> str:
    """Return the address that the file states if it is valid, or else the member's."""
    try:
        validate_email(stated)
    except ValidationError:
        return member.email
    return stated
