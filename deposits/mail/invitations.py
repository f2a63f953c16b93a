"""Mail with a link by which someone chooses a password: an invitation, or a reset."""

from collections.abc import Mapping

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from deposits.mail import outbox
from deposits.mail.recipient_limit import allowed_recipient
from deposits.models import DivertedInvitation
from ra.members.authentication import Caller
from ra.members.models import Account, Member, Prefix, Role


@transaction.atomic
def invite(
    member: Member, login: str, email: str, inviter: str, role: str = Role.MANAGER
) -> Account:
    """Make an account and mail its link. `inviter` is a colleague's login, or words for the staff.

    Raises ProblemError for a colleague of a suspended member. Past the member's limit on
    recipients, the link goes to the member's own address, to be passed on.
    """
    colleague = member.accounts.filter(username=inviter).first()
    if colleague:
        Caller(colleague).active_member()
    account = Account.objects.create_user(login, email, member=member, role=role)
    recipient = allowed_recipient(member, account.email)
    context = {"account": account, "path": _password_path(account), "inviter": inviter}
    if recipient.lower() == account.email.lower():
        _send(recipient, f"Your account for {member}", "invitation", context)
    else:
        DivertedInvitation.objects.create(account=account)
        _send(recipient, "An invitation to pass on", "invitation_diverted", context)
    return account


def welcome(account: Account, prefix: Prefix) -> None:
    """Mail a new member's first account its login, its prefix, and a link to choose a password."""
    context = {"account": account, "path": _password_path(account), "prefix": prefix}
    _send(account.email, f"Welcome to {settings.RA_NAME}", "welcome", context)


def was_diverted(account: Account) -> bool:
    """Return whether the account's invitation went to its member's address, not its own."""
    return DivertedInvitation.objects.filter(account=account).exists()


def reset(account: Account, path: str = "") -> None:
    """Mail the account the link with this path, or else a new link, to choose a password.

    Past its member's limit on recipients, the member is told instead, and gets no link.
    """
    recipient = account.email
    if account.member and not account.is_staff:
        recipient = allowed_recipient(account.member, account.email)
    if recipient.lower() == account.email.lower():
        context = {"account": account, "path": path or _password_path(account)}
        _send(account.email, "Choose a new password", "password_reset", context)
    else:
        subject = "A password link was not sent"
        _send(recipient, subject, "password_reset_withheld", {"account": account})


def _password_path(account: Account) -> str:
    """Return the path of a link that lets its holder choose the account's password once."""
    encoded_id = urlsafe_base64_encode(str(account.pk).encode())
    token = default_token_generator.make_token(account)
    return reverse("portal:choose-password", args=[encoded_id, token])


def _send(recipient: str, subject: str, template: str, context: Mapping[str, object]) -> None:
    outbox.enqueue(recipient, subject, render_to_string(f"mail/{template}.txt", context))
