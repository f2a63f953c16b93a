"""Declarations, the mirrors that some come from, and what is derived so that they can be found."""

from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import HashIndex
from django.db import models

from metadata.index.summaries import WorkSummary
from ra.db.fields import StructField
from ra.handles.models import Handle
from schemas.model.description import Description


class Mirror(models.Model):
    """Another agency's feed, and how far it has been harvested."""

    url = models.TextField(unique=True)
    # Where the next harvest starts; empty for the beginning.
    since = models.TextField(blank=True)
    # While a harvest is unfinished: where it goes on, and the feed's time when it began.
    token = models.TextField(blank=True)
    began = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.url


class MirroredIdentifier(models.Model):
    """The DOI that a feed's OAI identifier stands for. See `metadata.oai.identifiers`."""

    mirror = models.ForeignKey(Mirror, models.CASCADE, related_name="+", db_index=False)
    # The identifier's SHA-256, as the identifier itself may be too long for an index.
    digest = models.CharField(max_length=64)
    key = models.TextField(db_collation="C")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["mirror", "digest"], name="mirrored_identifier")
        ]
        indexes = [HashIndex(fields=["key"], name="mirrored_identifier_key")]

    def __str__(self) -> str:
        return self.key


class Declaration(models.Model):
    """A DOI's current metadata, unless that is hidden. Anyone may read any row.

    One of our own has its handle's id. A mirrored one has no handle, and takes an id from the
    handles' sequence.
    """

    # Never true of a row. See `HiddenDeclaration.as_declaration` and `metadata.oai.deletions`.
    is_hidden = False
    # Its `RecordStatus`, if that was read with it. See `metadata.status.status_of`.
    known_status: Any = None

    id = models.BigIntegerField(primary_key=True)
    handle = models.ForeignKey(
        Handle, models.DO_NOTHING, null=True, related_name="+", db_constraint=False, db_index=False
    )
    mirror = models.ForeignKey(
        Mirror, models.DO_NOTHING, null=True, related_name="+", db_constraint=False, db_index=False
    )
    mirrored_key = models.TextField(db_collation="C", null=True)  # noqa: DJ001
    # The DOI name of the agency that it is mirrored from.
    agency = models.TextField(blank=True)
    name = models.TextField()
    prefix = models.TextField(db_collation="C")
    description = StructField(holds=Description)
    # The few fields that matching and lists read.
    card = StructField(holds=WorkSummary)
    issue_number = models.PositiveIntegerField()
    issued_at = models.DateTimeField()
    changed_at = models.DateTimeField()
    # Its rows in Lookup, so that an update touches only those that differ.
    keys = ArrayField(models.BigIntegerField())
    # What search finds it by. A migration of its own makes the index.
    terms = models.TextField()
    # See `metadata.index.sort_keys`.
    published = models.IntegerField(default=0, db_default=0)
    published_online = models.IntegerField(default=0, db_default=0)
    published_print = models.IntegerField(default=0, db_default=0)
    posted = models.IntegerField(default=0, db_default=0)
    reference_count = models.IntegerField(default=0, db_default=0)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["mirrored_key"],
                condition=models.Q(mirrored_key__isnull=False),
                name="declaration_mirrored",
            )
        ]
        indexes = [
            models.Index(fields=["changed_at", "id"], name="declaration_changed"),
            models.Index(fields=["prefix", "changed_at", "id"], name="declaration_prefix"),
            models.Index(fields=["published", "id"], name="declaration_published"),
            models.Index(fields=["published_online", "id"], name="declaration_published_online"),
            models.Index(fields=["published_print", "id"], name="declaration_published_print"),
            models.Index(fields=["reference_count", "id"], name="declaration_reference_count"),
        ]

    def __str__(self) -> str:
        return self.name


class HiddenDeclaration(models.Model):
    """The metadata of a DOI that only its owner and staff may see. It has its handle's id.

    A table of its own keeps it from every reader of `Declaration`. See `metadata.hidden`.
    """

    id = models.BigIntegerField(primary_key=True)
    name = models.TextField()
    prefix = models.TextField(db_collation="C")
    description = StructField(holds=Description)
    card = StructField(holds=WorkSummary)
    issue_number = models.PositiveIntegerField()
    issued_at = models.DateTimeField()
    changed_at = models.DateTimeField()
    # When it was last taken from the public, which harvesters must learn. None if it never was public.
    public_until = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["public_until", "id"], name="hidden_public_until")]

    def __str__(self) -> str:
        return self.name

    def as_declaration(self) -> Declaration:
        """Return it as a declaration, for the code that shows or formats one. Never save that."""
        declaration = Declaration(
            id=self.id,
            handle_id=self.id,
            name=self.name,
            prefix=self.prefix,
            description=self.description,
            card=self.card,
            issue_number=self.issue_number,
            issued_at=self.issued_at,
            changed_at=self.changed_at,
            keys=[],
        )
        declaration.is_hidden = True
        return declaration


class Lookup(models.Model):
    """Finds declarations by the hash of some of their fields. See `metadata.index.keys`."""

    pk = models.CompositePrimaryKey("key", "declaration_id")
    key = models.BigIntegerField()
    declaration = models.ForeignKey(
        Declaration, models.DO_NOTHING, related_name="+", db_constraint=False, db_index=False
    )

    def __str__(self) -> str:
        return f"{self.key} → {self.declaration_id}"


class Conflict(models.Model):
    """Two DOIs that seem to name the same work."""

    handle = models.ForeignKey(Handle, models.DO_NOTHING, related_name="+", db_constraint=False)
    other = models.ForeignKey(Handle, models.DO_NOTHING, related_name="+", db_constraint=False)
    found_at = models.DateTimeField(auto_now_add=True)
    settled_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["handle", "other"], name="conflict_pair")]
        indexes = [
            models.Index(fields=["id"], condition=models.Q(settled_at=None), name="conflict_open")
        ]

    def __str__(self) -> str:
        return f"{self.handle} and {self.other}"


class UpdateNotice(models.Model):
    """One record's statement that it retracts, corrects or otherwise updates a DOI.

    These rows are derived from the notices' records, so that a work's updates are one look-up.
    """

    pk = models.CompositePrimaryKey("notice_id", "position")
    notice = models.ForeignKey(
        Declaration, models.DO_NOTHING, related_name="+", db_constraint=False, db_index=False
    )
    position = models.PositiveIntegerField()
    # The key of the DOI that it is about, which need not be registered yet.
    target_key = models.TextField(db_collation="C")
    type = models.TextField()
    date = models.TextField()

    class Meta:
        indexes = [HashIndex(fields=["target_key"], name="update_target")]

    def __str__(self) -> str:
        return f"{self.type} of {self.target_key}"
