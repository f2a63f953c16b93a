"""The fields that only some types of work have: events, reviews, standards, preprints and grants."""

import math

from metadata.api.crossref.work_json import parts, people
from metadata.api.crossref.work_json.values import Json, partial_date, parts_of, without_empty
from schemas.model.bibliographic import chain_of, event_of
from schemas.model.parts import Funding
from schemas.model.work import Award, Project, Work
from schemas.text.rich import to_plain

_INVESTIGATORS = {
    "lead_investigator": "lead-investigator",
    "co-lead_investigator": "co-lead-investigator",
    "investigator": "investigator",
}


def fields_of(work: Work, api_type: str) -> Json:
    """Return those fields, some of which are empty."""
    chain = chain_of(work)
    fields: Json = {
        "institution": people.institutions(body for one in chain for body in one.institutions),
        "degree": work.degrees,
        "group-title": work.group_title,
        "event": _event(work),
    }
    if api_type == "posted-content":
        fields["subtype"] = work.subtype or ("preprint" if work.type == "Preprint" else "other")
    if work.review:
        fields["review"] = _review(work)
    if body := work.standards_body:
        acronym = body.acronyms[0] if body.acronyms else ""
        fields["standards-body"] = without_empty({"name": body.name, "acronym": acronym})
    if work.projects:
        fields["award"] = work.identifiers[0].value if work.identifiers else ""
        fields["project"] = [_project(project) for project in work.projects]
    return fields


def _event(work: Work) -> Json:
    event = event_of(work)
    if event is None:
        return {}
    return without_empty(
        {
            "name": event.name,
            "theme": event.theme,
            "location": event.location,
            "acronym": event.acronym,
            "number": event.number,
            "sponsor": event.sponsors,
            "start": partial_date(parts_of(event.start)),
            "end": partial_date(parts_of(event.end)),
        }
    )


def _review(work: Work) -> Json:
    assert work.review is not None
    interests = (
        to_plain(one.text) for one in work.descriptions if one.kind == "competing-interests"
    )
    return without_empty(
        {
            "type": work.subtype,
            "stage": work.review.stage,
            "recommendation": work.review.recommendation,
            "revision-round": work.review.revision_round,
            "running-number": work.review.running_number,
            "competing-interest-statement": next(interests, ""),
        }
    )


def _project(project: Project) -> Json:
    fields: Json = {
        "project-title": [
            without_empty({"title": title.text, "language": title.language})
            for title in project.titles
        ],
        "project-description": [
            without_empty({"description": text.text, "language": text.language})
            for text in project.descriptions
        ],
        "award-amount": _amount(project.amount, project.currency),
        "funding": [_award(award) for award in project.awards],
    }
    for role, name in _INVESTIGATORS.items():
        fields[name] = people.names([one for one in project.investigators if role in one.roles])
    for date in project.dates:
        fields[f"award-{date.kind}"] = partial_date(date.parts)
    return without_empty(fields)


def _award(award: Award) -> Json:
    identifiers = tuple(identifier.value for identifier in award.funder.identifiers)
    funders = parts.funders([Funding(award.funder.name, identifiers)])
    return without_empty(
        {
            "type": award.type,
            "scheme": award.scheme,
            "award-amount": _amount(award.amount, award.currency),
            "funder": funders[0] if funders else None,
        }
    )


def _amount(text: str, currency: str) -> Json:
    try:
        amount = float(text)
    except ValueError:
        return {}
    if not math.isfinite(amount):
        return {}
    return {"amount": amount, **without_empty({"currency": currency})}
