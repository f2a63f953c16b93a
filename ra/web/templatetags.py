"""Tags and filters that every template has."""

import re
from datetime import UTC, datetime

from django import template
from django.conf import settings
from django.urls import reverse
from django.utils.html import format_html

from schemas import names
from schemas.validation import urls

register = template.Library()

register.filter("doi_path", names.to_path)


@register.filter
def spaced(term: str) -> str:
    """`IsPartOf` as "Is part of"."""
    return re.sub("(?<=[a-z])(?=[A-Z])", " ", term).capitalize()


@register.filter
def linked(text: str) -> str:
    """A link if the text is a web address, and otherwise just the text."""
    return (
        text if urls.problem_with(text, len(text)) else format_html('<a href="{0}">{0}</a>', text)
    )


@register.filter
def resolver_link(doi: str) -> str:
    """Our resolver's 404 page sends other agencies' names on to doi.org."""
    return f"/{names.to_path(doi)}" if names.looks_like_name(doi) else "/"


@register.filter
def from_epoch(seconds: int) -> datetime | None:
    return datetime.fromtimestamp(seconds, UTC) if seconds else None


@register.simple_tag
def agency_name() -> str:
    return settings.RA_NAME


@register.simple_tag
def base_url() -> str:
    return settings.RA_BASE_URL


@register.simple_tag
def doi_url(route: str, *arguments: object) -> str:
    """`url` for a route that ends in a DOI, which Django would not encode well enough."""
    *first, doi = arguments
    return reverse(route, args=[*first, "-"])[:-1] + names.to_path(str(doi))


@register.simple_tag(takes_context=True)
def tab(context: template.Context, route: str, label: str, *also: str) -> str:
    """A link in a menu, marked if it leads to this page, or to one of the routes in `also`."""
    here = context["request"].resolver_match.url_name in (route, *also)
    link = '<a href="{}" aria-current="page">{}</a>' if here else '<a href="{}">{}</a>'
    return format_html(link, reverse(f"portal:{route}"), label)
