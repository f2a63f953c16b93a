"""Builds Crossref's elements, within the limits that its schema sets on their values."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import pycountry
from lxml import etree

from schemas.model.parts import Parts
from schemas.model.work import Work
from schemas.text import rich
from schemas.text.characters import fit_for_xml
from schemas.text.rich import RichText
from schemas.xml.elements import Element, namespace_of

DOI = re.compile(r"10\.[0-9]{4,9}/.{1,200}")

# The fewest and the most characters that each element may have. A longer text is cut.
_LENGTHS = {
    **dict.fromkeys(("edition_number", "special_numbering", "conference_number"), (1, 15)),
    **dict.fromkeys(("series_number", "part_number"), (1, 15)),
    **dict.fromkeys(("volume", "issue", "first_page", "last_page"), (1, 32)),
    **dict.fromkeys(("full_title", "publisher_name", "identifier", "registrant"), (1, 255)),
    **dict.fromkeys(("publisher_place", "institution_place", "institution_department"), (2, 255)),
    **dict.fromkeys(("degree", "contract_number", "conference_location"), (2, 255)),
    **dict.fromkeys(("organization", "proceedings_title"), (1, 511)),
    **dict.fromkeys(("institution_name", "group_title"), (1, 1024)),
    **dict.fromkeys(("given_name", "surname"), (1, 200)),
    **dict.fromkeys(("version", "other_pages"), (1, 100)),
    "abbrev_title": (1, 150),
    "component_number": (1, 50),
    "conference_name": (3, 512),
    "depositor_name": (1, 130),
    "doi_batch_id": (4, 100),
    "suffix": (1, 10),
}


class InexpressibleError(Exception):
    """Crossref's schema has no way to state this record. The message says why."""


@dataclass(frozen=True)
class Registered:
    """A record as it is registered. A container that has no DOI is one with an empty name."""

    doi: str
    url: str
    work: Work
    parts: Parts = field(default_factory=Parts)
    # None leaves it to the file's head.
    timestamp: int | None = None


# Returns the record that is registered under a DOI, if there is one.
FindRecord = Callable[[str], Registered | None]


@dataclass
class Context:
    """What the elements of one file share."""

    version: str
    find: FindRecord
    # Whether a container that has a record of its own is written from that, and not from its copy.
    prefers_own_records: bool = False
    # A record that broke Crossref's schema when it was deposited comes back as it came. One that
    # came in another format must be valid, or cannot be written at all.
    must_be_valid: bool = False
    # Set when something had to be left out that the newest version of the schema can state.
    needs_newer_version: bool = False

    def allows_newest(self) -> bool:
        """Return whether what only schema 5.5.0 has may be written, and note that it was wanted."""
        if self.version != "5.5.0":
            self.needs_newer_version = True
        return self.version == "5.5.0"


def add(parent: Element, tag: str, text: object = None, /, **attributes: str) -> Element:
    """Add a child, in its parent's namespace unless the tag has one. Empty attributes are omitted."""
    name = tag if tag.startswith("{") else f"{{{namespace_of(parent)}}}{tag}"
    stated = {key: fit_for_xml(value) for key, value in attributes.items() if value}
    child = etree.SubElement(parent, name, stated)
    if text is not None:
        fewest, most = _LENGTHS.get(tag, (0, None))
        child.text = fit_for_xml(str(text))[:most].ljust(fewest)
    return child


def add_if(parent: Element, tag: str, text: str, /, **attributes: str) -> None:
    """Add a child, unless its text is empty."""
    if text:
        add(parent, tag, text, **attributes)


def add_marked_up(parent: Element, tag: str, text: RichText, /, **attributes: str) -> None:
    rich.append_face_markup(add(parent, tag, **attributes), text)


def language_code(tag: str) -> str:
    """Return the ISO 639 code of a language tag, or an empty string if Crossref has none for it."""
    code = tag.partition("-")[0].lower()
    if len(code) == 2:
        return code if code != "sh" and pycountry.languages.get(alpha_2=code) else ""
    known = pycountry.languages.get(alpha_3=code) or pycountry.languages.get(bibliographic=code)
    return str(known.alpha_3) if code and known else ""
