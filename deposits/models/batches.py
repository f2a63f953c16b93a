"""Batches and query files as they were received, and the answers to queries."""

from collections.abc import Iterable, Iterator

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone

from ra.db import sql
from ra.db.compression import compress, decompress
from ra.members.models import Account, Member
from schemas.onix import messages as onix
from schemas.tables import url_lists

# The ORM would send and fetch a piece's bytes in hexadecimal.
_SELECT_PIECE = "SELECT packed FROM deposits_piece WHERE batch_id = %s AND number = %s"
_INSERT_PIECE = "INSERT INTO deposits_piece (batch_id, number, packed) VALUES (%s, %s, %b)"


class Batch(models.Model):
    """One file that a member sent, with its state and the counts of its outcomes.

    The file is a deposit or a list of queries. Its bytes are stored in `Piece` rows.
    """

    class State(models.TextChoices):
        QUEUED = "queued"
        IN_PROCESS = "in_process"
        COMPLETED = "completed"
        # The file itself is at fault, and none of it was applied.
        REFUSED = "refused"
        # It failed repeatedly through our fault and waits for staff, or staff cancelled it.
        SET_ASIDE = "set_aside"

    class Kind(models.TextChoices):
        DEPOSIT = "deposit"
        QUERIES = "queries"
        # Piped queries, to be answered as Crossref does.
        CROSSREF_QUERIES = "crossref_queries"
        XML_QUERIES = "xml_queries"
        REFERENCES = "references"

    WAITING = (State.QUEUED, State.IN_PROCESS)
    # The same, as a condition in SQL.
    IS_WAITING = f"state IN {tuple(map(str, WAITING))}"
    # A URL list's rows that name a new DOI, or only a prefix. One note tells of them all.
    UNREGISTERED = models.Q(code="unknown-doi") | models.Q(
        code="bad-doi", doi__regex=r"^10\.[0-9.]+/?$"
    )
    COUNTS = ("successes", "warnings", "failures", "added", "updated", "unchanged", "repeats")
    # The `validation` of a file that no worker may read, such as one with a bad signature.
    REFUSED_AT_INTAKE = "intake"

    member = models.ForeignKey(Member, models.PROTECT, related_name="batches", db_index=False)
    account = models.ForeignKey(Account, models.PROTECT, related_name="+", db_index=False)
    kind = models.TextField(choices=Kind, default=Kind.DEPOSIT)
    # Set if it was sent with an API key that may change only the DOIs under this prefix.
    only_prefix = models.TextField(blank=True)
    received_at = models.DateTimeField(default=timezone.now)
    file_name = models.TextField(blank=True)
    # The name that the upload had, if the file came out of an archive or an envelope.
    packed_in = models.TextField(blank=True)
    charset = models.TextField(blank=True)
    size = models.BigIntegerField()
    sha256 = models.CharField("SHA-256", max_length=64)
    dry_run = models.BooleanField(default=False)
    # Amendments have no timestamp, so they keep their place among the member's other batches.
    amends = models.BooleanField(default=False)
    # So do full records in a format that has no timestamps, such as ONIX.
    untimed = models.BooleanField(default=False, db_default=False)
    # Whether it is a table with one work in each row. Any other table is a URL list.
    as_records = models.BooleanField(default=False, db_default=False)
    # If staff have run a file again as this batch, the batch as which it first arrived.
    rerun_of = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="+", db_index=False
    )
    signed_by = models.TextField("signed by PGP key", blank=True)
    sender_id = models.TextField("batch id", blank=True)
    # Where the log goes. Empty if it is not mailed.
    email = models.TextField(blank=True)

    state = models.TextField(choices=State, default=State.QUEUED)
    # How often a worker has started it since it last made progress.
    attempts = models.PositiveIntegerField(default=0)
    # When the sweep may next queue it.
    due_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True)
    # Staff have ordered it to stop. Its worker does so before the next chunk commits.
    cancelled = models.BooleanField(default=False, db_default=False)
    format = models.TextField(blank=True)
    validation = models.TextField(blank=True)
    # Remarks on the whole file, such as which of its columns were ignored.
    notes = ArrayField(models.TextField(), default=list, db_default=[], blank=True)
    # Whether `ra prune` has deleted the mail that carried its log.
    mail_pruned = models.BooleanField(default=False, db_default=False)

    # These count records, or queries. A query that found no DOI counts as a failure.
    total = models.PositiveIntegerField(null=True)
    successes = models.PositiveIntegerField(default=0)
    warnings = models.PositiveIntegerField(default=0)
    failures = models.PositiveIntegerField(default=0)
    # The records that passed, by what they did. Earlier releases did not count these.
    added = models.PositiveIntegerField(default=0, db_default=0)
    updated = models.PositiveIntegerField(default=0, db_default=0)
    unchanged = models.PositiveIntegerField(default=0, db_default=0)
    # Those of the failures that only repeat the record of a journal or a series, and do no harm.
    repeats = models.PositiveIntegerField(default=0, db_default=0)

    class Meta:
        verbose_name_plural = "batches"
        indexes = [
            models.Index(fields=["member", "-id"], name="batch_member"),
            models.Index(
                fields=["member", "packed_in", "-id"],
                condition=~models.Q(packed_in=""),
                name="batch_packed_in",
            ),
            models.Index(fields=["finished_at"], name="batch_finished"),
            models.Index(
                fields=["id"], condition=models.Q(state="set_aside"), name="batch_set_aside"
            ),
            models.Index(fields=["member", "sender_id", "-id"], name="batch_sender_id"),
            models.Index(fields=["member", "file_name", "-id"], name="batch_file_name"),
            models.Index(
                fields=["member", "id"],
                condition=models.Q(state__in=["queued", "in_process"]),
                name="batch_waiting",
            ),
            # Deleting a dry run looks for the batches that refer to it.
            models.Index(
                fields=["rerun_of"], condition=models.Q(rerun_of__isnull=False), name="batch_rerun"
            ),
        ]

    def __str__(self) -> str:
        return self.sender_id or self.file_name or f"Submission {self.pk}"

    @property
    def heading(self) -> str:
        """What its sender knows it by: its file's name, if it came with one."""
        return self.file_name or str(self)

    @property
    def passed(self) -> int:
        """The number of records that were accepted, with or without a warning."""
        return self.successes + self.warnings

    @property
    def to_fix(self) -> int:
        """The number of failures that its sender must act on."""
        return self.failures - self.repeats

    @property
    def effects(self) -> dict[str, int]:
        """How many records were added, updated and unchanged. Empty if that was not counted."""
        counts = {"added": self.added, "updated": self.updated, "unchanged": self.unchanged}
        return counts if sum(counts.values()) == self.passed else {}

    @property
    def done(self) -> int:
        """The number of records that have an outcome. An interrupted batch resumes there."""
        return self.successes + self.warnings + self.failures

    @property
    def is_ordered(self) -> bool:
        """Whether it has no timestamps, so that it must be applied in its order of arrival."""
        return self.amends or self.untimed

    @property
    def checks(self) -> str:
        """What was checked, in words, for a format of which we have no schema. Otherwise empty."""
        return onix.CHECKED if self.format.startswith(onix.FORMAT) else ""

    @property
    def is_waiting(self) -> bool:
        """Whether it is queued or in process."""
        return self.state in self.WAITING

    @property
    def is_cancelled(self) -> bool:
        """Whether it has stopped because staff cancelled it."""
        return self.cancelled and self.state == self.State.SET_ASIDE

    @property
    def verdict(self) -> tuple[str, str]:
        """A summary of its state for people, and the tone in which pages show it.

        The tone is "good", "warning", "bad" or "waiting". The summary never lets a batch that is
        only received, or only checked, be mistaken for one that is registered.
        """
        is_deposit = self.kind == self.Kind.DEPOSIT
        if self.is_waiting:
            if is_deposit and not self.dry_run:
                return "Received, not yet registered", "waiting"
            return "Received, waiting", "waiting"
        if self.is_cancelled:
            return "Not finished: cancelled by the agency's staff", "bad"
        if self.state == self.State.SET_ASIDE:
            return "Not finished: our fault, and staff know", "bad"
        if self.state == self.State.REFUSED:
            return "Refused: nothing was registered", "bad"
        if not is_deposit:
            return f"{self.successes + self.warnings:,} of {self.done:,} matched", "good"
        return self._deposit_summary(), self._deposit_tone()

    def _deposit_summary(self) -> str:
        """Return a completed deposit's counts in words, such as "3 added, 1 failed"."""
        would_be = "would be " if self.dry_run else ""
        counts = self.effects or {"updated" if self.amends else "registered": self.passed}
        phrases = [f"{count:,} {would_be}{word}" for word, count in counts.items() if count]
        if self.warnings and len(phrases) > 1:
            phrases.append(f"{self.warnings:,} of these with a warning")
        elif self.warnings:
            phrases[0] += f" ({self.warnings:,} with a warning)"
        if self.repeats:
            records = "record" if self.repeats == 1 else "records"
            phrases.append(f"{self.repeats:,} journal or series {records} only repeated")
        if self.to_fix:
            phrases.append(f"{self.to_fix:,} {'would fail' if self.dry_run else 'failed'}")
        return ("Checked only: " if self.dry_run else "") + ", ".join(phrases)

    def _deposit_tone(self) -> str:
        if self.to_fix:
            return "bad"
        if self.warnings:
            return "warning"
        # A dry run has registered nothing, so it is not shown as a success.
        return "waiting" if self.dry_run else "good"

    def count_unregistered(self) -> int:
        """Return how many of a URL list's DOIs are not registered, if a note tells that. Else 0."""
        if self.format != url_lists.FORMAT or self.state != self.State.COMPLETED:
            return 0
        count = self.diagnostics.filter(self.UNREGISTERED).count() if self.failures else 0
        # One among others is a misspelt name, and no sign of a table of new works.
        return count if count > 1 or count == self.done else 0

    def blocks(self) -> Iterator[bytes]:
        """Yield the file's bytes a piece at a time, as they were after unpacking."""
        number = 0
        while found := sql.execute(_SELECT_PIECE, [self.pk, number]):
            yield decompress(found[0][0])
            number += 1

    def store_blocks(self, blocks: Iterable[bytes]) -> None:
        """Store the file's bytes, which `blocks` will give back."""
        for number, block in enumerate(blocks):
            sql.execute(_INSERT_PIECE, [self.pk, number, compress(block)])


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
    # The answers to piped queries again, as fields. See `deposits.queries.match_rows`.
    packed_rows = models.BinaryField(null=True)

    def __str__(self) -> str:
        return f"Answers from line {self.start} of submission {self.batch_id}"
