"""One DOI's metadata, as the formats need it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from html import unescape

from django.conf import settings

from metadata.formats.facts import Facts, facts_of
from metadata.models import Declaration
from metadata.relations import stated
from metadata.work import Work, as_contributor, name_of, work_of
from schemas import names
from schemas.dictionary import Dictionary
from schemas.model import people
from schemas.model.description import Description
from schemas.model.details import Contributor
from schemas.model.kernel import Creation

_BLOCK_END = re.compile(r"</(?:p|title|sec|list-item)>")
_TAG = re.compile(r"<[^<>]*>")
_DATE = re.compile(r"(\d{4})(?:-(\d\d)(?![\d:])(?:-(\d\d)(?![\d:]))?)?(?!\d)")


@dataclass(frozen=True)
class Item:
    doi: str
    description: Description
    dictionary: Dictionary
    agency: str
    issue_number: int
    issued_on: date
    # None for a profile or a service, which has a DOI name but no stored record.
    declaration: Declaration | None = None

    @classmethod
    def of(cls, declaration: Declaration, dictionary: Dictionary) -> "Item":
        return cls(
            declaration.name,
            declaration.description,
            dictionary,
            declaration.agency or settings.RA_DOI,
            declaration.issue_number,
            declaration.issued_at.date(),
            declaration,
        )

    @cached_property
    def facts(self) -> Facts:
        return facts_of(self.doi, self.description)

    @cached_property
    def work(self) -> Work:
        return work_of(self.description)

    @property
    def link(self) -> str:
        return link_to(self.doi)

    @property
    def is_party(self) -> bool:
        return not isinstance(self.description.kernel, Creation)

    @property
    def language(self) -> str:
        kernel = self.description.kernel
        return kernel.language or kernel.content_language if isinstance(kernel, Creation) else ""

    @property
    def authors(self) -> list[Contributor]:
        return self._people[: len(self.work.authors)]

    @property
    def editors(self) -> list[Contributor]:
        return self._people[len(self.work.authors) :]

    @property
    def pages(self) -> list[str]:
        return [page for page in (self.work.first_page, self.work.last_page) if page]

    @property
    def date_parts(self) -> list[int]:
        found = _DATE.match(self.work.date)
        return [int(part) for part in found.groups() if part] if found else []

    @property
    def iso_date(self) -> str:
        return found[0] if (found := _DATE.match(self.work.date)) else ""

    @cached_property
    def abstract(self) -> str:
        return plain_abstract(self.description)

    @property
    def licences(self) -> list[str]:
        return [
            *dict.fromkeys(
                licence.url for licence in self.description.parts.licences or () if licence.url
            )
        ]

    @property
    def linked_dois(self) -> list[stated.StatedRelation]:
        return [link for link in stated.relations_in(self.description, self.dictionary) if link.doi]

    def type_in(self, vocabulary: str) -> str:
        kernel = self.description.kernel
        if not isinstance(kernel, Creation) and vocabulary in ("schema", "foaf"):
            return self.dictionary.mapped("partyStructuralType", kernel.structural_type, vocabulary)
        return self.dictionary.mapped("creationType", self.work.type, vocabulary)

    @cached_property
    def _people(self) -> list[Contributor]:
        """The authors and then the editors, with their names in parts where the file gave those.

        Each deposited contributor is used once, so namesakes do not repeat one's affiliations.
        """
        unused: dict[str, list[Contributor]] = {}
        contributors = self.description.details.contributors
        authors_first = sorted(contributors, key=lambda one: "author" not in one.roles)
        for one in reversed(authors_first):
            unused.setdefault(inverted(one), []).append(one)
        found = []
        for agent in (*self.work.authors, *self.work.editors):
            namesakes = unused.get(name_of(agent))
            found.append(namesakes.pop() if namesakes else as_contributor(agent))
        return found


def plain_abstract(description: Description) -> str:
    first = "".join(description.details.abstracts[:1])
    return " ".join(unescape(_TAG.sub("", _BLOCK_END.sub(" ", first))).split())


def link_to(doi: str) -> str:
    return f"https://doi.org/{names.to_path(doi)}"


def inverted(person: Contributor) -> str:
    return ", ".join(filter(None, (person.family, person.given, person.suffix)))


def natural(person: Contributor) -> str:
    return " ".join(filter(None, (person.given, person.family, person.suffix)))


def orcid_link(person: people.Contributor | Contributor) -> str:
    found = re.search(r"(?:\d{4}-){3}\d{3}[\dX]", person.orcid)
    return f"https://orcid.org/{found[0]}" if found else ""


def pruned(fields: Mapping[str, object]) -> dict[str, object]:
    return {name: value for name, value in fields.items() if value}
