"""The details that format 1 stored beside a kernel, and that the API's `metadata` field gives.

Nothing new is stored in this form. `schemas.model.conversions` reads a work from it, and derives it
from a work.
"""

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
