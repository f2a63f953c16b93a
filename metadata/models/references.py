"""Deposited references, and the queues of those that wait to be matched."""

from django.contrib.postgres.fields import ArrayField
from django.db import models

from metadata.models.declarations import Declaration
from ra.db.fields import StructField
from schemas.model.parts import Reference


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
    # When it was matched to that work. None for a match that an earlier release made.
    matched_at = models.DateTimeField(null=True)
    # Whether the background task has yet to match it, or to match it again.
    due = models.BooleanField(default=True)
    # Attempts at matching it that have not succeeded. See `ra.db.attempts`.
    attempts = models.SmallIntegerField(default=0, db_default=0)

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
    """A key under which an unmatched citation waits. A new work with the key triggers another try.

    See `metadata.matching.blocking_keys`.
    """

    pk = models.CompositePrimaryKey("key", "citation_id")
    key = models.BigIntegerField()
    citation = models.ForeignKey(Citation, models.DO_NOTHING, related_name="+", db_constraint=False)

    def __str__(self) -> str:
        return f"{self.key} → {self.citation_id}"


class Backlog(models.Model):
    """The matching of references that one chunk of changes needs. It is done in the background."""

    at = models.DateTimeField()
    # Declarations that are new or have other keys, and those with other references.
    refiled = ArrayField(models.BigIntegerField())
    citing = ArrayField(models.BigIntegerField())
    attempts = models.SmallIntegerField(default=0, db_default=0)
    last_error = models.TextField(blank=True, default="", db_default="")
    # Set when it has failed too often, and waits for staff.
    set_aside_at = models.DateTimeField("set aside", null=True)

    class Meta:
        verbose_name = "linking job"

    def __str__(self) -> str:
        return f"Changes of {self.at}"
