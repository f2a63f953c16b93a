"""Members, their prefixes, and the accounts and API keys that act for them."""

import hashlib
import secrets
import unicodedata
from typing import Any, ClassVar

from django.conf import settings
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.contrib.auth.models import AbstractUser, UserManager
from django.core.exceptions import ValidationError
from django.db import models, transaction
from django_otp.plugins.otp_totp.models import TOTPDevice

from ra.members.applications import Application as Application
from ra.members.pgp_keys import validate_public_key
from ra.members.recovery_codes import RecoveryCode as RecoveryCode
from schemas import names

_LONGEST_LOGIN = 150
_SECRET_BYTES = 24
# How much of an API key is kept, so that its owner can tell it from their others.
_SHOWN_CHARACTERS = 9

# Every request with a password asks this, and django-otp's own way takes several times as long.
_CONFIRMED_DEVICE = "SELECT id FROM otp_totp_totpdevice WHERE user_id = %s AND confirmed"


class Member(models.Model):
    """An organisation that registers DOIs through the agency."""

    name = models.CharField(max_length=255, unique=True)
    email = models.EmailField(help_text="Logs go here when a batch names no address of its own.")
    suspended = models.BooleanField(
        default=False, help_text="A suspended member cannot deposit. Their DOIs still resolve."
    )
    pgp_key = models.TextField("PGP public key", blank=True, validators=[validate_public_key])
    requires_signature = models.BooleanField(
        "require signed batches",
        default=False,
        help_text="Refuse any batch that this key has not signed.",
    )
    joined_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.requires_signature and not self.pgp_key:
            raise ValidationError({"requires_signature": "Register a PGP key first."})


class PrefixField(models.CharField):
    """A DOI prefix. Its letters are stored, and looked up, in lower case."""

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        return text.lower() if text and text.isascii() else text


def validate_prefix(text: str) -> None:
    """Raise ValidationError unless a member could hold this prefix."""
    if not names.PREFIX.fullmatch(text):
        raise ValidationError("Write a prefix as 10. and digits or letters, such as 10.5555.")
    if text.lower() in names.RESERVED_PREFIXES:
        raise ValidationError("The agency's profiles and services have this one; choose another.")


class Prefix(models.Model):
    """A DOI prefix, such as 10.5555, and the member that holds it."""

    prefix = PrefixField(max_length=64, unique=True, validators=[validate_prefix])
    member = models.ForeignKey(
        Member,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="prefixes",
        help_text="Who may register new DOIs under it. Empty while the agency holds it in reserve.",
    )
    guests = models.ManyToManyField(
        Member,
        blank=True,
        related_name="guest_prefixes",
        verbose_name="secondary depositors",
        help_text="Other members who may add secondary URLs to its DOIs, once those are unlocked.",
    )

    class Meta:
        ordering = ["prefix"]
        verbose_name_plural = "prefixes"

    def __str__(self) -> str:
        return self.prefix


class PrefixBlock(models.Model):
    """A range of prefixes that the agency has been allotted, and hands out in order."""

    first = models.PositiveIntegerField(help_text="The number after 10., so 5000 for 10.5000.")
    last = models.PositiveIntegerField(help_text="The same for the last prefix of the range.")

    class Meta:
        ordering = ["first"]

    def __str__(self) -> str:
        return f"10.{self.first} to 10.{self.last}"

    def clean(self) -> None:
        if self.first is None or self.last is None:
            return
        if self.last < self.first:
            raise ValidationError({"last": "The last prefix cannot come before the first."})
        others = PrefixBlock.objects.exclude(pk=self.pk)
        if overlap := others.filter(first__lte=self.last, last__gte=self.first).first():
            raise ValidationError(f"This range overlaps {overlap}; change that block instead.")


class PrefixRequest(models.Model):
    """A member's request for another prefix, and staff's answer."""

    class State(models.TextChoices):
        OPEN = "open"
        APPROVED = "approved"
        DECLINED = "declined"

    member = models.ForeignKey(Member, models.PROTECT, related_name="prefix_requests")
    reason = models.TextField()
    created_at = models.DateTimeField("asked", auto_now_add=True)
    state = models.TextField(choices=State, default=State.OPEN)
    prefix = models.ForeignKey(Prefix, models.PROTECT, null=True, blank=True, related_name="+")
    answer = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Request from {self.member}"


class LoginField(models.CharField):
    """Validates and looks up a login in NFKC, the form in which Django stores it.

    That form can be longer, as "ﬃ" becomes "ffi", or hold other characters, or be taken.
    """

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        # Text that is too long is refused anyway, and can be slow to normalise.
        if text is None or len(text) > _LONGEST_LOGIN:
            return text
        return unicodedata.normalize("NFKC", text)


class AccountManager(UserManager["Account"]):
    """Django's manager of users, which never makes a mail address too long for its column."""

    @classmethod
    def normalize_email(cls, email: str | None) -> str:
        """Put the domain in lower case, unless it would grow after its length was checked."""
        lowered = super().normalize_email(email)
        if email and len(lowered) > len(email):
            return email
        return lowered


class Role(models.TextChoices):
    """What an account may do for its member. Each role may do all that the ones before it may."""

    VIEWER = "viewer"
    DEPOSITOR = "depositor"
    MANAGER = "manager"


class Account(AbstractUser):
    """A login, of a person or a program, for a member or for the agency's staff."""

    username = LoginField(
        max_length=_LONGEST_LOGIN,
        unique=True,
        help_text=f"At most {_LONGEST_LOGIN} letters, digits and @ . + - _",
        validators=[AbstractUser.username_validator],
        error_messages={"unique": "This login is taken; choose another."},
    )
    member = models.ForeignKey(
        Member,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="accounts",
        help_text="Whom this account deposits for. Empty for the agency's own staff.",
    )
    role = models.CharField(
        max_length=16,
        choices=Role,
        default=Role.MANAGER,
        db_default=Role.MANAGER.value,
        help_text="A viewer only reads. A depositor also registers and changes DOIs. "
        "A manager also looks after colleagues, settings and prefixes.",
    )

    objects: ClassVar[AccountManager] = AccountManager()

    class Meta:
        ordering = ["username"]

    def clean(self) -> None:
        super().clean()
        self.check_manager_remains()

    def has_role(self, role: Role) -> bool:
        """Return whether the account has this role or a higher one."""
        return Role.values.index(self.role) >= Role.values.index(role)

    @property
    def can_deposit(self) -> bool:
        """Whether the account's role lets it register and change DOIs."""
        return self.has_role(Role.DEPOSITOR)

    @property
    def can_manage(self) -> bool:
        """Whether the account's role lets it change colleagues, settings and prefixes."""
        return self.has_role(Role.MANAGER)

    @transaction.atomic
    def check_manager_remains(self) -> None:
        """Raise ValidationError if saving this account would take its member's last manager.

        Save it in the same transaction. The member stays locked until that ends, so that two
        managers cannot step down at once.
        """
        stored = Account.objects.filter(pk=self.pk).exclude(member=None).first()
        if stored is None:
            return
        member = Member.objects.select_for_update(no_key=True).get(accounts=stored)
        stays = self.is_active and self.member_id == member.pk
        if stays and self.role == Role.MANAGER:
            return
        if not stays and not member.accounts.filter(is_active=True).exclude(pk=self.pk).exists():
            # Staff may close a member's only account, which leaves nobody to be managed.
            return
        managers = member.accounts.filter(is_active=True, role=Role.MANAGER)
        if stored.has_usable_password():
            # An invitation may never be taken up.
            managers = managers.exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX)
        if list(managers) == [stored]:
            raise ValidationError(
                f"{stored} is the last manager of {member}. First make someone else a manager, "
                "who has chosen a password."
            )

    @property
    def needs_second_factor(self) -> bool:
        """Whether the account must give a TOTP code beside its password."""
        if self.is_staff and settings.RA_REQUIRE_TOTP:
            return True
        return bool(TOTPDevice.objects.raw(_CONFIRMED_DEVICE, [self.pk]))


class ApiKey(models.Model):
    """Stands in for an account's password in HTTP Basic. Only its digest is kept."""

    MARK = "ra_"

    account = models.ForeignKey(Account, models.CASCADE, related_name="api_keys")
    label = models.CharField(max_length=100, help_text="What uses it, such as the journal's site.")
    prefix = models.ForeignKey(
        Prefix,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="+",
        help_text="If set, the key can change DOIs under this prefix only.",
    )
    digest = models.CharField(max_length=64, unique=True, editable=False)
    start = models.CharField("starts with", max_length=12, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)
    last_used_on = models.DateField(null=True, editable=False)
    revoked_at = models.DateTimeField(null=True, editable=False)

    # Not a field: only the instance on which `generate` was called has the secret.
    new_secret = ""

    class Meta:
        verbose_name = "API key"

    def __str__(self) -> str:
        return f"{self.label} ({self.start}…)"

    @staticmethod
    def digest_of(secret: str) -> str:
        """Return the digest under which a key with this secret is stored."""
        # The secret is random and long, so a slow hash would add nothing.
        return hashlib.sha256(secret.encode()).hexdigest()

    def generate(self) -> str:
        """Give the key its secret, and return it for the one time that it can be shown."""
        self.new_secret = self.MARK + secrets.token_hex(_SECRET_BYTES)
        self.digest = self.digest_of(self.new_secret)
        self.start = self.new_secret[:_SHOWN_CHARACTERS]
        return self.new_secret


class LoginFailure(models.Model):
    """Recent wrong passwords from one address, for one login or for any."""

    subject = models.CharField(max_length=64, primary_key=True)
    count = models.PositiveIntegerField()
    last_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.subject
