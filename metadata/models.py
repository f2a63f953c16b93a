"""Declarations, their history, and the keys by which they are found. Only the writer changes them."""

from django.contrib.postgres.fields import ArrayField
from django.db import models

from metadata.cards import Card
from metadata.snapshots import Snapshot, unpack
from ra.fields import StructField
from ra.handles.models import Handle
from ra.members.models import Account
from schemas.details import Reference
from schemas.records import TIMESTAMP_DIGITS, Description


class Declaration(models.Model):
    """A DOI's current metadata. It has the id of its handle."""

    id = models.BigIntegerField(primary_key=True)
    handle = models.ForeignKey(
        Handle, models.DO_NOTHING, null=True, related_name="+", db_constraint=False, db_index=False
    )
    name = models.TextField()
    description = StructField(holds=Description)
    card = StructField(holds=Card)
    issue_number = models.PositiveIntegerField()
    issued_at = models.DateTimeField()
    changed_at = models.DateTimeField()
    # Its rows in Lookup, so that an update touches only those that differ.
    keys = ArrayField(models.BigIntegerField())

    def __str__(self) -> str:
        return self.name


class Lookup(models.Model):
    """Finds declarations by the hash of some of their fields. See `metadata.keys`."""

    pk = models.CompositePrimaryKey("key", "declaration_id")
    key = models.BigIntegerField()
    declaration = models.ForeignKey(
        Declaration, models.DO_NOTHING, related_name="+", db_constraint=False, db_index=False
    )

    def __str__(self) -> str:
        return f"{self.key} → {self.declaration_id}"


class Version(models.Model):
    """One accepted change, with all that the DOI held after it. A trigger keeps it as it is."""

    pk = models.CompositePrimaryKey("handle_id", "number")
    handle = models.ForeignKey(
        Handle, models.DO_NOTHING, related_name="versions", db_constraint=False, db_index=False
    )
    number = models.PositiveIntegerField()
    at = models.DateTimeField()
    account = models.ForeignKey(
        Account, models.DO_NOTHING, null=True, related_name="+", db_constraint=False, db_index=False
    )
    # How the change came: deposit, portal, handle-api or admin.
    channel = models.TextField()
    batch_id = models.BigIntegerField(null=True)
    action = models.TextField()
    timestamp = models.DecimalField(max_digits=TIMESTAMP_DIGITS, decimal_places=0, null=True)
    packed = models.BinaryField()

    def __str__(self) -> str:
        return f"Version {self.number}"

    @property
    def snapshot(self) -> Snapshot:
        return unpack(self.packed)


class Conflict(models.Model):
    """Two DOIs that seem to name the same work."""

    handle = models.ForeignKey(Handle, models.DO_NOTHING, related_name="+", db_constraint=False)
    other = models.ForeignKey(Handle, models.DO_NOTHING, related_name="+", db_constraint=False)
    found_at = models.DateTimeField(auto_now_add=True)
    settled_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["handle", "other"], name="conflict_pair")]

    def __str__(self) -> str:
        return f"{self.handle} and {self.other}"


class Citation(models.Model):
    """One deposited reference, and the work that it was matched to."""

    citing = models.ForeignKey(
        Declaration, models.DO_NOTHING, related_name="+", db_constraint=False, db_index=False
    )
    position = models.PositiveIntegerField()
    reference = StructField(holds=Reference)
    cited = models.ForeignKey(
        Declaration,
        models.DO_NOTHING,
        null=True,
        related_name="+",
        db_constraint=False,
        db_index=False,
    )
    # Whether the background task has yet to match it, or to match it again.
    due = models.BooleanField(default=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["citing", "position"], name="citation_place")
        ]
        indexes = [
            models.Index(
                fields=["cited", "citing"],
                condition=models.Q(cited__isnull=False),
                name="citation_cited",
            ),
            models.Index(fields=["id"], condition=models.Q(due=True), name="citation_due"),
        ]

    def __str__(self) -> str:
        return f"Reference {self.reference.key}"


class Awaited(models.Model):
    """A key that an unmatched citation waits on. See `metadata.matching.probes`."""

    pk = models.CompositePrimaryKey("key", "citation_id")
    key = models.BigIntegerField()
    citation = models.ForeignKey(Citation, models.DO_NOTHING, related_name="+", db_constraint=False)

    def __str__(self) -> str:
        return f"{self.key} → {self.citation_id}"


class Backlog(models.Model):
    """What one chunk of changes left for the background task, so that a deposit need not wait."""

    at = models.DateTimeField()
    # Declarations that are new or have other keys, and those with other references.
    refiled = ArrayField(models.BigIntegerField())
    citing = ArrayField(models.BigIntegerField())

    def __str__(self) -> str:
        return f"Changes of {self.at}"
