"""Changes to many DOIs at once: moves of URLs, and transfers."""

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone

from deposits.models.batches import Batch
from ra.members.models import Account, Member


class UrlMove(models.Model):
    """A bulk move made in the portal. Its batch is a URL list, and so is the one that undoes it."""

    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    old = models.TextField()
    new = models.TextField()
    batch = models.OneToOneField(Batch, models.PROTECT, related_name="+")
    undoing = models.OneToOneField(Batch, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"{self.old} to {self.new}"


class Transfer(models.Model):
    """An order by staff to give DOIs to another member. See `deposits.worker.transfers`."""

    recipient = models.ForeignKey(Member, models.PROTECT, related_name="+")
    giver = models.ForeignKey(Member, models.PROTECT, related_name="+")
    # Either a prefix, or the keys of chosen DOIs.
    prefix = models.TextField(blank=True)
    keys = ArrayField(models.TextField(), default=list, verbose_name="chosen DOIs")
    account = models.ForeignKey(Account, models.PROTECT, related_name="+", verbose_name="by")
    created_at = models.DateTimeField("ordered", default=timezone.now)
    # The key of the last DOI that it has dealt with. The next chunk starts after it.
    reached = models.TextField(blank=True)
    moved = models.PositiveIntegerField("DOIs moved", default=0)
    finished_at = models.DateTimeField("finished", null=True)
    # How often it has been started since it last made progress. See `ra.db.attempts`.
    attempts = models.SmallIntegerField(default=0, db_default=0)
    last_error = models.TextField(blank=True, default="", db_default="")
    # Set when it has failed too often, and waits for staff.
    set_aside_at = models.DateTimeField("set aside", null=True)

    def __str__(self) -> str:
        what = f"The prefix {self.prefix}" if self.prefix else "Chosen DOIs"
        return f"{what} to {self.recipient}"
