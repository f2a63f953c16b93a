"""The outbox, and the limit on whom a member can have mailed."""

from django.db import models
from django.utils import timezone

from deposits.models.batches import Batch
from ra.members.models import Account, Member


class Mail(models.Model):
    """One message in the outbox. It commits with what it reports, and a task sends it."""

    class State(models.TextChoices):
        WAITING = "waiting"
        SENT = "sent"
        # The server refused it for good, or we could not make a message of it. It waits for staff.
        REFUSED = "refused"
        # Staff have given up on it.
        ABANDONED = "abandoned"

    recipient = models.TextField()
    subject = models.TextField()
    # Empty for a batch's log, which is rendered when it is sent.
    body = models.TextField(blank=True)
    batch = models.ForeignKey(Batch, models.PROTECT, null=True, related_name="mails")
    created_at = models.DateTimeField(default=timezone.now)
    state = models.TextField(choices=State, default=State.WAITING)
    attempts = models.PositiveIntegerField(default=0)
    due_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True)
    last_error = models.TextField(blank=True)
    # Attempts that ended in an error of our own, or killed their worker. See `ra.db.attempts`.
    crashes = models.SmallIntegerField(default=0, db_default=0)
    # Whether its last attempt failed on our own settings, such as our login at the mail server.
    misconfigured = models.BooleanField(
        "our settings are at fault", default=False, db_default=False
    )

    class Meta:
        verbose_name_plural = "mail"
        indexes = [
            models.Index(fields=["due_at"], condition=~models.Q(state="sent"), name="mail_unsent")
        ]

    def __str__(self) -> str:
        return self.subject


class SummaryChoice(models.Model):
    """A member that wants a readable summary of each batch, with the XML log attached to it."""

    member = models.OneToOneField(Member, models.CASCADE, primary_key=True, related_name="+")

    def __str__(self) -> str:
        return f"The choice of member {self.member_id}"


class MailRecipient(models.Model):
    """An address that a member has had us mail on one day. See `deposits.mail.recipient_limit`."""

    pk = models.CompositePrimaryKey("member_id", "day", "address")
    member = models.ForeignKey(Member, models.CASCADE, related_name="+", db_index=False)
    day = models.DateField()
    address = models.TextField()
    # The first address that was the member's own on that day. It is not counted.
    own = models.BooleanField()

    def __str__(self) -> str:
        return self.address


class DivertedInvitation(models.Model):
    """An account whose invitation went to its member, so that its address was never confirmed."""

    account = models.OneToOneField(
        Account, models.CASCADE, primary_key=True, related_name="diverted_invitation"
    )

    def __str__(self) -> str:
        return f"The invitation of {self.account}"
