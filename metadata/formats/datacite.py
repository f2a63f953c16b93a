"""DataCite XML, schema 4."""

from lxml import etree

from metadata.formats.item import Item, inverted, orcid_link
from metadata.formats.xml import add, add_if, as_text
from metadata.work import principal
from schemas.model.details import Contributor
from schemas.validation import urls
from schemas.xml.elements import Element

NAMESPACE = "http://datacite.org/schema/kernel-4"

# DataCite's own mark for a required value that is not available.
_UNAVAILABLE = "(:unav)"
# The schema repeats the funder for each award, so its length multiplies theirs.
_LONGEST_FUNDER = 1_000
_LANG = "{http://www.w3.org/XML/1998/namespace}lang"


def write(item: Item) -> str:
    work = item.work
    root = etree.Element(f"{{{NAMESPACE}}}resource", nsmap={None: NAMESPACE})
    add(root, "identifier", item.doi, identifierType="DOI")
    creators = add(root, "creators")
    for person in (
        item.authors
        or item.editors
        or [Contributor(work.publisher or _UNAVAILABLE, organization=True)]
    ):
        _person(add(creators, "creator"), "creatorName", person)
    _titles(add(root, "titles"), item)
    add(root, "publisher", work.publisher or _UNAVAILABLE)
    add(
        root,
        "publicationYear",
        f"{item.date_parts[0] if item.date_parts else item.issued_on.year:04}",
    )
    add(root, "resourceType", work.type, resourceTypeGeneral=item.type_in("datacite"))
    contributors = add(root, "contributors")
    for person in item.editors:
        _person(
            add(contributors, "contributor", contributorType="Editor"), "contributorName", person
        )
    add_if(add(root, "dates"), "date", item.iso_date, dateType="Issued")
    add_if(root, "language", item.language)
    alternates = add(root, "alternateIdentifiers")
    for identifier in item.description.kernel.identifiers:
        add(
            alternates,
            "alternateIdentifier",
            identifier.text,
            alternateIdentifierType=identifier.user_type or identifier.type,
        )
    _related(add(root, "relatedIdentifiers"), item)
    rights = add(root, "rightsList")
    for url in item.licences:
        add(
            rights,
            "rights",
            url,
            rightsURI=""
            if urls.problem_with(url, len(url)) or "%" in url or "[" in url or "#" in url
            else url,
        )
    add_if(add(root, "descriptions"), "description", item.abstract, descriptionType="Abstract")
    _funding(add(root, "fundingReferences"), item)
    if work.container:
        _container(add(root, "relatedItems"), item)
    for empty in [child for child in root if not (len(child) or child.text)]:
        root.remove(empty)
    return as_text(root)


def _person(holder: Element, tag: str, person: Contributor) -> None:
    add(
        holder,
        tag,
        inverted(person),
        nameType="Organizational" if person.organization else "Personal",
    )
    if not person.organization:
        add_if(holder, "givenName", person.given)
        add(holder, "familyName", person.family)
    add_if(holder, "nameIdentifier", orcid_link(person), nameIdentifierScheme="ORCID")
    for body in person.affiliations:
        add_if(holder, "affiliation", body.name)


def _titles(holder: Element, item: Item) -> None:
    names = item.description.kernel.names
    main = principal(names)
    for name in sorted(names, key=lambda name: name is not main):
        kind = (
            ""
            if name is main
            else item.dictionary.mapped("creationNameType", name.type, "datacite")
        )
        add(holder, "title", name.value, **{"titleType": kind, _LANG: name.language})
        add_if(holder, "title", name.subname, titleType="Subtitle")


def _related(holder: Element, item: Item) -> None:
    for link in item.linked_dois:
        kind = item.dictionary.mapped("relator", link.relator, "datacite")
        note = "" if kind else link.relator
        add(
            holder,
            "relatedIdentifier",
            link.target,
            relatedIdentifierType="DOI",
            relationType=kind or "Other",
            relationTypeInformation=note,
        )
    for reference in item.description.parts.references or ():
        add_if(
            holder,
            "relatedIdentifier",
            reference.doi,
            relatedIdentifierType="DOI",
            relationType="References",
        )


def _funding(holder: Element, item: Item) -> None:
    for funding in item.description.parts.funding or ():
        identifier = next(iter(funding.identifiers), "")[:_LONGEST_FUNDER]
        name = funding.funder[:_LONGEST_FUNDER] or identifier or _UNAVAILABLE
        for award in funding.awards or ("",):
            reference = add(holder, "fundingReference")
            add(reference, "funderName", name)
            kind = "ROR" if "ror.org" in identifier else "Crossref Funder ID"
            add_if(reference, "funderIdentifier", identifier, funderIdentifierType=kind)
            add_if(reference, "awardNumber", award)


def _container(holder: Element, item: Item) -> None:
    work = item.work
    kind = "Book" if work.isbns else "Journal" if work.type.startswith("Journal") else "Other"
    whole = add(holder, "relatedItem", relatedItemType=kind, relationType="IsPublishedIn")
    scheme, numbers = ("ISBN", work.isbns) if work.isbns else ("ISSN", work.issns)
    add_if(
        whole, "relatedItemIdentifier", next(iter(numbers), ""), relatedItemIdentifierType=scheme
    )
    add(add(whole, "titles"), "title", work.container)
    add_if(whole, "volume", work.volume)
    add_if(whole, "issue", work.issue)
    add_if(whole, "number", work.article_number, numberType="Article")
    add_if(whole, "firstPage", work.first_page)
    add_if(whole, "lastPage", work.last_page)
