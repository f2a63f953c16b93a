"""Tags and filters that every template has."""

import re
from datetime import UTC, datetime

from django import template
from django.conf import settings
from django.urls import reverse
from django.utils.html import format_html

from ra.web import contact
from ra.web.branding import assets
from schemas import names
from schemas.validation import urls

_PLACEHOLDER = "-"

register = template.Library()

register.filter("doi_path", names.to_path)
register.simple_tag(assets.url_of, name="branding")
register.simple_tag(contact.where, name="contact_text")


@register.filter
def spaced(term: str) -> str:
    """Return a term such as `IsPartOf` as words: "Is part of"."""
    if term == "Party":
        return "Person or organisation"
    return re.sub("(?<=[a-z])(?=[A-Z])", " ", term).capitalize()


@register.filter
def linked(text: str) -> str:
    """Return a link if the text is a web address, and otherwise just the text."""
    if urls.problem_with(text, len(text)):
        return text
    return format_html('<a href="{0}">{0}</a>', text)


@register.filter
def resolver_link(doi: str) -> str:
    """Return a DOI's path at our resolver, whose 404 page sends others' DOIs on to doi.org."""
    return f"/{names.to_path(doi)}" if names.looks_like_name(doi) else "/"


@register.filter
def from_epoch(seconds: int) -> datetime | None:
    """Return the time that is this many seconds after 1970, or None for 0."""
    return datetime.fromtimestamp(seconds, UTC) if seconds else None


@register.simple_tag
def agency_name() -> str:
    """Return RA_NAME."""
    return settings.RA_NAME


@register.simple_tag(name="contact")
def contact_link() -> str:
    """Return the words that follow "ask the agency" on a page, with a link."""
    if settings.RA_CONTACT_EMAIL:
        return format_html('at <a href="mailto:{0}">{0}</a>', settings.RA_CONTACT_EMAIL)
    return format_html('(see <a href="{}">how to reach it</a>)', "/help#contact")


@register.simple_tag
def base_url() -> str:
    """Return RA_BASE_URL, which has no slash at its end."""
    return settings.RA_BASE_URL


@register.simple_tag
def doi_url(route: str, *arguments: object) -> str:
    """Return the path of a route that ends in a DOI, which Django's `url` encodes too little."""
    *others, doi = arguments
    start = reverse(route, args=[*others, _PLACEHOLDER]).removesuffix(_PLACEHOLDER)
    return start + names.to_path(str(doi))


@register.simple_tag(takes_context=True)
def tab(context: template.Context, route: str, label: str, *also: str) -> str:
    """Return a link for the portal's menu, marked as current on its own page and those in `also`."""
    is_current = context["request"].resolver_match.url_name in (route, *also)
    link = '<a href="{}" aria-current="page">{}</a>' if is_current else '<a href="{}">{}</a>'
    return format_html(link, reverse(f"portal:{route}"), label)
