"""Writes <details>: what a work and its parts hold beyond the kernel, as far as it has a place."""

from collections.abc import Sequence

from schemas.kernel.declaration_writer import add, add_rich_text
from schemas.kernel.detail_parts import REFERENCE_FIELDS
from schemas.kernel.details import INSTITUTION_SCHEMES, SUBJECT_FIELDS, contributor_positions
from schemas.kernel.whole_work import add_work
from schemas.model.description import Description
from schemas.model.kernel import Kernel
from schemas.model.parts import Funding, Licence, Parts, Reference
from schemas.model.people import Organization
from schemas.model.work import Work
from schemas.text.rich import to_plain
from schemas.text.rich.markup import has_markup
from schemas.xml.elements import Element


def add_details(record: Element, description: Description, *, with_work: bool) -> None:
    """Add <details> to a <record>, unless there is nothing to put in it."""
    details, work = add(record, "details"), description.work
    _add_titles(details, work, description.kernel)
    for passage in work.descriptions:
        if passage.kind == "abstract":
            tag, kind = "abstract", passage.subtype
        else:
            tag, kind = "description", passage.kind
        add_rich_text(details, tag, passage.text, kind=kind, language=passage.language)
    _add_affiliations(details, description)
    for subject in work.subjects:
        attributes = {name: getattr(subject, field) for name, field in SUBJECT_FIELDS.items()}
        add(details, "subject", subject.text, language=subject.language, **attributes)
    _add_parts(details, description.parts)
    if with_work:
        add_work(details, work)
    if not len(details):
        record.remove(details)


def _add_titles(details: Element, work: Work, kernel: Kernel) -> None:
    """Add the titles that have markup. The kernel has a name for each title that has any words."""
    titles = [title for title in work.titles if to_plain(title.text)]
    if len(titles) != len(kernel.names):
        return
    for position, title in enumerate(titles, 1):
        for tag, text in (("title", title.text), ("subtitle", title.subtitle)):
            if has_markup(text):
                add_rich_text(details, tag, text, position=str(position))


def _add_affiliations(details: Element, description: Description) -> None:
    contributors = description.work.contributors
    if description.stored_kernel is None:
        # A derived kernel starts with an agent for each contributor that has a name.
        contributors = tuple(person for person in contributors if person.sort_name)
    positions = contributor_positions(description.kernel)
    for position, person in zip(positions, contributors, strict=False):
        for institution in person.affiliations:
            _add_affiliation(details, position, institution)


def _add_affiliation(details: Element, position: int, institution: Organization) -> None:
    by_scheme = {identifier.scheme: identifier.value for identifier in institution.identifiers}
    identifiers = {name: by_scheme.get(scheme, "") for name, scheme in INSTITUTION_SCHEMES.items()}
    if institution.name or any(identifiers.values()):
        add(
            details,
            "affiliation",
            institution.name,
            agent=str(position),
            department="; ".join(institution.departments),
            place="; ".join(institution.places),
            country=institution.country,
            **identifiers,
        )


def _add_parts(details: Element, parts: Parts) -> None:
    if parts.licences is not None:
        _fill_licences(add(details, "licences"), parts.licences)
    if parts.funding is not None:
        _fill_funding(add(details, "funding"), parts.funding)
    if parts.references is not None:
        _fill_references(add(details, "references"), parts.references)
    if parts.crossmark is not None:
        holder = add(details, "updates")
        for update in parts.crossmark.updates:
            add(holder, "update", update.doi, type=update.type, date=update.date)


def _fill_licences(holder: Element, licences: Sequence[Licence]) -> None:
    for licence in licences:
        period = {"start": licence.start, "end": licence.end}
        if not (licence.url or licence.name or licence.identifier):
            add(holder, "freeToRead", **period)
            continue
        if licence.identifier_scheme == "SPDX":
            naming = {"name": licence.name, "spdx": licence.identifier}
        else:
            naming = {"name": licence.name or licence.identifier}
        add(holder, "licence", licence.url, appliesTo=licence.applies_to, **naming, **period)


def _fill_funding(holder: Element, funders: Sequence[Funding]) -> None:
    for funding in funders:
        funder = add(
            holder,
            "funder",
            name=funding.funder,
            id=" ".join(funding.identifiers),
            awardTitle=funding.award_title,
            awardUri=funding.award_uri,
        )
        for award in funding.awards:
            add(funder, "award", award)
        for doi in funding.grant_dois:
            add(funder, "grantDoi", doi)


def _fill_references(holder: Element, references: Sequence[Reference]) -> None:
    for reference in references:
        fields = {name: getattr(reference, field) for name, field in REFERENCE_FIELDS.items()}
        if reference.markup:
            add_rich_text(holder, "reference", reference.markup, key=reference.key, **fields)
        else:
            add(holder, "reference", reference.text, key=reference.key, **fields)
