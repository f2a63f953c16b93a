"""What a work's description holds beyond the kernel. The field names are stored."""

from schemas.model.kernel import Stored


class Institution(Stored, frozen=True):
    name: str = ""
    identifiers: tuple[str, ...] = ()
    department: str = ""
    place: str = ""


class Contributor(Stored, frozen=True):
    """A person, or with `organization` a body whose whole name is in `family`."""

    family: str
    given: str = ""
    suffix: str = ""
    roles: tuple[str, ...] = ("author",)
    organization: bool = False
    orcid: str = ""
    affiliations: tuple[Institution, ...] = ()


class Details(Stored, frozen=True):
    """Replaced whole by each deposit. `title`, `subtitle` and `abstracts` are inline XML."""

    genre: str = ""
    title: str = ""
    subtitle: str = ""
    contributors: tuple[Contributor, ...] = ()
    abstracts: tuple[str, ...] = ()
    # Pairs such as ("print", "2013-04") and ("accepted", "2012-12-01").
    dates: tuple[tuple[str, str], ...] = ()
    publisher_place: str = ""
    institutions: tuple[Institution, ...] = ()
    # Further facts by name, such as ("degree", "PhD") or ("conference_name", …).
    notes: tuple[tuple[str, str], ...] = ()


class Reference(Stored, frozen=True):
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


class Relation(Stored, frozen=True):
    relator: str
    target: str
    scheme: str = "doi"
    description: str = ""


class Funding(Stored, frozen=True):
    funder: str = ""
    identifiers: tuple[str, ...] = ()
    awards: tuple[str, ...] = ()
    grant_dois: tuple[str, ...] = ()


class Licence(Stored, frozen=True):
    """A licence, or with no `url` the statement that the work is free to read."""

    url: str = ""
    applies_to: str = ""
    start: str = ""
    end: str = ""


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


class Collection(Stored, frozen=True):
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
    policy: str = ""
    domains: tuple[str, ...] = ()
    exclusive: bool = False
    updates: tuple[Update, ...] = ()
    assertions: tuple[dict[str, str], ...] = ()


class Trial(Stored, frozen=True):
    number: str
    registry: str = ""
    stage: str = ""


class Parts(Stored, frozen=True):
    """Each is kept when a deposit omits it (None), and cleared when it is sent empty."""

    references: tuple[Reference, ...] | None = None
    relations: tuple[Relation, ...] | None = None
    funding: tuple[Funding, ...] | None = None
    licences: tuple[Licence, ...] | None = None
    collections: tuple[Collection, ...] | None = None
    crossmark: Crossmark | None = None
    trials: tuple[Trial, ...] | None = None
