"""Batches as they were received, what became of their records, and the mail about them."""

from collections.abc import Iterator

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone

from ra.compression import decompress
from ra.fields import StructField
from ra.members.models import Account, Member


class Batch(models.Model):
    class State(models.TextChoices):
        QUEUED = "queued"
        IN_PROCESS = "in_process"
        COMPLETED = "completed"
        # The file itself is at fault, and none of it was applied.
        REFUSED = "refused"
        # We are at fault, again and again. It waits for staff.
        SET_ASIDE = "set_aside"

    class Kind(models.TextChoices):
        DEPOSIT = "deposit"
        QUERIES = "queries"
        # Piped queries, to be answered as Crossref does.
        CROSSREF_QUERIES = "crossref_queries"
        XML_QUERIES = "xml_queries"
        REFERENCES = "references"

    WAITING = (State.QUEUED, State.IN_PROCESS)
    # The `validation` of a file that no worker may read, such as one with a bad signature.
    REFUSED_AT_INTAKE = "intake"

    member = models.ForeignKey(Member, models.PROTECT, related_name="batches", db_index=False)
    account = models.ForeignKey(Account, models.PROTECT, related_name="+", db_index=False)
    kind = models.TextField(choices=Kind, default=Kind.DEPOSIT)
    only_prefix = models.TextField(blank=True)
    received_at = models.DateTimeField(default=timezone.now)
    file_name = models.TextField(blank=True)
    charset = models.TextField(blank=True)
    size = models.BigIntegerField()
    sha256 = models.CharField("SHA-256", max_length=64)
    dry_run = models.BooleanField(default=False)
    # Amendments have no timestamp, so they keep their place among the member's other batches.
    amends = models.BooleanField(default=False)
    signed_by = models.TextField("signed by PGP key", blank=True)
    sender_id = models.TextField("batch id", blank=True)
    # Where the log goes. Empty if it is not mailed.
    email = models.TextField(blank=True)

    state = models.TextField(choices=State, default=State.QUEUED)
    # Starts since it last made progress, and when the sweep may next queue it.
    attempts = models.PositiveIntegerField(default=0)
    due_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True)
    format = models.TextField(blank=True)
    validation = models.TextField(blank=True)

    # Of records, or of query lines, of which those that found no DOI count as failures.
    total = models.PositiveIntegerField(null=True)
    successes = models.PositiveIntegerField(default=0)
    warnings = models.PositiveIntegerField(default=0)
    failures = models.PositiveIntegerField(default=0)

    class Meta:
        verbose_name_plural = "batches"
        indexes = [
            models.Index(fields=["member", "-id"], name="batch_member"),
            models.Index(fields=["member", "sender_id", "-id"], name="batch_sender_id"),
            models.Index(fields=["member", "file_name", "-id"], name="batch_file_name"),
            models.Index(
                fields=["member", "id"],
                condition=models.Q(state__in=["queued", "in_process"]),
                name="batch_waiting",
            ),
        ]

    def __str__(self) -> str:
        return self.sender_id or self.file_name or f"Submission {self.pk}"

    @property
    def done(self) -> int:
        """The progress mark: how many records have an outcome."""
        return self.successes + self.warnings + self.failures

    @property
    def is_waiting(self) -> bool:
        return self.state in self.WAITING

    def blocks(self) -> Iterator[bytes]:
        """The bytes as received, once unpacked, a piece at a time."""
        number = 0
        while piece := Piece.objects.filter(batch=self, number=number).first():
            yield decompress(piece.packed)
            number += 1


class Piece(models.Model):
    """A megabyte of a batch, compressed, so that no process holds a whole upload."""

    pk = models.CompositePrimaryKey("batch_id", "number")
    batch = models.ForeignKey(Batch, models.PROTECT, related_name="+", db_index=False)
    number = models.PositiveIntegerField()
    packed = models.BinaryField()

    def __str__(self) -> str:
        return f"Piece {self.number} of submission {self.batch_id}"


class AnswerPiece(models.Model):
    """The answers to a run of a large query file's lines, compressed."""

    pk = models.CompositePrimaryKey("batch_id", "start")
    batch = models.ForeignKey(Batch, models.PROTECT, related_name="+", db_index=False)
    start = models.PositiveIntegerField()
    packed = models.BinaryField()

    def __str__(self) -> str:
        return f"Answers from line {self.start} of submission {self.batch_id}"


class Diagnostic(models.Model):
    """What became of one record, or one fault of a refused file."""

    pk = models.CompositePrimaryKey("batch_id", "position")
    batch = models.ForeignKey(
        Batch, models.PROTECT, related_name="diagnostics", db_constraint=False, db_index=False
    )
    position = models.PositiveIntegerField()
    doi = models.TextField()
    status = models.TextField()
    code = models.TextField()
    message = models.TextField()
    line = models.PositiveIntegerField(null=True)
    path = models.TextField()
    version = models.PositiveIntegerField(null=True)
    warnings = ArrayField(models.TextField(), null=True)
    conflicts = ArrayField(models.TextField(), null=True)
    # The key, status and text of each of its references. Empty while their matching is deferred.
    citations = StructField(holds=list[tuple[str, str, str]], null=True)

    def __str__(self) -> str:
        return f"{self.doi}: {self.status}"


class Mail(models.Model):
    """The outbox. A row commits with what it reports, and a task sends it."""

    class State(models.TextChoices):
        WAITING = "waiting"
        SENT = "sent"
        # The receiving server refused it for good.
        REFUSED = "refused"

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

    class Meta:
        verbose_name_plural = "mail"
        indexes = [
            models.Index(fields=["due_at"], condition=~models.Q(state="sent"), name="mail_unsent")
        ]

    def __str__(self) -> str:
        return self.subject


class OfficialSchema(models.Model):
    """One of Crossref's XSDs with all that it includes, as a zip, for every worker to compile."""

    namespace = models.TextField(primary_key=True)
    sha256 = models.CharField(max_length=64)
    archive = models.BinaryField()
    installed_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return self.namespace


class AgencyKey(models.Model):
    """The secret PGP key to which anyone may encrypt a batch. There is one row."""

    secret = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return "The agency's PGP key"
