"""What search keeps apart from the declarations."""

from django.db import models


class Reindexing(models.Model):
    """How far the records that earlier rules indexed have been indexed by those of one revision."""

    revision = models.PositiveIntegerField(primary_key=True)
    # The records with ids above the first of these, and up to the second, are yet to be looked at.
    done_id = models.BigIntegerField(default=0)
    last_id = models.BigIntegerField()
    # Attempts at the next records that have not succeeded. See `ra.db.attempts`.
    attempts = models.SmallIntegerField(default=0)

    def __str__(self) -> str:
        return f"Revision {self.revision}"


class CitationCount(models.Model):
    """How many records cite a work, for sorting. A work that was never cited has no row."""

    # The declaration's id.
    id = models.BigIntegerField(primary_key=True)
    count = models.PositiveIntegerField()
    changed_at = models.DateTimeField()

    class Meta:
        indexes = [models.Index(fields=["count", "id"], name="citation_count")]

    def __str__(self) -> str:
        return f"{self.id} is cited {self.count} times"
