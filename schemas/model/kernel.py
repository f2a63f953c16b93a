"""The DOI kernel's description of a referent, which is the thing that a DOI names.

The classes follow the kernel schema element for element. Their field names are part of the stored
format.
"""

from msgspec import Struct

NAMESPACE = "http://www.doi.org/2010/DOISchema"


class Stored(Struct, frozen=True, omit_defaults=True, gc=False):
    """Base of the values that are kept as JSON. None of them can hold a reference cycle."""


class Name(Stored, frozen=True):
    """A title or a name, with its type from the data dictionary."""

    value: str
    type: str
    language: str = ""
    subname: str = ""


class Uri(Stored, frozen=True):
    """An identifier's address, with the media type that it returns and whether it negotiates."""

    value: str
    return_type: str = ""
    negotiates: bool | None = None


class Identifier(Stored, frozen=True):
    """An identifier of a creation, party or place, or a position in a sequence."""

    type: str
    value: str = ""
    uris: tuple[Uri, ...] = ()
    user_type: str = ""
    namespace: str = ""
    governing_party: str = ""
    # Whether a creation's identifier used the deprecated <value>.
    deprecated: bool = False

    @property
    def text(self) -> str:
        """The value, or the first address if there is no value."""
        return self.value or (self.uris[0].value if self.uris else "")


class Agent(Stored, frozen=True):
    """A principal agent: a person or an organisation that is chiefly responsible for a creation."""

    name: Name | None = None
    identifier: Identifier | None = None
    role: str = ""


class Link(Stored, frozen=True):
    """A linked creation or party. `role` is the referent's; `linked_role` is the other's."""

    names: tuple[Name, ...] = ()
    identifiers: tuple[Identifier, ...] = ()
    role: str = ""
    linked_role: str = ""
    sequence: tuple[Identifier, ...] = ()
    linked_sequence: tuple[Identifier, ...] = ()


class Place(Stored, frozen=True):
    """A place that is associated with a creation, such as where it was published."""

    name: str
    identifiers: tuple[Identifier, ...]
    country: str = ""
    type: str = ""


class Creation(Stored, frozen=True, tag="Creation", tag_field="referent"):
    """The kernel of something that was made, such as an article, a dataset or a film."""

    names: tuple[Name, ...]
    structural_type: str
    modes: tuple[str, ...]
    characters: tuple[str, ...]
    types: tuple[str, ...]
    agents: tuple[Agent, ...]
    identifiers: tuple[Identifier, ...] = ()
    links: tuple[Link, ...] = ()
    language: str = ""
    content_language: str = ""
    content_language_type: str = ""
    date: str = ""
    date_type: str = ""
    places: tuple[Place, ...] = ()


class LifeDate(Stored, frozen=True):
    """When a party was born or formed, or died or was dissolved, and how exact that date is."""

    value: str
    proximity: str = ""


class Party(Stored, frozen=True, tag="Party", tag_field="referent"):
    """The kernel of a person or an organisation."""

    names: tuple[Name, ...]
    structural_type: str
    roles: tuple[str, ...]
    identifiers: tuple[Identifier, ...] = ()
    began: LifeDate | None = None
    ended: LifeDate | None = None
    territories: tuple[str, ...] = ()
    links: tuple[Link, ...] = ()


Kernel = Creation | Party
