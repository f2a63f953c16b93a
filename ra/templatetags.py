"""Tags and filters that every template has."""

from datetime import UTC, datetime

from django import template
from django.conf import settings

from schemas import names

register = template.Library()

register.filter("doi_path", names.to_path)


@register.filter
def from_epoch(seconds: int) -> datetime | None:
    return datetime.fromtimestamp(seconds, UTC) if seconds else None


@register.simple_tag
def agency_name() -> str:
    return settings.RA_NAME


@register.simple_tag
def base_url() -> str:
    return settings.RA_BASE_URL
