"""Limits how many strangers a member can have us mail in a day (RA_MAX_MAIL_RECIPIENTS).

A member chooses its own address and those of the people whom it invites, so neither is trusted
by that alone. Only its first own address of the day is free, and an account's address is free
once somebody has chosen a password through a link that went there.
"""

from django.conf import settings
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.db import transaction
from django.utils import timezone

from deposits.models import MailRecipient
from ra.db import locks, sql
from ra.db.locks import Lock
from ra.db.storable import INDEXED_BYTES, storable
from ra.members.models import Member

_MAILED = "deposits_mailrecipient WHERE member_id = %s AND day = %s AND address = %s"


def allowed_recipient(member: Member, address: str) -> str:
    """Count the address against the member and return it; past the limit, return the member's."""
    today = timezone.localdate()
    key = storable(address.lower(), INDEXED_BYTES)
    if sql.exists(_MAILED, [member.pk, today, key]):
        return address
    is_own = key == member.email.lower()
    if not is_own and _is_confirmed(member, address):
        return address
    with transaction.atomic():
        locks.lock_for_transaction(Lock.MAIL_RECIPIENTS, member.pk)
        if sql.exists(_MAILED, [member.pk, today, key]):
            return address
        MailRecipient.objects.filter(member=member, day__lt=today).delete()
        mailed = MailRecipient.objects.filter(member=member, day=today)
        first_own = mailed.filter(own=True).first()
        is_free = is_own and first_own is None
        if is_free or mailed.filter(own=False).count() < settings.RA_MAX_MAIL_RECIPIENTS:
            MailRecipient.objects.create(member=member, day=today, address=key, own=is_free)
            return address
        if is_own and first_own:
            return first_own.address
        return allowed_recipient(member, member.email)


def _is_confirmed(member: Member, address: str) -> bool:
    """Return whether an account of the member chose its password through this address."""
    accounts = member.accounts.filter(
        email__iexact=address, is_active=True, diverted_invitation=None
    )
    return accounts.exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX).exists()
