"""Each DOI's versions, their counts, and the state of reading old deposits again."""

from django.db import models
from msgspec.structs import replace

from metadata.history.snapshots import Snapshot, unpack, unpack_description
from ra.handles.models import Handle
from ra.members.models import Account, Member
from schemas.model.records import TIMESTAMP_DIGITS


class Version(models.Model):
    """One accepted change, with all that the DOI held after it. A trigger refuses to change it."""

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
        """Return all that the DOI held, with the metadata as `ra reread` has read it, if it has."""
        stored = unpack(self.packed)
        rereading = Rereading.objects.filter(handle_id=self.handle_id, number=self.number).first()
        if rereading is None:
            return stored
        return replace(stored, description=unpack_description(rereading.packed))


class Rereading(models.Model):
    """A version's metadata as today's readers read it, where the version itself holds less."""

    pk = models.CompositePrimaryKey("handle_id", "number")
    handle = models.ForeignKey(
        Handle, models.DO_NOTHING, related_name="+", db_constraint=False, db_index=False
    )
    number = models.PositiveIntegerField()
    packed = models.BinaryField()

    def __str__(self) -> str:
        return f"Rereading of version {self.number}"


class OutdatedBatch(models.Model):
    """A batch that an earlier reader read, and that waits for `ra reread`. Migrations add these."""

    batch_id = models.BigIntegerField(primary_key=True)

    def __str__(self) -> str:
        return f"Submission {self.batch_id}"


class PendingReading(models.Model):
    """What today's reader makes of the record behind a version, until `ra reread` applies it.

    A DOI's versions may come from many batches. It changes only once all of them have been read.
    """

    pk = models.CompositePrimaryKey("handle_id", "number")
    handle = models.ForeignKey(
        Handle, models.DO_NOTHING, related_name="+", db_constraint=False, db_index=False
    )
    number = models.PositiveIntegerField()
    # The record's digest. It is empty for an entry of a resource-only file.
    digest = models.BinaryField()
    packed = models.BinaryField()

    def __str__(self) -> str:
        return f"Pending reading of version {self.number}"


class Tally(models.Model):
    """How many DOIs one chunk of changes gave a member or took from it.

    Rows are only ever added, so writers never wait for each other on a counter.
    """

    member = models.ForeignKey(
        Member, models.DO_NOTHING, related_name="+", db_constraint=False, db_index=False
    )
    at = models.DateTimeField()
    registered = models.IntegerField()
    # How many more it owns: those registered, plus or minus those transferred.
    gained = models.IntegerField()
    # Those registered, as `{type: [of current years, of back years]}`. See `metadata.usage`.
    by_type = models.JSONField(null=True)

    class Meta:
        indexes = [models.Index(fields=["member", "at"], name="tally_member")]

    def __str__(self) -> str:
        return f"{self.gained:+} at {self.at}"
