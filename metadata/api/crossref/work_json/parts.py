"""A work's references, relations, funders, licences, links and Crossmark."""

from collections.abc import Iterable

from metadata.api.crossref.records import PublicRecord
from metadata.api.crossref.work_json.values import (
    Json,
    first_moment,
    full_date,
    lower_case,
    parts_of,
    without_empty,
)
from metadata.formats.identifiers import funder_link, ror_link
from metadata.formats.item import link_to
from metadata.status import Notice
from schemas.crossref import rest_terms
from schemas.model.description import Description
from schemas.model.parts import Crossmark, Funding, Licence, Parts, Reference, Trial
from schemas.names import as_typed, looks_like_name

# The API's name for each field of a reference.
_REFERENCE_FIELDS = {
    "text": "unstructured",
    "author": "author",
    "year": "year",
    "title": "article-title",
    "journal": "journal-title",
    "book": "volume-title",
    "series": "series-title",
    "volume": "volume",
    "issue": "issue",
    "page": "first-page",
    "article_number": "elocation-id",
    "edition": "edition",
    "component": "component",
    "issn": "ISSN",
    "isbn": "ISBN",
    "standard": "standard-designator",
}
_USES = ("text-mining", "syndication", "unspecified", "similarity-checking")
_LONGEST_ORDER = 9


def references(record: PublicRecord) -> list[Json]:
    """Return the references. One that was deposited without a DOI has that of its match, if any."""
    return [
        _reference(reference, position, record.matches)
        for position, reference in enumerate(record.description.parts.references or (), 1)
    ]


def _reference(reference: Reference, position: int, matches: dict[Reference, str]) -> Json:
    fields = {"key": reference.key or f"ref{position}"}
    for field, name in _REFERENCE_FIELDS.items():
        if value := getattr(reference, field):
            fields[name] = value
    if reference.standards_body and reference.standards_body.name:
        fields["standards-body"] = reference.standards_body.name
    if reference.doi:
        fields["DOI"], fields["doi-asserted-by"] = as_typed(reference.doi), "publisher"
    elif matches and reference in matches:
        # Clients know this word for a DOI that the agency found.
        fields["DOI"], fields["doi-asserted-by"] = matches[reference], "crossref"
    return fields


def relations(description: Description) -> Json:
    """Return the relations that the record states, by type."""
    by_type: Json = {}
    for related in rest_terms.relations_of(description):
        entry = {"id-type": related.id_type, "id": related.id, "asserted-by": "subject"}
        by_type.setdefault(related.type, []).append(entry)
    return by_type


def funders(funding: Iterable[Funding]) -> list[Json]:
    """Return each funder with its identifiers and its awards."""
    return list(filter(None, map(_funder, funding)))


def _funder(funding: Funding) -> Json:
    dois = [as_typed(link) for link in map(funder_link, funding.identifiers) if link]
    identifiers = [(doi, "DOI") for doi in dois]
    identifiers += [(link, "ROR") for link in map(ror_link, funding.identifiers) if link]
    return without_empty(
        {
            "DOI": dois[0] if dois else "",
            "name": funding.funder,
            "doi-asserted-by": "publisher" if dois else "",
            "award": funding.awards,
            "id": [
                {"id": value, "id-type": kind, "asserted-by": "publisher"}
                for value, kind in identifiers
            ],
        }
    )


def licences(record: PublicRecord, issued: list[int] | None) -> list[Json]:
    """Return the licences that have a URL. One with no date starts when the work was published."""
    stated = [one for one in record.description.parts.licences or () if one.url]
    return [_licence(licence, record, issued) for licence in stated]


def _licence(licence: Licence, record: PublicRecord, issued: list[int] | None) -> Json:
    published = first_moment(issued)
    start = first_moment(parts_of(licence.start)) or published or record.created_at
    return {
        "start": full_date(start),
        "content-version": licence.applies_to or "unspecified",
        "delay-in-days": max((start - published).days, 0) if published else 0,
        "URL": licence.url,
    }


def links(parts: Parts) -> list[Json]:
    """Return the addresses of the full text, in Crossref's order."""
    found = sorted(rest_terms.full_texts(parts), key=lambda one: _USES.index(one.application))
    return [
        {
            "URL": resource.url,
            "content-type": resource.media_type or "unspecified",
            "content-version": resource.version or "vor",
            "intended-application": application,
        }
        for resource, application in found
    ]


def secondary_urls(parts: Parts) -> list[Json]:
    """Return the further addresses between which a reader may choose."""
    return [
        without_empty({"URL": resource.url, "label": resource.label})
        for collection in parts.collections or ()
        if collection.purpose == "list-based"
        for resource in collection.resources
    ]


def crossmark(stated: Crossmark | None) -> Json:
    """Return the fields of a Crossmark. Every work has `content-domain`."""
    if stated is None:
        return {"content-domain": {"domain": [], "crossmark-restriction": False}}
    policy = as_typed(stated.policy)
    return {
        "content-domain": {"domain": stated.domains, "crossmark-restriction": stated.exclusive},
        "update-policy": link_to(policy) if looks_like_name(policy) else policy,
        "update-to": updates(Notice(one.doi, one.type, one.date) for one in stated.updates),
        "assertion": [_assertion(assertion) for assertion in stated.assertions],
    }


def updates(notices: Iterable[Notice]) -> list[Json]:
    """Return corrections, retractions and other updates, each with the DOI at its other end."""
    return [
        without_empty(
            {
                "DOI": lower_case(as_typed(notice.doi)),
                "type": notice.type,
                "label": notice.label,
                "source": "publisher",
                "updated": full_date(first_moment(parts_of(notice.date))),
            }
        )
        for notice in notices
    ]


def _assertion(stated: dict[str, str]) -> Json:
    get = stated.get
    fields = without_empty(
        {
            "value": get("value"),
            "URL": get("href"),
            "name": get("name"),
            "label": get("label"),
            "explanation": without_empty({"URL": get("explanation")}),
            "group": without_empty({"name": get("group_name"), "label": get("group_label")}),
        }
    )
    order = get("order", "").strip()
    if order.isdecimal() and len(order) <= _LONGEST_ORDER:
        fields["order"] = int(order)
    return fields


def trials(stated: Iterable[Trial]) -> list[Json]:
    """Return the clinical trials that a work reports on."""
    return [
        without_empty(
            {"clinical-trial-number": trial.number, "registry": trial.registry, "type": trial.stage}
        )
        for trial in stated
    ]
