"""Finds the journal, book or series that a DataCite record is in. DataCite states it as a relation."""

import re

from msgspec.structs import replace

from schemas import names
from schemas.model.parts import Relation
from schemas.model.people import Identifier
from schemas.model.work import Title, Work
from schemas.text.rich import RichText
from schemas.xml.elements import collapse

# Best first.
_CONTAINING = ("IsPublishedIn", "IsPartOf")
_NUMBER_SCHEMES = {"issn": "ISSN", "eissn": "ISSN", "lissn": "ISSN", "isbn": "ISBN"}
# The form that DataCite recommends for `SeriesInformation`: `Title, 2(9), 3-4`.
_CITATION = re.compile(r"([^,]+), (\d+)(?:\(([^()]+)\))?(?:, (\w+)(?: ?[-–] ?(\w+))?)?")
_LONGEST_SERIES_INFORMATION = 300
_POSITION_FIELDS = "volume issue first_page last_page article_number chapter series_number".split()


def with_container(work: Work, relations: tuple[Relation, ...]) -> Work:
    """Return the work with its container and its place in that, if it states one."""
    wholes = containing(relations)
    for relation in wholes:
        if relation.item and relation.item.titles:
            return _in_item(work, relation, relation.item)
    information = _series_information(work)
    cited = _CITATION.fullmatch(information)
    if not (wholes or cited):
        return work
    container = _identified(Work("Series"), wholes[0]) if wholes else Work("Series")
    if cited:
        title, volume, issue, first_page, last_page = cited.groups("")
        work = replace(work, volume=volume, issue=issue, first_page=first_page, last_page=last_page)
        information = title
    if information:
        container = replace(container, titles=(Title(RichText(information)),))
    if not (container.titles or container.doi or container.identifiers):
        return work
    if work.type == "JournalArticle":
        container = replace(container, type="Journal")
    return replace(work, containers=(container,))


def with_edited_container(work: Work, relations: tuple[Relation, ...]) -> tuple[Relation, ...]:
    """Return relations that state the work's container, even if that was edited in a form."""
    unplaced = Work(work.type, descriptions=work.descriptions)
    if _placement(with_container(unplaced, relations)) == _placement(work):
        return relations
    stated = next((one for one in containing(relations) if one.item and one.item.titles), None)
    others = tuple(relation for relation in relations if relation is not stated)
    if not (work.containers or any(_position(work).values())):
        return others
    container = work.containers[0] if work.containers else Work("Series")
    relation = stated or Relation("IsPartOf", "", "", datacite_type="IsPublishedIn")
    item = replace(relation.item or container, titles=container.titles, **_position(work))
    if work.article_number:
        item = replace(item, number_type="Article")
    for number in container.identifiers[:1]:
        if number.value != relation.target:
            relation = replace(relation, target=number.value, scheme=number.scheme.lower())
    return (replace(relation, item=item), *others)


def _position(work: Work) -> dict[str, str]:
    return {name: getattr(work, name) for name in _POSITION_FIELDS}


def _placement(work: Work) -> tuple[object, ...]:
    return _position(work), [(whole.titles, whole.identifiers) for whole in work.containers]


def containing(relations: tuple[Relation, ...]) -> list[Relation]:
    """Return the relations to what the work is in, with the likeliest container first."""
    found = [relation for relation in relations if relation.datacite_type in _CONTAINING]
    return sorted(found, key=lambda relation: _CONTAINING.index(relation.datacite_type))


def _in_item(work: Work, relation: Relation, item: Work) -> Work:
    """Return the work inside a related item, whose volume and pages say where the work stands."""
    container = Work(
        item.type,
        titles=item.titles,
        contributors=item.contributors,
        publishers=item.publishers,
        edition=item.edition,
    )
    return replace(work, containers=(_identified(container, relation),), **_position(item))


def _identified(container: Work, relation: Relation) -> Work:
    """Return the container with the relation's target, if that is a DOI, an ISSN or an ISBN."""
    if relation.scheme == "doi" and names.looks_like_name(names.as_typed(relation.target)):
        return replace(container, doi=names.as_typed(relation.target))
    if scheme := _NUMBER_SCHEMES.get(relation.scheme):
        medium = "electronic" if relation.scheme == "eissn" else ""
        return replace(container, identifiers=(Identifier(scheme, relation.target, medium=medium),))
    return container


def _series_information(work: Work) -> str:
    """Return the first such description that is one short passage, as rich text."""
    for text in work.descriptions:
        is_short = len(text.text) <= _LONGEST_SERIES_INFORMATION and "<" not in text.text
        if text.kind == "series-information" and is_short:
            return collapse(text.text)
    return ""
