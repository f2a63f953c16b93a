"""CSL JSON. It follows CSL's schema, except that a name may have an `ORCID`."""

from collections.abc import Sequence

import msgspec

from metadata.formats import parties, roles
from metadata.formats.facts import Facts, unique
from metadata.formats.item import Item, orcid_link, pruned
from metadata.formats.status_notes import notes_about, status_word
from schemas.model.bibliographic import full_title
from schemas.model.people import Contributor
from schemas.model.work import Date, Event
from schemas.text.rich import from_plain, to_csl

# What a work of these types is in is its series.
_WHOLE_TYPES = ("book", "report", "standard")
# CSL has no type for these, and a style would describe them by the nearest one.
_GENRES = {"MusicalComposition": "Musical composition"}
# CSL's variables for people, apart from those of a container.
_NAME_VARIABLES = """author chair compiler composer contributor curator director editor
    executive-producer guest host illustrator interviewer narrator organizer performer producer
    recipient script-writer series-creator translator""".split()


def write(item: Item) -> str:
    """Return the record as one CSL item in JSON."""
    return msgspec.json.format(msgspec.json.encode(fields(item)), indent=2).decode() + "\n"


def fields(item: Item) -> dict[str, object]:
    """Return the record's CSL variables, without those that are empty."""
    facts, csl_type = item.facts, item.type_in("csl") or "document"
    return pruned(
        {
            "id": item.link,
            "type": csl_type,
            **_titles(facts, csl_type),
            **_names(item),
            "issued": _issued(facts.issued),
            "event-date": _event_date(facts.event),
            **{name: to_csl(from_plain(text)) for name, text in _plain_texts(item).items() if text},
            "abstract": to_csl(facts.abstract.text) if facts.abstract else "",
            "DOI": item.doi,
            "URL": item.link,
        }
    )


def _titles(facts: Facts, csl_type: str) -> dict[str, str]:
    titles = {"title": facts.title}
    for title in facts.other_titles:
        if title.kind == "original" and full_title(title) != facts.title:
            titles.setdefault("original-title", full_title(title))
    if csl_type in _WHOLE_TYPES:
        titles["collection-title"] = facts.container_title
    else:
        titles["container-title"] = facts.container_title
        titles["container-title-short"] = from_plain(facts.container_abbreviation)
        titles["collection-title"] = facts.series_title
    return {name: to_csl(text) for name, text in titles.items() if text}


def variables_of(person: Contributor, item: Item) -> list[str]:
    """Return the CSL variables for the roles of somebody who is not an author or an editor."""
    found = (*person.roles, *roles.roles_in("csl", person, item.dictionary))
    return unique(variable for variable in found if variable in _NAME_VARIABLES)


def names_of(people: Sequence[Contributor]) -> list[dict[str, object]]:
    """Return people as the value of a name variable."""
    return [_name(person) for person in people]


def _names(item: Item) -> dict[str, list[dict[str, object]]]:
    facts = item.facts
    by_role: dict[str, Sequence[Contributor]] = {
        "author": facts.named_authors,
        # In CSL the editors of a chapter are those of its book.
        "editor": facts.container_editors or facts.editors,
        "translator": facts.translators or facts.container_translators,
        "container-author": facts.container_authors,
        "collection-editor": facts.series_editors,
    }
    names = {role: names_of(people) for role, people in by_role.items()}
    for person in facts.credited:
        for variable in variables_of(person, item):
            names.setdefault(variable, []).append(_name(person))
    return names


def _name(person: Contributor) -> dict[str, object]:
    if person.family and not person.anonymous:
        parts = {"family": person.family, "given": person.given, "suffix": person.suffix}
    else:
        parts = {"literal": person.sort_name}
    texts = {part: to_csl(from_plain(text)) for part, text in parts.items() if text}
    return pruned({**texts, "ORCID": orcid_link(person)})


def _plain_texts(item: Item) -> dict[str, str]:
    facts = item.facts
    notes = notes_about(item)
    if item.is_party:
        notes = [parties.summary_of(facts.work), *notes]
    work, event = facts.work, facts.event or Event("")
    return {
        "volume": facts.volume,
        "issue": facts.issue,
        "page": ", ".join(filter(None, (_page_range(facts.pages), work.other_pages))),
        "number": facts.number or facts.article_number,
        "chapter-number": facts.chapter,
        "collection-number": facts.series_number,
        "edition": facts.edition,
        "version": work.version,
        "genre": facts.degree or _GENRES.get(work.type, ""),
        # Without this, styles take a review's title for that of the work which it reviews.
        "reviewed-genre": "submission" if work.type == "PeerReview" else "",
        "event-title": event.name,
        "event-place": event.location,
        "publisher": facts.server or facts.publisher.name,
        "publisher-place": facts.publisher_place,
        "ISSN": ", ".join(facts.issns),
        "ISBN": ", ".join(facts.isbns),
        "language": facts.title_language or facts.language,
        "keyword": ", ".join(unique(subject.text for subject in facts.subjects)),
        "status": status_word(item),
        "note": " ".join(notes).strip(),
    }


def _page_range(pages: Sequence[str]) -> str:
    """Return `635-641`. Pages with hyphens of their own have a dash between them."""
    return "–".join(pages) if any("-" in page for page in pages) else "-".join(pages)


def _issued(date: Date | None) -> dict[str, object]:
    if date is None or not date.parts:
        return {}
    return pruned({"date-parts": [date.parts], "season": date.season})


def _event_date(event: Event | None) -> dict[str, object]:
    if event is None:
        return {}
    days = [Date("event", day).parts for day in unique((event.start, event.end))]
    if days and all(days):
        return {"date-parts": days}
    return pruned({"literal": to_csl(from_plain(event.dates))})
