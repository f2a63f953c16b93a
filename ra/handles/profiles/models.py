"""Profiles and services. Their DOI names follow from their numbers, so they are never deleted."""

from typing import Any
from urllib.parse import quote

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse

from ra.members.models import Member
from schemas import names
from schemas.validation import urls

# The numbers of the built-in profiles: that of DOIs with no metadata, and that of all others.
ZERO = 0
BASE = 1
# The number of Base's built-in service. The services that staff add are numbered from 1.
KERNEL_SERVICE = 0

_LONGEST_URL = 4_096
# Any number of this length fits a primary key.
_MOST_DIGITS = 17


def validate_url_template(template: str) -> None:
    """Raise ValidationError unless this is a URL whose only placeholders are those for the DOI."""
    if problem := urls.problem_with(template, _LONGEST_URL):
        raise ValidationError(f"This {problem}.")
    if set("{}") & set(template.replace("{doi}", "").replace("{doi:path}", "")):
        raise ValidationError(
            "Only {doi} and {doi:path} can be filled in; remove the other braces."
        )


def validate_address(address: str) -> None:
    """Raise ValidationError unless this is a URL, or a path on this site."""
    if problem := urls.problem_with(_full_address(address), _LONGEST_URL):
        raise ValidationError(f"This {problem}.")


def _full_address(address: str) -> str:
    """Return a URL. The agency's own are stored as paths, so that they follow a change of host."""
    return settings.RA_BASE_URL + address if address.startswith("/") else address


class Declared(models.Model):
    """The fields that profiles and services share, from which their kernel declarations are made."""

    name = models.CharField(max_length=200, unique=True)
    description = models.TextField()
    issue_number = models.PositiveIntegerField(default=1, editable=False)
    changed_on = models.DateField(auto_now=True)

    class Meta:
        abstract = True
        ordering = ["pk"]

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            self.issue_number += 1
        super().save(*args, **kwargs)


class Service(Declared):
    """One function, such as rights clearance, that several providers may offer."""

    PREFIX = "10.service"

    interface_url = models.CharField(
        "interface description",
        max_length=2_000,
        blank=True,
        default="",
        validators=[validate_address],
        help_text="The URL of a description for programs, such as an OpenAPI or WSDL file.",
    )
    interface_type = models.CharField(
        "its media type",
        max_length=200,
        blank=True,
        default="",
        validators=[
            RegexValidator(
                r"\A[A-Za-z0-9][\w!#$&^.+-]*/[A-Za-z0-9][\w!#$&^.+-]*(?: *;[ -~]+)?\Z",
                "Write a media type, such as application/vnd.oai.openapi+json.",
            )
        ],
    )

    def __str__(self) -> str:
        return f"{self.name} ({self.doi})"

    def get_absolute_url(self) -> str:
        return reverse("service", args=[self.pk])

    @property
    def doi(self) -> str:
        return f"{self.PREFIX}/{self.pk}"

    @property
    def interface_address(self) -> str:
        """The full URL of the interface description, or an empty string."""
        return _full_address(self.interface_url)

    def clean(self) -> None:
        if self.interface_url and not self.interface_type:
            raise ValidationError({"interface_type": "Give the description's media type."})
        if self.interface_type and not self.interface_url:
            raise ValidationError({"interface_url": "Give the description's URL."})


class ServiceInstance(models.Model):
    """One provider's offer of a service. The agency's built-in ones have no provider."""

    service = models.ForeignKey(Service, models.CASCADE, related_name="instances")
    provider = models.CharField(max_length=200)
    url_template = models.CharField(
        "URL template",
        max_length=2_000,
        validators=[validate_url_template],
        help_text="{doi} stands for the name, fully encoded; {doi:path} keeps its slashes.",
    )

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.provider or settings.RA_NAME

    @property
    def full_template(self) -> str:
        """The URL template, with the site's address before a built-in one."""
        return _full_address(self.url_template)

    def url_for(self, doi: str) -> str:
        """Return the address at which the provider serves this DOI."""
        encoded = self.full_template.replace("{doi}", quote(doi, safe=""))
        return encoded.replace("{doi:path}", names.to_path(doi))


class Profile(Declared):
    """A class of DOIs with common rules and services."""

    PREFIX = "10.profile"

    parents = models.ManyToManyField(
        "self",
        symmetrical=False,
        blank=True,
        related_name="children",
        verbose_name="belongs to",
        help_text="Its DOIs are in these profiles too, with their rules and services.",
    )
    services = models.ManyToManyField(Service, blank=True, related_name="profiles")
    restricted = models.BooleanField(
        default=False, help_text="Only the members below may join DOIs to it."
    )
    members = models.ManyToManyField(Member, blank=True, related_name="+")
    required_elements = ArrayField(models.TextField(), default=list, blank=True)
    requires_own_element = models.BooleanField(
        default=False,
        help_text="Each later deposit of one of its DOIs must have the schema's element.",
    )

    def __str__(self) -> str:
        return f"{self.name} ({self.doi})"

    def get_absolute_url(self) -> str:
        return reverse("profile", args=[self.pk])

    @property
    def doi(self) -> str:
        return f"{self.PREFIX}/{self.pk}"


class ProfileSchema(models.Model):
    """The XSD with which a profile extends the kernel. Records depend on it, so it is never removed."""

    profile = models.OneToOneField(Profile, models.PROTECT, primary_key=True, related_name="schema")
    namespace = models.TextField(unique=True)
    xsd = models.BinaryField()
    sha256 = models.CharField(max_length=64)
    # The built-in service that gives a record's element.
    service = models.OneToOneField(Service, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return self.namespace


def number_in(name: str, prefix: str) -> int | None:
    """Return the 7 of `10.profile/7`, or None if the name is not this prefix and a number."""
    start, _, number = name.partition("/")
    is_number = number.isascii() and number.isdigit() and len(number) <= _MOST_DIGITS
    if start.lower() != prefix or not is_number:
        return None
    has_leading_zero = number != str(int(number))
    return None if has_leading_zero else int(number)


def named(name: str) -> Profile | Service | None:
    """Return the profile or the service that has this DOI name, or None."""
    if (number := number_in(name, Profile.PREFIX)) is not None:
        return Profile.objects.filter(pk=number).first()
    if (number := number_in(name, Service.PREFIX)) is not None:
        return Service.objects.filter(pk=number).first()
    return None
