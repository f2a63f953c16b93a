"""Filters that show the parts of a record. Load them with `{% load records %}`."""

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from metadata.formats import item, roles
from schemas.text import rich
from schemas.text.rich import RichText

register = template.Library()

register.filter("orcid_link", item.orcid_link)
register.filter("party_doi", roles.doi_of)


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
