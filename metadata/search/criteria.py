"""What a search asks for: texts to look for, filters that must all hold, and an order."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import Enum, StrEnum, auto

from metadata.index.facts import Flag


class Field(Enum):
    """Where a text is looked for."""

    # Titles, names, the container and the publisher. A DOI or a whole citation will do too.
    ANY = auto()
    TITLE = auto()
    AUTHOR = auto()
    EDITOR = auto()
    CONTRIBUTOR = auto()
    CONTAINER = auto()
    # The publisher that the record names, or the member that owns it.
    PUBLISHER = auto()
    AFFILIATION = auto()


class Attribute(Enum):
    """What a record can be asked to have one of."""

    DOI = auto()
    PREFIX = auto()
    # The owner's id.
    MEMBER = auto()
    # An ISSN, an ISBN, an ORCID iD or any other, however it is typed.
    IDENTIFIER = auto()
    # A creation type of the data dictionary, without those under it.
    TYPE = auto()
    # Such as `journal-article`.
    CROSSREF_TYPE = auto()
    YEAR = auto()
    # A funder's DOI, its number in the Funder Registry, or its ROR id.
    FUNDER = auto()
    AWARD = auto()
    # The whole main title, whatever its case and punctuation.
    CONTAINER_TITLE = auto()
    # The same for the publisher's name. A record that names none has its member's.
    PUBLISHER = auto()
    LICENCE_URL = auto()
    # The DOI that the record corrects, retracts or otherwise updates.
    UPDATES = auto()
    # Such as `is-preprint-of`.
    RELATION_TYPE = auto()
    RELATION_OBJECT = auto()
    # One of `metadata.status.STATUSES`.
    STATUS = auto()


class DateKind(Enum):
    """A date of a record. The first four are those of `metadata.index.sort_keys`."""

    PUBLISHED = auto()
    PUBLISHED_ONLINE = auto()
    PUBLISHED_PRINT = auto()
    POSTED = auto()
    # When its DOI was registered, and when its metadata last changed.
    CREATED = auto()
    CHANGED = auto()


class Sort(StrEnum):
    """An order. Records that are equal in it are in the order of their registration."""

    # Without a text, this is the same as `CREATED`.
    RELEVANCE = auto()
    CREATED = auto()
    CHANGED = auto()
    PUBLISHED = auto()
    PUBLISHED_ONLINE = auto()
    PUBLISHED_PRINT = auto()
    CITATIONS = auto()
    REFERENCES = auto()


@dataclass(frozen=True)
class Text:
    """Words to look for in a field. A blank text asks for nothing."""

    field: Field
    text: str


@dataclass(frozen=True)
class OneOf:
    """The record has one of these values. A value that cannot exist matches nothing."""

    attribute: Attribute
    values: Sequence[str]


@dataclass(frozen=True)
class Between:
    """The date lies in these days, in UTC, both included. None leaves that end open.

    A `datetime` is an exact moment, and as `last` it is not included. A work that is dated only by
    its year or month counts as published on the first day of it.
    """

    kind: DateKind
    first: date | None = None
    last: date | None = None


@dataclass(frozen=True)
class Has:
    """The record has something, or with `wanted=False` lacks it."""

    flag: Flag
    wanted: bool = True


Filter = OneOf | Between | Has


@dataclass(frozen=True)
class Query:
    """One search. A record must match every text and every filter."""

    texts: Sequence[Text] = ()
    filters: Sequence[Filter] = ()
    # Whether records that are mirrored from other agencies are searched too.
    mirrored: bool = True
    # Whether a citation, a slip or a word too many is tried when no record has all the words.
    forgiving: bool = True
