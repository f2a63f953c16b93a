"""A DOI's record as the cells of a table would state it. Pure functions."""

from collections.abc import Iterable

from metadata import editing
from metadata.tables.people import holder_of_editors
from metadata.writer import DoiState
from ra.handles.values import first_url
from schemas.model.bibliographic import authors_of, editors_of, language_of
from schemas.model.description import Description
from schemas.model.kernel import Party
from schemas.model.people import Contributor
from schemas.tables.works.columns import COLUMNS


def cells_of(state: DoiState) -> dict[str, str]:
    """Return the text of each column that the DOI has a value for, by the column's name."""
    texts = {"url": first_url(state.values)} if state.values else {}
    if state.description:
        texts |= editing.fields_of(state.description)
        if not isinstance(state.description.stored_kernel, Party):
            texts |= _further_fields(state.description, texts["container"])
    return {column.name: text for column in COLUMNS if (text := texts.get(column.field))}


def _further_fields(description: Description, container: str) -> dict[str, str]:
    work, parts = description.work, description.parts
    is_in_book = holder_of_editors(work) is not work
    return {
        "book" if is_in_book else "journal": container,
        "authors": _joined(map(_person, authors_of(work))),
        "editors": _joined(map(_person, editors_of(holder_of_editors(work)))),
        "keywords": _joined(subject.text for subject in work.subjects),
        "language": language_of(work),
        "licence": _joined(licence.url for licence in parts.licences or ()),
        "funder": _joined(" ".join((one.funder, *one.identifiers)) for one in parts.funding or ()),
        "award": _joined(award for one in parts.funding or () for award in one.awards),
    }


def _person(person: Contributor) -> str:
    name = f"{{{person.name}}}" if person.organization else person.inverted_name
    places = (f"({body.name})" for body in person.affiliations if body.name)
    return " ".join(filter(None, (name, person.orcid.rpartition("/")[2], *places)))


def _joined(texts: Iterable[str]) -> str:
    return "; ".join(text.strip() for text in texts if text)
