"""The people and organisations of a work. The field names are part of the stored format."""

from schemas.model.kernel import Stored


class Identifier(Stored, frozen=True):
    """An identifier of a work, a person or an organisation."""

    # Such as ISSN, ISBN, ORCID or ROR. It is `local` for a number in the depositor's own scheme.
    scheme: str
    value: str
    # What the depositor calls a local number, such as `report-number`.
    label: str = ""
    # For an ISSN or an ISBN: `print` or `electronic`.
    medium: str = ""
    scheme_uri: str = ""
    # For an ORCID iD: whether its owner signed in to confirm it.
    authenticated: bool = False


class Organization(Stored, frozen=True):
    """A publisher, an affiliation, a funder or another institution."""

    name: str = ""
    identifiers: tuple[Identifier, ...] = ()
    acronyms: tuple[str, ...] = ()
    departments: tuple[str, ...] = ()
    places: tuple[str, ...] = ()
    country: str = ""
    language: str = ""
    # The scheme of an identifier that the depositor announced and did not give.
    scheme: str = ""
    scheme_uri: str = ""


class OtherName(Stored, frozen=True):
    """Another form of a person's name, such as that in their own script."""

    family: str = ""
    given: str = ""
    prefix: str = ""
    suffix: str = ""
    # The whole name, where it was not given in parts.
    name: str = ""
    language: str = ""
    # The order of its parts: `western`, `eastern`, `islensk` or `given-only`.
    style: str = ""


class StatedName(Stored, frozen=True):
    """A name as DataCite's form gave it: whole, in parts or both, with or without its type."""

    name: str = ""
    given: str = ""
    family: str = ""
    # `Personal` or `Organizational`.
    type: str = ""


class Contributor(Stored, frozen=True):
    """A person or an organisation that had a part in a work."""

    family: str = ""
    given: str = ""
    suffix: str = ""
    # The whole name of an organisation, or of a person whose name was not given in parts.
    name: str = ""
    organization: bool = False
    anonymous: bool = False
    # In lower case, such as `author`, `editor`, `translator` or `data-curation`.
    roles: tuple[str, ...] = ()
    # Whether the depositor marked this contributor as the first, wherever it is in the list.
    first: bool = False
    identifiers: tuple[Identifier, ...] = ()
    affiliations: tuple[Organization, ...] = ()
    other_names: tuple[OtherName, ...] = ()
    language: str = ""
    style: str = ""
    biography: str = ""
    # When an investigator joined and left a project.
    start: str = ""
    end: str = ""
    # Only where the fields above, which are for citing, do not say how the name was deposited.
    stated_name: StatedName | None = None

    @property
    def sort_name(self) -> str:
        """Return the name that it is filed under: the family name, or else the whole name."""
        if self.anonymous:
            return "Anonymous"
        return self.family or self.name

    @property
    def inverted_name(self) -> str:
        """Return the name as `Family, Given, Suffix`."""
        return ", ".join(filter(None, (self.sort_name, self.given, self.suffix)))

    @property
    def natural_name(self) -> str:
        """Return the name as `Given Family Suffix`."""
        if not self.family:
            return self.sort_name
        return " ".join(filter(None, (self.given, self.family, self.suffix)))

    @property
    def orcid(self) -> str:
        """Return the ORCID iD as it was deposited, or an empty string."""
        for identifier in self.identifiers:
            if identifier.scheme == "ORCID":
                return identifier.value
        return ""
