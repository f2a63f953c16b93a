"""Filters for the pages on which a work is registered or edited."""

from django import template

from metadata.editing.form.choices import in_words
from metadata.editing.form.kinds import KINDS, Kind, kind_of
from schemas.model.work import Work

register = template.Library()

register.filter("form_kind", kind_of)
register.filter("term_in_words", in_words)


@register.filter
def part_kinds(work: Work) -> list[Kind]:
    """Return the kinds of work that can be added to this one, such as chapters to a book."""
    return [KINDS[name] for name in kind_of(work).parts]
