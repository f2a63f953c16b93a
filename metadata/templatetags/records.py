"""Filters that show the parts of a record. Load them with `{% load records %}`."""

from collections.abc import Iterable

from django import template
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

from metadata.formats import item, roles
from ra.web.templatetags import resolver_link
from schemas.model.people import Contributor
from schemas.text import rich
from schemas.text.rich import RichText

register = template.Library()

register.filter("orcid_link", item.orcid_link)
register.filter("party_doi", roles.doi_of)


@register.filter
def linked_names(people: Iterable[Contributor]) -> SafeString:
    """Return people's names with commas between, each linked to their own DOI or their ORCID iD.

    A loop in the template would cost several times as much, and a work may have thousands.
    """
    return mark_safe(", ".join(map(_linked_name, people)))


def _linked_name(person: Contributor) -> str:
    name = person.natural_name
    if doi := roles.doi_of(person):
        return format_html('<a href="{}">{}</a>', resolver_link(doi), name or doi)
    if orcid := item.orcid_link(person):
        return format_html('<a href="{}">{}</a>', orcid, name)
    return escape(name)


@register.filter
def rich_block(text: RichText) -> SafeString:
    """Return rich text as HTML, with its paragraphs and links. The renderer escapes all text."""
    return mark_safe(rich.to_html(text))


@register.filter
def rich_inline(text: RichText) -> SafeString:
    """Return rich text as HTML that fits in a heading or a line."""
    return mark_safe(rich.to_html(text, inline=True))


@register.filter
def language_attributes(language: str) -> SafeString:
    """Return the attributes of an element that holds a depositor's text in this language."""
    if not language:
        return SafeString('dir="auto"')
    return format_html('lang="{}" dir="auto"', language)
