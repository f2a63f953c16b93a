"""The tables of drafts and their history. Only `metadata.drafts.operations` changes them."""

import msgspec
from django.db import models
from msgspec.structs import replace

from metadata.history import outline
from ra.db.compression import compress, decompress
from ra.members.models import Account, Member
from schemas.model.description import Description
from schemas.model.kernel import Stored


class Media(Stored, frozen=True):
    """An address at which the work is served in one media type."""

    type: str
    url: str


class Content(Stored, frozen=True):
    """All that a draft holds beside its name. Any of it may be missing."""

    url: str = ""
    # It need not meet the rules for a DOI's metadata.
    description: Description | None = None
    media: tuple[Media, ...] = ()
    # The XML or JSON as it was sent.
    source: bytes = b""

    def facts(self) -> dict[str, list[str]]:
        """Return it as lines of plain words under labels, for a page."""
        found = {}
        if self.url:
            found["URL"] = [self.url]
        if self.description:
            found |= outline.by_label(self.description)
        if self.media:
            found["Media"] = [f"{media.type} {media.url}" for media in self.media]
        return found

    def pack(self) -> bytes:
        """Return the stored form: JSON, a line feed and the source, compressed together."""
        fields = msgspec.json.encode(replace(self, source=b""))
        return compress(b"\n".join((fields, self.source)))

    @classmethod
    def unpack(cls, packed: bytes | memoryview) -> "Content":
        """Return the content that `pack` stored."""
        fields, _, source = decompress(packed).partition(b"\n")
        return replace(msgspec.json.decode(fields, type=cls), source=source)


class Draft(models.Model):
    """A reserved name. It goes, with its history, when it is deleted or becomes a DOI."""

    key = models.TextField(db_collation="C")
    name = models.TextField()
    prefix = models.TextField(db_collation="C")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+", db_index=False)
    account = models.ForeignKey(
        Account,
        models.PROTECT,
        null=True,
        related_name="+",
        db_index=False,
        verbose_name="created by",
    )
    created_at = models.DateTimeField("created")
    updated_at = models.DateTimeField("updated")
    # The number of its last change.
    version = models.PositiveIntegerField()
    # The start of its first title, so that a list need not unpack the content.
    title = models.TextField(blank=True)
    packed = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["key"], name="draft_key")]
        indexes = [models.Index(fields=["member", "id"], name="draft_member")]

    def __str__(self) -> str:
        return self.name

    @property
    def content(self) -> Content:
        """Return what the draft holds. Each call unpacks it anew."""
        return Content.unpack(self.packed)


class DraftChange(models.Model):
    """One change to a draft, with all that the draft held after it."""

    draft = models.ForeignKey(Draft, models.CASCADE, related_name="changes", db_index=False)
    number = models.PositiveIntegerField()
    at = models.DateTimeField()
    account = models.ForeignKey(
        Account, models.PROTECT, null=True, related_name="+", db_index=False
    )
    channel = models.TextField()
    # One of created, updated and transferred.
    action = models.TextField()
    packed = models.BinaryField()

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["draft", "number"], name="draft_change_number")
        ]

    def __str__(self) -> str:
        return f"Change {self.number}"

    @property
    def content(self) -> Content:
        """Return what the draft held after this change."""
        return Content.unpack(self.packed)
