"""Profiles and services. Their DOI names follow from their numbers, so they are never deleted."""

from typing import Any
from urllib.parse import quote

from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from ra.members.models import Member
from schemas import names
from schemas.validation import urls

# The numbers of the built-in profiles: that of DOIs with no metadata, and that of all others.
ZERO = 0
BASE = 1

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

    def __str__(self) -> str:
        return f"{self.name} ({self.doi})"

    def get_absolute_url(self) -> str:
        return reverse("service", args=[self.pk])

    @property
    def doi(self) -> str:
        return f"{self.PREFIX}/{self.pk}"


class ServiceInstance(models.Model):
    """One provider's offer of a service."""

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
        return self.provider

    def url_for(self, doi: str) -> str:
        """Return the address at which the provider serves this DOI."""
        encoded = self.url_template.replace("{doi}", quote(doi, safe=""))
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

    def __str__(self) -> str:
        return f"{self.name} ({self.doi})"

    def get_absolute_url(self) -> str:
        return reverse("profile", args=[self.pk])

    @property
    def doi(self) -> str:
        return f"{self.PREFIX}/{self.pk}"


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
