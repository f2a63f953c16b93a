"""schema.org, as JSON-LD."""

import json

from metadata.formats.item import Item, link_to, natural, orcid_link, pruned
from metadata.work import Work
from schemas.model.details import Contributor

# Valid JSON that cannot end a <script> element.
_INERT = str.maketrans({"<": "\\u003c", ">": "\\u003e", "&": "\\u0026"})


def write(item: Item) -> str:
    work = item.work
    related: dict[str, list[object]] = {}
    for link in item.linked_dois:
        if name := item.dictionary.mapped("relator", link.relator, "schema"):
            related.setdefault(name, []).append({"@id": link_to(link.target)})
    fields = {
        "@context": "https://schema.org",
        "@id": item.link,
        "@type": item.type_in("schema"),
        "identifier": {"@type": "PropertyValue", "propertyID": "DOI", "value": item.doi},
        "url": item.link,
        "name": work.full_title,
        "author": [_agent(person) for person in item.authors],
        "editor": [_agent(person) for person in item.editors],
        "datePublished": item.iso_date,
        "publisher": work.publisher and {"@type": "Organization", "name": work.publisher},
        "isPartOf": work.container and _container(work),
        "pageStart": work.first_page,
        "pageEnd": work.last_page,
        "isbn": not work.container and [*work.isbns],
        "inLanguage": item.language,
        "description": item.abstract,
        "license": item.licences,
        "funder": [
            {"@type": "Organization", "name": f.funder}
            for f in item.description.parts.funding or ()
            if f.funder
        ],
    }
    return (
        json.dumps(related | pruned(fields), ensure_ascii=False, indent=2).translate(_INERT) + "\n"
    )


def _agent(person: Contributor) -> dict[str, object]:
    if person.organization:
        return {"@type": "Organization", "name": person.family}
    names = {"name": natural(person), "givenName": person.given, "familyName": person.family}
    bodies = [
        {"@type": "Organization", "name": body.name} for body in person.affiliations if body.name
    ]
    return pruned({"@type": "Person", "@id": orcid_link(person), **names, "affiliation": bodies})


def _container(work: Work) -> dict[str, object]:
    kind = "Book" if work.isbns else "Periodical" if work.issns or work.volume else "CreativeWork"
    whole = pruned(
        {"@type": kind, "name": work.container, "issn": [*work.issns], "isbn": [*work.isbns]}
    )
    if work.volume:
        whole = {"@type": "PublicationVolume", "volumeNumber": work.volume, "isPartOf": whole}
    if work.issue:
        whole = {"@type": "PublicationIssue", "issueNumber": work.issue, "isPartOf": whole}
    return whole
