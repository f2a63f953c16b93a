"""One DOI's record with what the agency knows about it: the input of every format."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from django.conf import settings
from django.utils.functional import cached_property

from metadata.formats import parties
from metadata.formats.facts import Facts, facts_of
from metadata.models import Declaration
from metadata.relations import stated
from metadata.status import RecordStatus, status_of
from schemas import names
from schemas.compat.flat_work import Work, as_contributor, name_of, work_of
from schemas.dictionary import Dictionary
from schemas.model import people
from schemas.model.bibliographic import main_abstract
from schemas.model.description import Description
from schemas.model.details import Contributor
from schemas.model.kernel import Party
from schemas.text.rich import to_plain

_ORCID = re.compile(r"(?:\d{4}-){3}\d{3}[\dX]", re.ASCII)


@dataclass(frozen=True)
class Item:
    """A record to be written out. The formats read `facts`, `status` and `description`."""

    doi: str
    description: Description
    dictionary: Dictionary
    agency: str
    issue_number: int
    issued_on: date
    # None for a profile or a service, which has a DOI name but no stored record.
    declaration: Declaration | None = None
    # A caller that has looked up the status of many records at once passes it here.
    known_status: RecordStatus | None = None

    @classmethod
    def of(
        cls, declaration: Declaration, dictionary: Dictionary, status: RecordStatus | None = None
    ) -> "Item":
        """Return the item of a stored record. Without `status`, that is looked up when needed."""
        return cls(
            declaration.name,
            declaration.description,
            dictionary,
            declaration.agency or settings.RA_DOI,
            declaration.issue_number,
            declaration.issued_at.date(),
            declaration,
            status,
        )

    @cached_property
    def facts(self) -> Facts:
        return facts_of(self.doi, self.description, self.dictionary)

    @cached_property
    def status(self) -> RecordStatus:
        if self.known_status is not None:
            return self.known_status
        return status_of(self.declaration) if self.declaration else RecordStatus()

    @cached_property
    def link(self) -> str:
        return link_to(self.doi)

    @property
    def is_party(self) -> bool:
        """Return whether the DOI names a person or an organisation, and not a creation."""
        return isinstance(self.description.stored_kernel, Party)

    @property
    def linked_dois(self) -> list[stated.StatedRelation]:
        """Return the relations that the record states to other DOIs."""
        return [link for link in stated.relations_in(self.description, self.dictionary) if link.doi]

    def type_in(self, vocabulary: str) -> str:
        """Return the record's type in another vocabulary, such as `csl` or `datacite`."""
        kernel = self.description.stored_kernel
        if isinstance(kernel, Party) and vocabulary == "schema":
            return parties.schema_org_type(kernel, self.dictionary)
        if isinstance(kernel, Party) and vocabulary == "foaf":
            return self.dictionary.mapped("partyStructuralType", kernel.structural_type, vocabulary)
        return self.dictionary.mapped("creationType", self.description.work.type, vocabulary)

    # The rest is the flat view of a record, which programs outside the project rely on.

    @cached_property
    def work(self) -> Work:
        return work_of(self.description)

    @property
    def language(self) -> str:
        return self.facts.language

    @property
    def authors(self) -> list[Contributor]:
        return self._flat_contributors[: len(self.work.authors)]

    @property
    def editors(self) -> list[Contributor]:
        return self._flat_contributors[len(self.work.authors) :]

    @property
    def pages(self) -> list[str]:
        return list(self.facts.pages)

    @property
    def date_parts(self) -> list[int]:
        return self.facts.date_parts

    @property
    def iso_date(self) -> str:
        return self.facts.iso_date

    @cached_property
    def abstract(self) -> str:
        return self.facts.plain_abstract

    @property
    def licences(self) -> list[str]:
        return self.facts.licence_urls

    @cached_property
    def _flat_contributors(self) -> list[Contributor]:
        """Return the authors and then the editors, with names in parts where the file gave those.

        Each deposited contributor is used once, so namesakes do not repeat one's affiliations.
        """
        unused: dict[str, list[Contributor]] = {}
        contributors = self.description.details.contributors
        authors_first = sorted(contributors, key=lambda person: "author" not in person.roles)
        for person in reversed(authors_first):
            unused.setdefault(inverted(person), []).append(person)
        found = []
        for agent in (*self.work.authors, *self.work.editors):
            namesakes = unused.get(name_of(agent))
            found.append(namesakes.pop() if namesakes else as_contributor(agent))
        return found


def plain_abstract(description: Description) -> str:
    """Return the record's main abstract as plain text, or an empty string."""
    abstract = main_abstract(description.work)
    return to_plain(abstract.text) if abstract else ""


def link_to(doi: str) -> str:
    """Return a DOI's address at doi.org."""
    return f"https://doi.org/{names.to_path(doi)}"


def inverted(person: Contributor) -> str:
    """Return the name of a contributor in the flat view as `Family, Given, Suffix`."""
    return ", ".join(filter(None, (person.family, person.given, person.suffix)))


def natural(person: Contributor) -> str:
    """Return the name of a contributor in the flat view as `Given Family Suffix`."""
    return " ".join(filter(None, (person.given, person.family, person.suffix)))


def orcid_link(person: people.Contributor | Contributor) -> str:
    """Return the person's ORCID iD as an address, or an empty string."""
    found = _ORCID.search(person.orcid)
    return f"https://orcid.org/{found[0]}" if found else ""


def pruned(fields: Mapping[str, object]) -> dict[str, object]:
    """Return the fields that are not empty."""
    return {name: value for name, value in fields.items() if value}
