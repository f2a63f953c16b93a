"""Declarations, their history, and the keys by which they are found. Only the writer changes them."""

from django.contrib.postgres.fields import ArrayField
from django.db import models

from metadata.snapshots import Snapshot, unpack
from ra.fields import StructField
from ra.handles.models import Handle
from ra.members.models import Account
from schemas.records import TIMESTAMP_DIGITS, Description


class Declaration(models.Model):
    """A DOI's current metadata. It has the id of its handle."""

    id = models.BigIntegerField(primary_key=True)
    handle = models.ForeignKey(
        Handle, models.DO_NOTHING, null=True, related_name="+", db_constraint=False, db_index=False
    )
    name = models.TextField()
    description = StructField(holds=Description)
    issue_number = models.PositiveIntegerField()
    issued_at = models.DateTimeField()
    changed_at = models.DateTimeField()
    # Its rows in Lookup, so that an update touches only those that differ.
    keys = ArrayField(models.BigIntegerField())

    def __str__(self) -> str:
        return self.name


class Lookup(models.Model):
    """Finds declarations by the hash of some of their fields. See `metadata.indexing`."""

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
