"""Gathers what a record's page shows."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from msgspec.structs import replace

from metadata.formats import formatted_citation, parties, registry, roles, schema_org
from metadata.formats.facts import Facts, unique
from metadata.formats.item import Item
from metadata.references import cited_by
from metadata.relations import stated
from metadata.relations.walk import Edge, Walk
from metadata.status import with_statuses
from metadata.views import party_works, record_lists
from ra.handles.profiles import structure
from ra.web.api import ProblemError
from schemas.model.bibliographic import full_title
from schemas.model.kernel import Party
from schemas.model.people import Contributor, Organization
from schemas.model.work import Text, Title
from schemas.text.rich import RichText

# The most records that the page lists as citing this one, and as linking to it.
_MAX_LISTED = 50
_STYLES = {
    "apa": "APA",
    "chicago-author-date": "Chicago",
    "harvard-cite-them-right": "Harvard",
    "ieee": "IEEE",
    "modern-language-association": "MLA",
    "nature": "Nature",
}


class _Passage(NamedTuple):
    """A title or a description, under its label."""

    label: str
    text: RichText
    language: str


def context_of(item: Item, style: str, locale: str, works_after: int = 0) -> dict[str, Any]:
    """Return the context of `metadata/record.html`, with a citation in this style and locale.

    For a party, `works_after` says where its list of works begins.
    """
    facts, declaration = item.facts, item.declaration
    handle = declaration.handle if declaration else None
    titles = facts.work.titles
    context: dict[str, Any] = {
        "item": item,
        "facts": facts,
        "work": facts.work,
        "declaration": declaration,
        "handle": handle,
        "status": item.status,
        "title_language": facts.title_language or _unstated_language(facts, titles),
        "other_titles": [_other_title(title) for title in facts.other_titles],
        "descriptions": _descriptions(facts),
        "people": _people_by_role(facts),
        "affiliations": _affiliations(facts),
        "json_ld": schema_org.write(item),
        "formats": [offer for offer in registry.DOWNLOADS if offer.can_express(item)],
        "styles": _STYLES,
        "style": style,
        "funders": record_lists.funders(facts),
        "identifiers": record_lists.identifiers(item),
        "keywords": unique(subject.text for subject in facts.subjects),
        # The kernel is among the downloads.
        "services": structure.services_of(handle, with_kernel=False) if handle else [],
        "references": cited_by.references_of(declaration) if declaration else [],
    }
    party = item.description.stored_kernel
    if isinstance(party, Party):
        context["party"] = party
        context["party_roles"] = parties.roles_of(party)
        context["life_events"] = parties.life_events(facts.work)
    else:
        with suppress(formatted_citation.UnavailableError):
            citation = formatted_citation.write_if_free(item, style, locale)
            context["citation"] = (citation or "").strip()
            context["citation_left_out"] = citation is None
    inward: list[Edge] = []
    try:
        if declaration:
            context["citers"] = with_statuses(cited_by.citer_cards(declaration, _MAX_LISTED))
        inward = _inward_links(item)
        if item.is_party:
            context["party_works"] = party_works.works_of(item, works_after)
    except ProblemError:
        # Other members' large records must not keep a reader from this one.
        context["others_left_out"] = True
    context["relations"] = record_lists.relations(item, _outward_links(item), inward)
    return context


def _unstated_language(facts: Facts, texts: Sequence[Title | Text]) -> str:
    """Return the language of those of the texts that state none.

    It is the work's, unless another of them is marked as being in that language.
    """
    if any(text.language == facts.language for text in texts):
        return ""
    return facts.language


def _other_title(title: Title) -> _Passage:
    label = "Subtitle" if title.kind == "subtitle" else f"{title.kind or 'other'} title"
    return _Passage(label.capitalize(), full_title(title), title.language)


def _descriptions(facts: Facts) -> list[_Passage]:
    """Return the main abstract, and then the work's other abstracts and descriptions."""
    texts = sorted(facts.work.descriptions, key=lambda text: text is not facts.abstract)
    unstated = _unstated_language(facts, texts)
    passages = []
    for text in texts:
        if text.text:
            label = f"{text.subtype} {text.kind}".strip().replace("-", " ").capitalize()
            passages.append(_Passage(label, text.text, text.language or unstated))
    return passages


def _people_by_role(facts: Facts) -> list[tuple[str, Sequence[Contributor]]]:
    """Return a label and the contributors for each role but that of author."""
    whole = "Book"
    if facts.container and facts.container.type == "ConferenceProceedings":
        whole = "Proceedings"
    groups = [
        ("Editors", facts.editors),
        ("Translators", facts.translators),
        (f"{whole} authors", facts.container_authors),
        (f"{whole} editors", facts.container_editors),
        (f"{whole} translators", facts.container_translators),
        ("Series editors", facts.series_editors),
    ]
    others: dict[str, list[Contributor]] = {}
    for person in (*facts.credited, *_named_by_identifier(facts)):
        label = ", ".join(person.roles).replace("-", " ").replace("_", " ") or "contributor"
        others.setdefault(label.capitalize(), []).append(person)
    return [(label, people) for label, people in [*groups, *others.items()] if people]


def _named_by_identifier(facts: Facts) -> list[Contributor]:
    """Return the contributors that have only an identifier, with it in place of a name."""
    found = []
    for person in facts.work.contributors:
        if person.identifiers and not person.sort_name:
            identifier = person.identifiers[0]
            name = roles.doi_of(person) or f"{identifier.scheme} {identifier.value}"
            found.append(replace(person, name=name))
    return found


def _affiliations(facts: Facts) -> list[tuple[str, list[str]]]:
    """Return each institution once, with the names of the contributors who belong to it."""
    members: dict[str, list[str]] = {}
    for person in facts.work.contributors:
        for institution in filter(None, map(_institution_name, person.affiliations)):
            members.setdefault(institution, []).append(person.natural_name)
    return list(members.items())


def _institution_name(institution: Organization) -> str:
    name = institution.name
    if not name and institution.identifiers:
        name = institution.identifiers[0].value
    if institution.acronyms:
        name = f"{name} ({', '.join(institution.acronyms)})".strip()
    return ", ".join(filter(None, (*institution.departments, name, *institution.places)))


def _inward_links(item: Item) -> list[Edge]:
    """Return other records' relations to this one, without the notices that the page has shown."""
    shown = {notice.doi for notice in (*item.status.updates, *item.status.claims)}
    walk = Walk(item.dictionary, None, inward=True, most=_MAX_LISTED)
    edges = walk.edges(item.doi, transitive=False)
    if item.is_party:
        # These are in its list of works.
        as_agent = item.dictionary.with_narrower("relator", "HasContributor")
        edges = [edge for edge in edges if edge.relator not in as_agent]
    return [edge for edge in edges if edge.relator != "IsNoticeAbout" or edge.doi not in shown]


def _outward_links(item: Item) -> list[stated.StatedRelation]:
    """Return the record's relations, but not those such as `HasAuthor` that only repeat a name."""
    relations = stated.relations_in(item.description, item.dictionary)
    # The page links these where it names them.
    contributors = set(map(roles.doi_of, item.facts.work.contributors))
    return [
        link
        for link in relations
        if not link.relator.startswith("Has") or (link.doi and link.doi not in contributors)
    ]
