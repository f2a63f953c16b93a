"""The handle store. Only `metadata.writer` changes it."""

from django.contrib.postgres.fields import ArrayField
from django.db import models

from ra.fields import StructField
from ra.handles.values import Values
from ra.members.models import Member
from schemas.names import key_of
from schemas.records import TIMESTAMP_DIGITS


class HandleQuerySet(models.QuerySet["Handle"]):
    def named(self, name: str) -> "Handle | None":
        return self.filter(key=key_of(name)).first()


class Handle(models.Model):
    """One DOI. A trigger refuses to delete it, or to change its name or its origin."""

    key = models.TextField(db_collation="C")
    name = models.TextField("DOI")
    prefix = models.TextField(db_collation="C")
    # These have no constraint in the database, whose check would lock the member for every row.
    owner = models.ForeignKey(
        Member, models.PROTECT, related_name="handles", db_constraint=False, db_index=False
    )
    registrant = models.ForeignKey(
        Member, models.PROTECT, related_name="+", db_constraint=False, db_index=False
    )
    allocated_at = models.DateTimeField()
    changed_at = models.DateTimeField()
    version = models.PositiveIntegerField()
    # Of the last deposit. A DOI made through the Handle API has had none.
    timestamp = models.DecimalField(max_digits=TIMESTAMP_DIGITS, decimal_places=0, null=True)
    digest = models.BinaryField()
    # The first URL among the values, so that a plain redirect need not read them.
    url = models.TextField("URL")
    values = StructField(holds=Values)
    profiles = ArrayField(models.TextField(), default=list)
    withdrawal = models.TextField("reason for withdrawal", blank=True)

    objects = HandleQuerySet.as_manager()

    class Meta:
        verbose_name = "DOI"
        constraints = [models.UniqueConstraint(fields=["key"], name="handle_key")]
        indexes = [models.Index(fields=["owner", "id"], name="handle_owner")]

    def __str__(self) -> str:
        return self.name
