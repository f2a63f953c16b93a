"""Declarations, their history, and the keys by which they are found. Only the writer changes them."""

from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import HashIndex
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from msgspec.structs import replace

from metadata.drafts.models import Draft, DraftChange
from metadata.history.snapshots import Snapshot, unpack, unpack_description
from metadata.index.summaries import WorkSummary
from ra.db.fields import StructField
from ra.handles.models import Handle
from ra.members.models import Account, Member
from schemas.dictionary import Term, additions, shipped
from schemas.dictionary.model import parse_mappings
from schemas.model.description import Description
from schemas.model.parts import Reference
from schemas.model.records import TIMESTAMP_DIGITS

__all__ = ["Draft", "DraftChange"]

_MAPPINGS = RegexValidator(
    rf"\A(?:(?:{'|'.join(additions.VOCABULARIES)}):[A-Za-z0-9][A-Za-z0-9_.-]*(?: +|\Z))*\Z",
    "Write pairs such as schema:Audiobook csl:book, with spaces between.",
)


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

    class Meta:
        indexes = [models.Index(fields=["member", "at"], name="tally_member")]

    def __str__(self) -> str:
        return f"{self.gained:+} at {self.at}"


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


class AddedTerm(models.Model):
    """A term that staff have added to an open list. Declarations use it, so it is never removed."""

    value_list = models.CharField("list", max_length=60)
    name = models.CharField(
        max_length=50,
        validators=[
            RegexValidator(r"\A[A-Za-z][A-Za-z0-9-]*\Z", "Use letters and digits, as in AudioBook.")
        ],
    )
    definition = models.TextField()
    parent = models.CharField(
        max_length=50,
        blank=True,
        help_text="The term that it narrows.",
    )
    declared_as = models.CharField(
        max_length=50,
        blank=True,
        default="",
        help_text="The official value that declarations give. "
        "If this is empty, they give what they give for its parent.",
    )
    mappings = models.CharField(
        "close terms",
        max_length=500,
        blank=True,
        validators=[_MAPPINGS],
        help_text="Terms of other vocabularies, such as schema:Audiobook csl:book. "
        "Where it has none for a vocabulary, its parent's applies.",
    )
    equivalents = models.CharField(
        "equivalent terms",
        max_length=500,
        blank=True,
        default="",
        validators=[_MAPPINGS],
        help_text="Those that mean the same, such as marc:sng onix:17.E05.",
    )
    broader = models.CharField(
        "broader terms",
        max_length=500,
        blank=True,
        default="",
        validators=[_MAPPINGS],
        help_text="Those that take it in, and more, such as frbr:Expression.",
    )

    class Meta:
        verbose_name = "dictionary term"
        constraints = [models.UniqueConstraint(fields=["value_list", "name"], name="term_name")]

    def __str__(self) -> str:
        return f"{self.value_list}: {self.name}"

    def clean(self) -> None:
        """Raise ValidationError unless the term fits into an open list."""
        extended = shipped().lists.get(self.value_list)
        if extended is None or not extended.open:
            raise ValidationError(
                {"value_list": "This list is closed, and takes no further terms."}
            )
        problems = {}
        if self.pk is None:
            parents = (self.parent,) if self.parent else ()
            term = Term(self.value_list, self.name, "", parents, declared_as=self.declared_as)
            added = AddedTerm.objects.filter(value_list=self.value_list)
            problems = additions.problems_with_new(term, added.values_list("name", flat=True))
        for field in ("mappings", "equivalents", "broader"):
            for pair in parse_mappings(getattr(self, field)):
                if problem := additions.problem_with_mapping(self.value_list, *pair):
                    problems[field] = problem
        if problems:
            raise ValidationError(problems)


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
