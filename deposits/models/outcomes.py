"""What became of each record of a batch."""

from django.contrib.postgres.fields import ArrayField
from django.db import models
from msgspec import Struct

from deposits.models.batches import Batch
from ra.db.fields import StructField
from ra.members.models import Member

# Crossref's clients look for this at the start of a message about bad XML. Pages leave it out.
CROSSREF_WORDING = "Deposited XML is not well-formed or does not validate: "


# Rows of earlier releases have no stored advice, and this is how their messages began.
_EARLIER_XML_OPENING = "Deposited XML is not well-formed or does not validate: "


class Diagnostic(models.Model):
    """The outcome of one record of a batch, or one fault of a refused file."""

    pk = models.CompositePrimaryKey("batch_id", "position")
    batch = models.ForeignKey(
        Batch, models.PROTECT, related_name="diagnostics", db_constraint=False, db_index=False
    )
    position = models.PositiveIntegerField()
    doi = models.TextField()
    status = models.TextField()
    code = models.TextField()
    message = models.TextField()
    # A failure's message as pages show it. None in other rows, and in those of earlier releases.
    stored_advice = models.TextField(null=True)  # noqa: DJ001
    line = models.PositiveIntegerField(null=True)
    path = models.TextField()
    version = models.PositiveIntegerField(null=True)
    warnings = ArrayField(models.TextField(), null=True)
    conflicts = ArrayField(models.TextField(), null=True)
    # The key, status and text of each of its references. Empty while their matching is deferred.
    citations = StructField(holds=list[tuple[str, str, str]], null=True)
    # True for a failure that only repeats the record of a journal or a series, and otherwise None.
    is_repeat = models.BooleanField(null=True)

    def __str__(self) -> str:
        return f"{self.doi}: {self.status}"

    @property
    def advice(self) -> str:
        """What a page shows of the message, which leaves out what is there only for programs."""
        if self.status != "Failure":
            # The first line repeats the status. Any further lines are warnings or notes.
            return self.message.partition("\n")[2]
        if self.stored_advice is None:
            return self.message.removeprefix(_EARLIER_XML_OPENING)
        return self.stored_advice


class ReportedRow(Struct, frozen=True, omit_defaults=True):
    """What a row of a table of works came to. The field names are part of the stored format."""

    # What its DOI holds after it, by the names of the columns, and which of those it changed.
    cells: dict[str, str] = {}
    changed: tuple[str, ...] = ()
    faults: tuple[str, ...] = ()
    is_generated: bool = False

    @property
    def byline(self) -> str:
        """The work's authors, its journal or book, and its date, on one line."""
        return " · ".join(filter(None, map(self.cells.get, ("Date", "Journal", "Book", "Authors"))))


class RowReport(models.Model):
    """What pages show of one row of a table of works, beside the outcome at the same position."""

    pk = models.CompositePrimaryKey("batch_id", "position")
    batch = models.ForeignKey(
        Batch, models.PROTECT, related_name="row_reports", db_constraint=False, db_index=False
    )
    position = models.PositiveIntegerField()
    row = StructField(holds=ReportedRow)

    def __str__(self) -> str:
        return f"Row report {self.position} of submission {self.batch_id}"


class Failure(models.Model):
    """A DOI whose last deposit by this member failed. See `deposits.worker.failures`."""

    member = models.ForeignKey(
        Member, models.DO_NOTHING, related_name="+", db_constraint=False, db_index=False
    )
    key = models.TextField(db_collation="C")
    doi = models.TextField()
    batch = models.ForeignKey(
        Batch, models.DO_NOTHING, related_name="+", db_constraint=False, db_index=False
    )
    position = models.PositiveIntegerField()
    message = models.TextField()
    # The message as the list of failures shows it. None in rows of earlier releases.
    stored_advice = models.TextField(null=True)  # noqa: DJ001
    amends = models.BooleanField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["member", "key"], name="failure_doi")]
        indexes = [models.Index(fields=["member", "-id"], name="failure_member")]

    def __str__(self) -> str:
        return self.doi

    @property
    def advice(self) -> str:
        """What to change, without the DOI's name, which the list shows beside it."""
        if self.stored_advice is None:
            return self.message.removeprefix(_EARLIER_XML_OPENING).replace(f", in {self.doi}:", ":")
        return self.stored_advice
