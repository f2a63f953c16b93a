"""The elements that Crossref's query output has in several places, within its schema's bounds."""

import re
from collections.abc import Iterable, Iterator

from deposits.logs import DECLARATION, escape
from metadata.formats.crossref import DOI_TYPES
from metadata.index.summaries import WorkSummary
from schemas.model.bibliographic import bibliographic, editors_of
from schemas.model.people import Contributor
from schemas.model.records import Head
from schemas.model.work import Work

_ISSN = re.compile(r"\d{4}-?\d{3}[\dX]")
_ISBN = re.compile(r"(?=.{10,17}\Z)\d[\d -]+[\dX]")
_COVERAGES = ("abstract_only", "full_text", "bibliographic_record")
# The bounds that the schema sets. A value beyond them is cut short or left out.
_ADDRESS_LENGTHS = range(6, 201)
_MIN_BATCH_ID_LENGTH = 4
_MAX_BATCH_ID_LENGTH = 100
_MAX_MESSAGE_LENGTH = 5000
_MAX_ITEM_NUMBER_LENGTH = 32
_MAX_SUFFIX_LENGTH = 10
_MAX_ORGANIZATION_LENGTH = 511
_MAX_CONTRIBUTORS = 500
_YEARS = range(1400, 2201)


def result_document(head: Head, content: Iterable[str], version: str) -> Iterator[str]:
    """Yield a <crossref_result> document round the content of its body."""
    address = element("email_address", head.email if len(head.email) in _ADDRESS_LENGTHS else "")
    sender_id = (head.batch_id or "none")[:_MAX_BATCH_ID_LENGTH]
    batch_id = element("doi_batch_id", sender_id.ljust(_MIN_BATCH_ID_LENGTH))
    yield (
        f'{DECLARATION}<crossref_result xmlns="http://www.crossref.org/qrschema/{version}" '
        f'version="{version}">\n<query_result>\n<head>{address}{batch_id}</head>\n<body>\n'
    )
    yield from content
    yield "</body>\n</query_result>\n</crossref_result>\n"


def element(name: str, text: str) -> str:
    """Return an element with this text, or nothing if there is none."""
    return f"<{name}>{escape(text)}</{name}>" if text else ""


def attribute(name: str, value: object) -> str:
    """Return an attribute, with a space before it."""
    text = escape(str(value)).replace('"', "&quot;")
    return f' {name}="{text}"'


def message(*sentences: str) -> str:
    """Return a <msg> with those of the sentences that are not empty."""
    return element("msg", " ".join(filter(None, sentences))[:_MAX_MESSAGE_LENGTH])


def doi(name: str, summary: WorkSummary) -> str:
    kind = attribute("type", DOI_TYPES[summary.type]) if summary.type in DOI_TYPES else ""
    return f"<doi{kind}>{escape(name)}</doi>"


def issns(summary: WorkSummary, most: int) -> str:
    valid = [issn for issn in summary.issns if _ISSN.fullmatch(issn)]
    return "".join(element("issn", issn) for issn in valid[:most])


def isbns(summary: WorkSummary, most: int) -> str:
    valid = [isbn for isbn in summary.isbns if _ISBN.fullmatch(isbn)]
    return "".join(f'<isbn type="print">{isbn}</isbn>' for isbn in valid[:most])


def years(summary: WorkSummary, most: int) -> str:
    return "".join(element("year", str(year)) for year in summary.years[:most] if year in _YEARS)


def item_number(summary: WorkSummary) -> str:
    return element("item_number", summary.number[:_MAX_ITEM_NUMBER_LENGTH])


def publication_type(summary: WorkSummary) -> str:
    coverage = summary.coverage if summary.coverage in _COVERAGES else "full_text"
    return element("publication_type", coverage)


def contributors(work: Work) -> str:
    """Return the work's authors, or else its editors.

    The schema allows people or organisations but not both, so among people an organisation's name
    stands as a surname.
    """
    authors = bibliographic(work).authors
    everyone = authors or editors_of(work)
    if not everyone:
        return ""
    role = attribute("contributor_role", "author" if authors else "editor")
    only_organizations = all(one.organization for one in everyone)
    listed = []
    for position, one in enumerate(everyone[:_MAX_CONTRIBUTORS]):
        place = attribute("sequence", "additional" if position else "first") + role
        if only_organizations:
            name = escape(one.sort_name[:_MAX_ORGANIZATION_LENGTH])
            listed.append(f"<organization{place}>{name}</organization>")
        else:
            is_first = attribute("first-author", "false" if position else "true")
            listed.append(f"<contributor{is_first}{place}>{_name(one)}</contributor>")
    more = attribute("et-al", "true") if len(everyone) > len(listed) else ""
    return f"<contributors{more}>{''.join(listed)}</contributors>"


def _name(person: Contributor) -> str:
    suffix = person.suffix if len(person.suffix) <= _MAX_SUFFIX_LENGTH else ""
    return (
        element("given_name", person.given)
        + element("surname", person.sort_name)
        + element("suffix", suffix)
    )
