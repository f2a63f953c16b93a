"""Mail with a link by which someone chooses a password: an invitation, or a reset."""

from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from deposits import outbox
from ra.members.models import Account, Member


@transaction.atomic
def invite(member: Member, login: str, email: str, inviter: str) -> Account:
    account = Account.objects.create_user(login, email, member=member)
    _send(account, f"Your account for {member}", "invitation", inviter)
    return account


def reset(account: Account) -> None:
    _send(account, "Choose a new password", "password_reset")


def _send(account: Account, subject: str, template: str, inviter: str = "") -> None:
    who = urlsafe_base64_encode(str(account.pk).encode())
    path = reverse(
        "portal:choose-password", args=[who, default_token_generator.make_token(account)]
    )
    outbox.post_template(
        account.email, subject, template, account=account, path=path, inviter=inviter
    )
