"""Derives from a work the details of format 1, which programs that read the API still expect."""

from collections.abc import Iterator

from schemas.model import details
from schemas.model.bibliographic import (
    best_date,
    date_label,
    dated_container,
    event_of,
    publisher_of,
)
from schemas.model.details import Details, Institution
from schemas.model.people import Contributor, Organization
from schemas.model.work import Date, Work
from schemas.text.rich import RichText, to_plain
from schemas.text.rich.markup import has_markup

# The attribute in which Crossref gives each genre's narrower type. For the others it is `type`.
SUBTYPE_NOTES = {
    **dict.fromkeys(("book-chapter", "reference-entry", "report-component"), "component_type"),
    "dataset": "dataset_type",
    "book": "",
}
# The notes that are one field of the work each.
FIELD_NOTES = {
    "parent_relation": "parent_relation",
    "publication_status": "publication_status",
    "publication_type": "coverage",
    "group_title": "group_title",
    "special_numbering": "special_numbering",
    "other_pages": "other_pages",
    "series_number": "series_number",
    "part_number": "part_number",
    "contract_number": "contract_number",
    "version": "version",
}
REVIEW_NOTES = {
    "recommendation": "recommendation",
    "revision-round": "revision_round",
    "stage": "stage",
    "running_number": "running_number",
}
TEXT_NOTES = {"intent_statement": "intent", "competing_interest_statement": "competing-interests"}
EVENT_NOTES = {
    "conference_name": "name",
    "conference_theme": "theme",
    "conference_acronym": "acronym",
    "conference_number": "number",
    "conference_location": "location",
    "conference_date": "dates",
}
# Attributes by name, then elements as Crossref's schema orders them, then the event.
_NOTE_ORDER = """component_type dataset_type parent_relation publication_status publication_type
    recommendation revision-round stage type group_title proceedings_subject status
    special_numbering other_pages degree series_number part_number contract_number format
    intent_statement competing_interest_statement running_number archive version conference_name
    conference_theme conference_acronym conference_sponsor conference_number conference_location
    conference_date""".split()


def details_of(work: Work) -> Details:
    """Return what format 1 would have kept of the work beside its kernel."""
    title = work.titles[0] if work.titles else None
    abstracts = [text for text in work.descriptions if text.kind in ("abstract", "description")]
    notes = sorted(_notes(work), key=lambda note: _NOTE_ORDER.index(note[0]))
    return Details(
        genre=work.genre,
        title=_if_marked_up(title.text) if title else "",
        subtitle=_if_marked_up(title.subtitle) if title else "",
        contributors=tuple(map(contributor_in_format_1, work.contributors)),
        abstracts=tuple(text.text for text in abstracts),
        dates=_dates(work),
        publisher_place=publisher_of(work)[1],
        institutions=tuple(map(organization_in_format_1, work.institutions)),
        notes=tuple(note for note in (*notes, *_grant_notes(work)) if note[1]),
    )


def contributor_in_format_1(contributor: Contributor) -> details.Contributor:
    return details.Contributor(
        family=contributor.sort_name,
        given=contributor.given,
        suffix=contributor.suffix,
        roles=contributor.roles,
        organization=contributor.organization,
        orcid=contributor.orcid,
        affiliations=tuple(map(organization_in_format_1, contributor.affiliations)),
    )


def organization_in_format_1(body: Organization) -> Institution:
    identifiers = tuple(identifier.value for identifier in body.identifiers)
    return Institution(body.name, identifiers, "; ".join(body.departments), "; ".join(body.places))


def dates_in_format_1(dates: tuple[Date, ...]) -> tuple[tuple[str, str], ...]:
    return tuple((date_label(date), date.value) for date in dates)


def _if_marked_up(text: RichText) -> str:
    return text if has_markup(text) else ""


def _dates(work: Work) -> tuple[tuple[str, str], ...]:
    """Return the work's dates, then its issue's; or its container's, if it has none."""
    own, container = dates_in_format_1(work.dates), dated_container(work)
    if container is None:
        return own
    if not own:
        return dates_in_format_1(container.dates)
    date = best_date(container.dates)
    return (*own, ("issue", date.value)) if date and container.genre == "journal-issue" else own


def _notes(work: Work) -> Iterator[tuple[str, str]]:
    if name := SUBTYPE_NOTES.get(work.genre, "type"):
        yield name, work.subtype
    yield from ((name, getattr(work, field)) for name, field in FIELD_NOTES.items())
    yield from (("degree", degree) for degree in work.degrees)
    yield from (("format", one.text or one.media_type) for one in work.formats)
    yield from (("status", removal.kind) for removal in work.removals)
    yield from (("archive", archive) for archive in work.archives)
    for name, kind in TEXT_NOTES.items():
        yield from ((name, to_plain(one.text)) for one in work.descriptions if one.kind == kind)
    if work.genre == "proceedings":
        yield from (("proceedings_subject", subject.text) for subject in work.subjects)
    if work.review:
        yield from ((name, getattr(work.review, field)) for name, field in REVIEW_NOTES.items())
    if event := event_of(work):
        yield from ((name, getattr(event, field)) for name, field in EVENT_NOTES.items())
        yield from (("conference_sponsor", sponsor) for sponsor in event.sponsors)


def _grant_notes(work: Work) -> Iterator[tuple[str, str]]:
    for project in work.projects:
        if project.amount:
            yield "award_amount", f"{project.amount} {project.currency}"
        for award in project.awards:
            yield "funding_type", award.type
            yield "funding_scheme", award.scheme
