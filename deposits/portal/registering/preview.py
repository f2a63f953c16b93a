"""What a member sees before a DOI is registered: its public page, and its likely mistakes."""

import re
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.utils import timezone

from metadata.dictionary import dictionary
from metadata.editing.form.elements import Registration
from metadata.formats import formatted_citation
from metadata.formats.item import Item
from metadata.views import record_page
from schemas.faults import quoted
from schemas.model.bibliographic import bibliographic
from schemas.model.description import Description
from schemas.model.work import Work
from schemas.validation import identifiers

_ODD_IN_A_NAME = re.compile(r'[\s#?%"<>\\]|[.,;:/]\Z')
_MOST_YEARS_AHEAD = 2


def page_of(doi: str, description: Description) -> dict[str, Any]:
    """Return the context of the public page that a DOI with this description would have."""
    item = Item(doi, description, dictionary(), settings.RA_DOI, 1, timezone.now().date())
    style, locale = formatted_citation.DEFAULT_STYLE, formatted_citation.DEFAULT_LOCALE
    references = [(reference, "") for reference in description.parts.references or ()]
    page = record_page.context_of(item, style, locale)
    return page | {"references": references, "preview": True}


def likely_mistakes(before: Registration | None, after: Registration) -> list[str]:
    """Return what looks wrong in a record, but for what looked so before it was edited."""
    if before is None:
        found = [*name_warnings(after.doi), *_work_warnings(after.work)]
    else:
        known = set(_work_warnings(before.work))
        found = [warning for warning in _work_warnings(after.work) if warning not in known]
    return list(dict.fromkeys(found))


def name_warnings(doi: str) -> Iterator[str]:
    """Yield a warning if a new name has a character that often breaks links."""
    if odd := _ODD_IN_A_NAME.search(doi):
        yield f"The DOI has {quoted(odd[0])} where it often breaks links, and it can never be changed."


def year_warnings(year: str) -> Iterator[str]:
    """Yield a warning if a year of four digits lies far ahead."""
    if year > str(timezone.now().year + _MOST_YEARS_AHEAD):
        yield f"The year {year} is far in the future."


def _work_warnings(work: Work) -> Iterator[str]:
    cited = bibliographic(work)
    if cited.issued:
        yield from year_warnings(cited.issued.value[:4])
    else:
        yield "The work has no date of publication, so it is cited without one."
    for scheme, numbers in (("ISSN", cited.issns), ("ISBN", cited.isbns)):
        for number in numbers:
            if identifiers.fails_check(scheme, number):
                yield identifiers.check_warning(scheme, number)
