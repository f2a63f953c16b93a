"""Mail with a link by which someone chooses a password: an invitation, or a reset."""

from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from deposits.mail import outbox
from deposits.mail.recipient_limit import allowed_recipient
from deposits.models import DivertedInvitation
from ra.members.authentication import Caller
from ra.members.models import Account, Member


@transaction.atomic
def invite(member: Member, login: str, email: str, inviter: str) -> Account:
    """Make an account and mail its link. `inviter` is a colleague's login, or words for the staff.

    Raises ProblemError for a colleague of a suspended member. Past the member's limit on
    recipients, the link goes to the member's own address, to be passed on.
    """
    colleague = member.accounts.filter(username=inviter).first()
    if colleague:
        Caller(colleague).active_member()
    account = Account.objects.create_user(login, email, member=member)
    recipient = allowed_recipient(member, account.email)
    if recipient.lower() == account.email.lower():
        _send(recipient, f"Your account for {member}", "invitation", account, inviter)
    else:
        DivertedInvitation.objects.create(account=account)
        _send(recipient, "An invitation to pass on", "invitation_diverted", account, inviter)
    return account


def reset(account: Account) -> None:
    """Mail the account a link. Past its member's limit, tell the member, who gets no link."""
    recipient = account.email
    if account.member and not account.is_staff:
        recipient = allowed_recipient(account.member, account.email)
    if recipient.lower() == account.email.lower():
        _send(account.email, "Choose a new password", "password_reset", account)
    else:
        _send(recipient, "A password link was not sent", "password_reset_withheld", account)


def _send(recipient: str, subject: str, template: str, account: Account, inviter: str = "") -> None:
    who = urlsafe_base64_encode(str(account.pk).encode())
    path = reverse(
        "portal:choose-password", args=[who, default_token_generator.make_token(account)]
    )
    context = {"account": account, "path": path, "inviter": inviter}
    outbox.enqueue(recipient, subject, render_to_string(f"mail/{template}.txt", context))
