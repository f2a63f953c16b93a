"""The tables of DOIs, prefix settings and resolution counts. Only the writer changes a DOI."""

from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.db.models import Value

from ra.db.fields import StructField
from ra.handles import look_alikes
from ra.handles.profiles.models import Profile, ProfileSchema, Service, ServiceInstance
from ra.handles.values import Values
from ra.members.models import Member, Prefix
from schemas.model.records import TIMESTAMP_DIGITS
from schemas.names import key_of
from schemas.options import Limits
from schemas.validation import handle_values

__all__ = ["Profile", "ProfileSchema", "Service", "ServiceInstance"]


class HandleQuerySet(models.QuerySet["Handle"]):
    """Finds DOIs by name. Each method uses an index, and ignores the case of a to z."""

    def named(self, name: str) -> "Handle | None":
        """Return the DOI with this name, or None."""
        return self.filter(key=key_of(name)).first()

    def looking_like(self, name: str) -> "HandleQuerySet":
        """Return the DOIs that hold a look-alike character, and so read the same as this name."""
        return self.alias(spelling=look_alikes.spelling_hash("key")).filter(
            look_alikes.MAY_HOLD_ONE, spelling=look_alikes.spelling_hash(Value(name))
        )

    def starting_with(self, start: str) -> "HandleQuerySet":
        """Return the DOIs whose names start with this text."""
        return self.filter(key__gte=key_of(start), key__lte=key_of(start) + "\U0010ffff")

    def under(self, prefix: str) -> "HandleQuerySet":
        """Return the DOIs of a prefix. The range ends at "0", the character after the slash."""
        return self.filter(key__gte=key_of(f"{prefix}/"), key__lt=key_of(f"{prefix}0"))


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
    # The first URL among the values, or for a withdrawn DOI its tombstone.
    url = models.TextField("URL")
    # Whether every ordinary request goes to `url` as it stands, so that the values need no reading.
    plain = models.BooleanField()
    values = StructField(holds=Values)
    profiles = ArrayField(models.TextField(), default=list)
    withdrawal = models.TextField("reason for withdrawal", blank=True)

    objects = HandleQuerySet.as_manager()

    class Meta:
        verbose_name = "DOI"
        constraints = [models.UniqueConstraint(fields=["key"], name="handle_key")]
        indexes = [
            models.Index(fields=["owner", "id"], name="handle_owner"),
            models.Index(
                fields=["id"], condition=~models.Q(withdrawal=""), name="handle_withdrawn"
            ),
            models.Index(
                look_alikes.spelling_hash("key"),
                condition=look_alikes.MAY_HOLD_ONE,
                name="handle_look_alike",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def has_metadata(self) -> bool:
        """Return whether the DOI has metadata. It has a timestamp from the moment that it does."""
        return self.timestamp is not None


def _validate_value(value_type: str, data: str) -> None:
    if problem := handle_values.problem_with(value_type, data, Limits()):
        raise ValidationError(f"This {problem}.")


def validate_locations(data: str) -> None:
    """Raise ValidationError unless this is a valid 10320/loc value."""
    _validate_value(handle_values.LOCATIONS, data)


def validate_namespace(data: str) -> None:
    """Raise ValidationError unless this is a valid HS_NAMESPACE value."""
    _validate_value("HS_NAMESPACE", data)


class PrefixRecord(models.Model):
    """The handle 0.NA/prefix, whose settings apply to every DOI of the prefix."""

    prefix = models.OneToOneField(Prefix, models.CASCADE, related_name="record")
    locations = models.TextField(
        blank=True,
        validators=[validate_locations],
        help_text="A 10320/loc value. In href_template, {hdl} or {hdl:path} stands for the name.",
    )
    namespace = models.TextField(
        blank=True,
        validators=[validate_namespace],
        help_text="An HS_NAMESPACE value with a template.",
    )
    profiles = models.ManyToManyField(
        Profile, blank=True, related_name="prefixes", help_text="All its DOIs belong to these."
    )
    allows_zero = models.BooleanField(
        "allow the Zero profile",
        default=False,
        help_text="Its holder may create DOIs with no metadata, through the Handle API.",
    )
    changed_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return f"0.NA/{self.prefix}"


class Agency(models.Model):
    """The one row with those of the agency's settings that the SQL views need. `migrate` writes it."""

    name = models.TextField()
    # Its DOI name, with a to z in upper case.
    key = models.TextField(db_collation="C")
    base_url = models.TextField()
    issue_number = models.PositiveIntegerField(default=1)
    changed_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name


class ValueType(models.Model):
    """A type of handle value that batches may use, beside the built-in ones."""

    name = models.CharField(
        max_length=100,
        unique=True,
        validators=[
            RegexValidator(r"(?i)\A(?!HS_)[!-~]+\Z", "Use ASCII with no spaces. HS_ is reserved.")
        ],
    )
    description = models.TextField()

    def __str__(self) -> str:
        return self.name


class Resolutions(models.Model):
    """How often one DOI was resolved in one month."""

    pk = models.CompositePrimaryKey("handle_id", "month")
    handle = models.ForeignKey(
        Handle, models.DO_NOTHING, related_name="+", db_constraint=False, db_index=False
    )
    month = models.DateField()
    count = models.BigIntegerField()

    def __str__(self) -> str:
        return f"{self.count} in {self.month:%Y-%m}"


class MemberResolutions(models.Model):
    """How often a member's DOIs were resolved in one month, while that member owned them."""

    pk = models.CompositePrimaryKey("member_id", "month")
    member = models.ForeignKey(
        Member, models.DO_NOTHING, related_name="+", db_constraint=False, db_index=False
    )
    month = models.DateField()
    count = models.BigIntegerField()

    def __str__(self) -> str:
        return f"{self.count} in {self.month:%Y-%m}"


class FailedName(models.Model):
    """How often a missing name under one of our prefixes was asked for in one month.

    The row with an empty name holds the prefix's total.
    """

    pk = models.CompositePrimaryKey("prefix", "month", "name")
    prefix = models.TextField()
    month = models.DateField()
    name = models.TextField()
    count = models.BigIntegerField()

    def __str__(self) -> str:
        return self.name or self.prefix
