"""schema.org, as JSON-LD."""

import json
from collections.abc import Iterable

from metadata.formats import parties, roles
from metadata.formats.facts import Facts, unique
from metadata.formats.identifiers import addresses_of, language_tag, web_addresses
from metadata.formats.item import Item, link_to, orcid_link, pruned
from metadata.formats.status_notes import status_word, warnings_about
from schemas.model.bibliographic import full_title
from schemas.model.kernel import Party
from schemas.model.parts import Funding
from schemas.model.people import Contributor
from schemas.model.work import Event, Place
from schemas.names import as_typed
from schemas.text.rich import RichText, to_plain

# With these escapes the JSON cannot end the <script> element that a page puts it in.
_SCRIPT_ESCAPES = str.maketrans({"<": "\\u003c", ">": "\\u003e", "&": "\\u0026"})

_CODES = {"ISRC": "isrcCode", "ISWC": "iswcCode"}
_LIFE_DATES = {
    "born": "birthDate",
    "died": "deathDate",
    "formed": "foundingDate",
    "dissolved": "dissolutionDate",
}

_Thing = dict[str, object]


def write(item: Item) -> str:
    """Return the record as JSON-LD that is safe inside a <script> element."""
    kernel = item.description.stored_kernel
    thing = pruned(
        {
            "@context": "https://schema.org",
            "@id": item.link,
            "@type": item.type_in("schema"),
            "identifier": {"@type": "PropertyValue", "propertyID": "DOI", "value": item.doi},
            "url": item.link,
            **(_party(item.facts, kernel) if isinstance(kernel, Party) else _creation(item)),
            **_status(item),
        }
    )
    for name, links in _relations(item).items():
        # Where the property is given in full above, a bare link would only repeat it.
        thing.setdefault(name, links)
    return json.dumps(thing, ensure_ascii=False, indent=2).translate(_SCRIPT_ESCAPES) + "\n"


def _creation(item: Item) -> _Thing:
    facts = item.facts
    codes = {
        _CODES[identifier.scheme]: identifier.value
        for identifier in facts.work.identifiers
        if identifier.scheme in _CODES
    }
    return {
        **_content(facts),
        **codes,
        **_people(item),
        **_publication(facts),
        "funding": [grant for grant in map(_grant, facts.funding) if grant],
        "citation": [{"@id": link_to(doi)} for doi in _cited_dois(item)],
    }


def _people(item: Item) -> dict[str, list[_Thing]]:
    """Return everybody who had a part in a creation, by the property for that part."""
    facts, dictionary = item.facts, item.dictionary
    people = {
        "author": _agents(facts.named_authors),
        "editor": _agents(facts.editors),
        "translator": _agents(facts.translators),
        "funder": [funder for funder in map(_funder, facts.funding) if funder],
    }
    own_names: dict[str, str] = {}
    if dictionary.is_a("creationType", facts.work.type, "MovingImage"):
        own_names = {"composer": "musicBy", "byArtist": "actor"}
    elif not dictionary.is_a("creationType", facts.work.type, "SoundRecording"):
        own_names = {"byArtist": "contributor"}
    for person in facts.credited:
        names = unique(roles.roles_in("schema", person, dictionary)) or ["contributor"]
        for name in names:
            # A publisher is given with the publication, as one organisation.
            name = "contributor" if name == "publisher" else own_names.get(name, name)
            people.setdefault(name, []).append(_agent(person))
    return people


def _party(facts: Facts, party: Party) -> _Thing:
    """Return a party's properties. A date that is not exact is only in the description."""
    work = facts.work
    thing: _Thing = {
        "name": facts.plain_title,
        "alternateName": [_text(title.text, title.language) for title in facts.other_titles],
        "description": parties.summary_of(work),
        **{_LIFE_DATES[date.kind]: date.value for date in work.dates if not date.note},
    }
    countries = [
        {"@type": "Country", "name": place.name, "identifier": place.country}
        for place in work.places
    ]
    if party.structural_type == "Individual":
        occupations = [{"@type": "Occupation", "name": role} for role in parties.roles_of(party)]
        return {**thing, "hasOccupation": occupations, "workLocation": countries}
    return {**thing, "location": countries}


def _content(facts: Facts) -> _Thing:
    work = facts.work
    abstracts = [text for text in facts.descriptions if text.kind == "abstract"]
    return {
        "name": facts.plain_title,
        "alternateName": [_text(full_title(title), title.language) for title in facts.other_titles],
        "inLanguage": facts.language,
        "description": facts.plain_abstract,
        "abstract": [_text(text.text, text.language) for text in abstracts if not text.subtype],
        "keywords": unique(subject.text for subject in facts.subjects),
        "spatialCoverage": [_place(place) for place in work.places],
        "encodingFormat": unique(form.media_type or form.text for form in work.formats),
        "size": list(work.sizes),
        "license": facts.licence_urls,
    }


def _publication(facts: Facts) -> _Thing:
    return {
        "datePublished": facts.iso_date,
        "publisher": _organization(facts.publisher.name, addresses_of(facts.publisher)),
        "provider": _organization(facts.server, []),
        "isPartOf": _container(facts),
        "pageStart": facts.work.first_page,
        "pageEnd": facts.work.last_page,
        "isbn": _own_numbers(facts, "ISBN"),
        "issn": _own_numbers(facts, "ISSN"),
        "bookEdition": facts.work.edition,
        "version": facts.work.version,
        "reportNumber": facts.number,
        "inSupportOf": facts.degree,
        "recordedAt": _event(facts.event) if facts.event else None,
    }


def _status(item: Item) -> _Thing:
    corrections = [
        {
            "@type": "CorrectionComment",
            "name": notice.label,
            "datePublished": notice.date,
            "url": link_to(notice.doi),
        }
        for notice in item.status.updates
    ]
    alias_of = item.status.alias_of
    return {
        "creativeWorkStatus": status_word(item).capitalize(),
        "disambiguatingDescription": " ".join(warnings_about(item)),
        "correction": [pruned(correction) for correction in corrections],
        "sameAs": [{"@id": link_to(alias_of)}] if alias_of else [],
    }


def _relations(item: Item) -> dict[str, list[_Thing]]:
    related: dict[str, list[_Thing]] = {}
    for link in item.linked_dois:
        if name := item.dictionary.mapped("relator", link.relator, "schema"):
            related.setdefault(name, []).append({"@id": link_to(link.target)})
    return related


def _cited_dois(item: Item) -> list[str]:
    references = item.description.parts.references or ()
    return unique(as_typed(reference.doi) for reference in references if reference.doi)


def _text(text: RichText, language: str) -> object:
    tag = language_tag(language)
    return {"@value": to_plain(text), "@language": tag} if tag else to_plain(text)


def _own_numbers(facts: Facts, scheme: str) -> list[str]:
    """Return the work's ISBNs or ISSNs, without those of a container that is given apart."""
    if facts.container_title:
        return unique(found.value for found in facts.work.identifiers if found.scheme == scheme)
    return list(facts.isbns if scheme == "ISBN" else facts.issns)


def _agents(people: Iterable[Contributor]) -> list[_Thing]:
    return [_agent(person) for person in people]


def _agent(person: Contributor) -> _Thing:
    doi = roles.doi_of(person)
    if person.organization:
        addresses = web_addresses(identifier.value for identifier in person.identifiers)
        return _organization(person.natural_name, addresses or ([link_to(doi)] if doi else []))
    affiliations = (_organization(body.name, addresses_of(body)) for body in person.affiliations)
    return pruned(
        {
            "@type": "Person",
            "@id": link_to(doi) if doi else orcid_link(person),
            "name": person.natural_name,
            "givenName": person.given,
            "familyName": person.family,
            "affiliation": list(filter(None, affiliations)),
        }
    )


def _organization(name: str, addresses: list[str]) -> _Thing:
    if not (name or addresses):
        return {}
    first_address = addresses[0] if addresses else ""
    return pruned(
        {"@type": "Organization", "@id": first_address, "name": name, "sameAs": addresses[1:]}
    )


def _funder(funding: Funding) -> _Thing:
    return _organization(funding.funder, web_addresses(funding.identifiers))


def _grant(funding: Funding) -> _Thing:
    """Return a funder's awards as one grant, so that a long name is not repeated for each."""
    numbers = [*funding.awards, *(link_to(as_typed(doi)) for doi in funding.grant_dois)]
    if not (numbers or funding.award_title):
        return {}
    return pruned(
        {
            "@type": "Grant",
            "name": funding.award_title,
            "identifier": numbers,
            "funder": _funder(funding),
        }
    )


def _event(event: Event) -> _Thing:
    return pruned(
        {
            "@type": "Event",
            "name": event.name,
            "alternateName": event.acronym,
            "location": event.location,
            "startDate": event.start,
            "endDate": event.end,
        }
    )


def _place(place: Place) -> _Thing:
    geo: _Thing = {}
    if point := place.point:
        geo = {"@type": "GeoCoordinates", "latitude": point.latitude, "longitude": point.longitude}
    elif place.box:
        corners = (place.box.south_west, place.box.north_east)
        box = " ".join(f"{corner.latitude} {corner.longitude}" for corner in corners)
        geo = {"@type": "GeoShape", "box": box}
    return pruned({"@type": "Place", "name": place.name, "address": place.country, "geo": geo})


def _container(facts: Facts) -> _Thing:
    """Return the issue, in its volume, in its journal; or the book, in its series."""
    if not (facts.container and facts.container_title):
        return {}
    own_isbns, series = set(_own_numbers(facts, "ISBN")), to_plain(facts.series_title)
    isbns = [isbn for isbn in facts.isbns if isbn not in own_isbns]
    if facts.container.type.endswith("Series"):
        container_type = "CreativeWorkSeries"
    elif isbns or facts.container.type in ("Book", "ConferenceProceedings"):
        container_type = "Book"
    elif facts.issns or facts.volume or facts.container.type == "Journal":
        container_type = "Periodical"
    else:
        container_type = "CreativeWork"
    whole = pruned(
        {
            "@type": container_type,
            "@id": link_to(facts.container.doi) if facts.container.doi else "",
            "name": to_plain(facts.container_title),
            "alternateName": facts.container_abbreviation,
            "author": _agents(facts.container_authors),
            "editor": _agents(facts.container_editors),
            "issn": list(facts.issns),
            "isbn": isbns,
            "isPartOf": {"@type": "CreativeWorkSeries", "name": series} if series else None,
        }
    )
    if facts.volume:
        whole = {"@type": "PublicationVolume", "volumeNumber": facts.volume, "isPartOf": whole}
    if facts.issue:
        whole = {"@type": "PublicationIssue", "issueNumber": facts.issue, "isPartOf": whole}
    return whole
