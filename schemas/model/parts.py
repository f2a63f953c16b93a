"""The parts of a record that can be deposited alone, and that a deposit which omits them keeps.

The field names are part of the stored format. A new field needs an empty default.
"""

from schemas.model.kernel import Stored
from schemas.model.people import Identifier, Organization
from schemas.model.work import Work
from schemas.text.rich import NO_TEXT, RichText


class Reference(Stored, frozen=True):
    """One entry of a work's reference list: a DOI, free text, fields, or any mix of them."""

    key: str
    doi: str = ""
    text: str = ""
    title: str = ""
    author: str = ""
    journal: str = ""
    series: str = ""
    book: str = ""
    issn: str = ""
    isbn: str = ""
    volume: str = ""
    issue: str = ""
    page: str = ""
    article_number: str = ""
    year: str = ""
    edition: str = ""
    component: str = ""
    standard: str = ""
    type: str = ""
    # The same as `text`, where that was deposited with markup.
    markup: RichText = NO_TEXT
    standards_body: Organization | None = None


class Relation(Stored, frozen=True):
    """A typed link to something else. `relator` is a term of the data dictionary."""

    relator: str
    target: str
    scheme: str = "doi"
    description: str = ""
    # The depositor's own word for the relation. Several of those may share one relator.
    stated_as: str = ""
    namespace: str = ""
    # What the target is: its type, the metadata scheme that it is in, or a description of it.
    target_type: str = ""
    metadata_scheme: str = ""
    scheme_uri: str = ""
    scheme_type: str = ""
    item: Work | None = None
    # From ONIX: the relation's code, whether the target is one form of a work, and all the target's
    # identifiers if `target` does not say everything.
    onix_code: str = ""
    to_product: bool = False
    identifiers: tuple[Identifier, ...] = ()
    # DataCite's `relationType`, and what the depositor says of the relation itself.
    datacite_type: str = ""
    note: str = ""


class Funding(Stored, frozen=True):
    """A funder and its awards. Either may be missing."""

    funder: str = ""
    identifiers: tuple[str, ...] = ()
    awards: tuple[str, ...] = ()
    grant_dois: tuple[str, ...] = ()
    # The scheme of the identifiers, where their form does not tell it.
    identifier_scheme: str = ""
    scheme_uri: str = ""
    # For a format that describes a single award.
    award_uri: str = ""
    award_title: str = ""
    award_language: str = ""


class Licence(Stored, frozen=True):
    """A licence. With no URL, name or identifier, it says that the work is free to read."""

    url: str = ""
    applies_to: str = ""
    start: str = ""
    end: str = ""
    name: str = ""
    # Such as `CC-BY-4.0` in the scheme `SPDX`.
    identifier: str = ""
    identifier_scheme: str = ""
    scheme_uri: str = ""
    language: str = ""


class Resource(Stored, frozen=True):
    """A further address of the work: a mirror, a full text for mining, a crawler's copy."""

    url: str
    label: str = ""
    country: str = ""
    crawler: str = ""
    media_type: str = ""
    version: str = ""
    # The member that added it, if that is not the DOI's owner.
    depositor: int | None = None
    # The relation under which it is offered in a Link header.
    link_relation: str = ""


class Collection(Stored, frozen=True):
    """Further addresses that serve one purpose, such as text mining or a reader's choice."""

    purpose: str
    resources: tuple[Resource, ...] = ()
    # Whether others may add secondary URLs; None leaves it as it is.
    unlocked: bool | None = None


class Update(Stored, frozen=True):
    """The work corrects, retracts or otherwise updates `doi`."""

    doi: str
    type: str
    date: str = ""


class Crossmark(Stored, frozen=True):
    """A publisher's update policy for a work, and the other works that this one updates."""

    policy: str = ""
    domains: tuple[str, ...] = ()
    exclusive: bool = False
    updates: tuple[Update, ...] = ()
    # Each has Crossref's attributes, such as `name` and `label`, and its text as `value`.
    assertions: tuple[dict[str, str], ...] = ()
    version: str = ""
    # The filter of each domain, in the same order. Empty if no domain has one.
    filters: tuple[str, ...] = ()


class Trial(Stored, frozen=True):
    """A clinical trial that the work reports on, with the DOI of its registry."""

    number: str
    registry: str = ""
    stage: str = ""


class ProfileElement(Stored, frozen=True):
    """The element that a record carries for a profile that has a schema of its own."""

    namespace: str
    xml: str


class Parts(Stored, frozen=True):
    """The parts of one record. A deposit keeps a part that it omits (None); an empty one clears."""

    references: tuple[Reference, ...] | None = None
    relations: tuple[Relation, ...] | None = None
    funding: tuple[Funding, ...] | None = None
    licences: tuple[Licence, ...] | None = None
    collections: tuple[Collection, ...] | None = None
    crossmark: Crossmark | None = None
    trials: tuple[Trial, ...] | None = None
    profile_elements: tuple[ProfileElement, ...] | None = None
