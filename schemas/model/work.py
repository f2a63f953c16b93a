"""The work: what every reader fills and every output reads.

The field names are part of the stored format. A new field needs an empty default, so that records
which were stored without it still open, and a record's digest does not depend on it.
"""

import re

from schemas.model.kernel import Stored
from schemas.model.people import Contributor, Identifier, Organization
from schemas.text.rich import NO_TEXT, RichText

_DATE = re.compile(r"(\d{4})(?:-(\d\d)(?![\d:])(?:-(\d\d)(?![\d:]))?)?(?!\d)", re.ASCII)


class Title(Stored, frozen=True):
    text: RichText
    subtitle: RichText = NO_TEXT
    # Empty for a main title, of which the first is the one to cite. Otherwise `original`,
    # `translated`, `alternative`, `abbreviated`, `former`, `subtitle` or `other`.
    kind: str = ""
    language: str = ""


class Text(Stored, frozen=True):
    """An abstract, or another passage about the work."""

    text: RichText
    # Such as `abstract`, `description`, `methods`, `intent` or `version`.
    kind: str
    # The kind of an abstract that is not the main one, such as `graphical`.
    subtype: str = ""
    language: str = ""
    # The text as it was deposited, if that was escaped HTML from which `text` was made.
    stated_html: str = ""


class Date(Stored, frozen=True):
    # Such as `published`, `posted`, `accepted`, `approved`, `created` or `updated`.
    kind: str
    # In ISO 8601, as precise as it is known: 2026, 2026-05 or 2026-05-31. It may be a range.
    value: str
    # `print`, `online` or `other`.
    medium: str = ""
    # From 1 for spring to 4 for winter.
    season: int = 0
    quarter: int = 0
    note: str = ""

    @property
    def parts(self) -> list[int]:
        """Return the year, the month and the day, as far as they are known."""
        found = _DATE.match(self.value)
        return [int(part) for part in found.groups() if part] if found else []

    @property
    def iso(self) -> str:
        """Return the date without any time, zone or end of a range."""
        found = _DATE.match(self.value)
        return found[0] if found else ""

    @property
    def year(self) -> int | None:
        start = self.value[:4]
        return int(start) if start.isdecimal() and len(start) == 4 else None


class Subject(Stored, frozen=True):
    """A keyword, or a term of a classification."""

    text: str
    scheme: str = ""
    scheme_uri: str = ""
    uri: str = ""
    code: str = ""
    language: str = ""


class Format(Stored, frozen=True):
    text: str = ""
    media_type: str = ""


class Point(Stored, frozen=True):
    """A position in decimal degrees. They are kept as text, so that no digit changes."""

    latitude: str
    longitude: str


class Box(Stored, frozen=True):
    south_west: Point
    north_east: Point


class Polygon(Stored, frozen=True):
    points: tuple[Point, ...]
    inside: Point | None = None


class Place(Stored, frozen=True):
    """Where a work was made, or the area that it is about."""

    name: str = ""
    country: str = ""
    point: Point | None = None
    box: Box | None = None
    polygons: tuple[Polygon, ...] = ()
    # That of its name.
    language: str = ""


class Event(Stored, frozen=True):
    """The conference of some proceedings."""

    name: str
    theme: str = ""
    acronym: str = ""
    sponsors: tuple[str, ...] = ()
    number: str = ""
    location: str = ""
    # The dates in the depositor's words, and in ISO 8601.
    dates: str = ""
    start: str = ""
    end: str = ""


class Review(Stored, frozen=True):
    """What is known of a peer review."""

    stage: str = ""
    recommendation: str = ""
    revision_round: str = ""
    running_number: str = ""


class Removal(Stored, frozen=True):
    """The statement that posted content was `withdrawn` or `removed`."""

    kind: str
    date: str = ""
    reasons: tuple[Text, ...] = ()


class Designator(Stored, frozen=True):
    """A standard's number, such as `ISO 26324:2022`."""

    value: str
    # `published`, `alternative`, `family`, `set` or `undated` for its own, and `supersedes`,
    # `adopted-from` or `revision-of` for another standard's.
    kind: str
    other_scripts: tuple[str, ...] = ()
    variants: tuple[str, ...] = ()
    family: str = ""
    set: str = ""
    undated: str = ""
    # Why and when an alternative designator was approved.
    reason: str = ""
    approved_year: str = ""
    approved_month: str = ""


class SharingPolicy(Stored, frozen=True):
    """The terms on which a work may be shared in scholarly networks, from some date on."""

    urls: tuple[str, ...] = ()
    start: str = ""


class Award(Stored, frozen=True):
    """What one funder gives to a project."""

    funder: Organization
    type: str = ""
    scheme: str = ""
    amount: str = ""
    currency: str = ""
    percentage: str = ""
    # Why there is no amount, such as `undisclosed`.
    no_amount: str = ""


class Project(Stored, frozen=True):
    """One of the projects that a grant pays for."""

    titles: tuple[Title, ...] = ()
    investigators: tuple[Contributor, ...] = ()
    descriptions: tuple[Text, ...] = ()
    amount: str = ""
    currency: str = ""
    awards: tuple[Award, ...] = ()
    # Of the kinds `start`, `end`, `planned-start` and `planned-end`.
    dates: tuple[Date, ...] = ()


class Copyright(Stored, frozen=True):
    """Who holds the copyright in a work, and from which years."""

    years: tuple[str, ...] = ()
    owners: tuple[Contributor, ...] = ()


class OnixCodes(Stored, frozen=True):
    """What only ONIX says of a work, in its own codes, so that it can be given back."""

    product_form: str = ""
    text_item_type: str = ""
    publishing_status: str = ""
    mode: str = ""
    # The work's place among those of its issue or book.
    sequence_number: str = ""
    # The role and the tag of each language but the work's main one.
    other_languages: tuple[tuple[str, str], ...] = ()


class Work(Stored, frozen=True):
    """An article, a book, a dataset or any other referent, as its depositor described it.

    A fact stands on the work that it was stated for: an article's volume is on its issue, and its
    ISSN on its journal. `schemas.model.bibliographic` gathers them as a citation needs them.
    """

    # A creation type from the data dictionary, or `Party`.
    type: str
    # The format that it came in, such as `crossref` or `kernel`. A container has none.
    source: str = ""
    # Crossref's name for its type, such as `journal-article`.
    genre: str = ""
    # A narrower type in the depositor's format, such as `edited_book` or `referee-report`.
    subtype: str = ""
    # These two are set on containers only. A record's own are in its handle.
    doi: str = ""
    url: str = ""
    # What the depositor says is at its URL: a media type, and `vor` or `am` for the version.
    url_media_type: str = ""
    url_version: str = ""

    titles: tuple[Title, ...] = ()
    # In the order in which they were deposited.
    contributors: tuple[Contributor, ...] = ()
    descriptions: tuple[Text, ...] = ()
    dates: tuple[Date, ...] = ()
    language: str = ""
    identifiers: tuple[Identifier, ...] = ()
    subjects: tuple[Subject, ...] = ()

    publishers: tuple[Organization, ...] = ()
    # The university of a thesis, the body behind a report, or the server of a preprint.
    institutions: tuple[Organization, ...] = ()
    standards_body: Organization | None = None
    # Who registered it. It stands in for a publisher, and Crossref's is kept only where it must.
    registrant: str = ""

    # What it is part of, nearest first: an issue and then its journal, or a book and its series.
    containers: tuple["Work", ...] = ()
    # What a component is to its parent, such as `isPartOf`.
    parent_relation: str = ""
    # Crossref can state a series, a set or a journal volume only within one of its books or issues.
    deposited_with: "Work | None" = None

    volume: str = ""
    issue: str = ""
    special_numbering: str = ""
    first_page: str = ""
    last_page: str = ""
    other_pages: str = ""
    article_number: str = ""
    chapter: str = ""
    # How deep a chapter or a section lies in its book, from 1.
    level: str = ""
    edition: str = ""
    series_number: str = ""
    part_number: str = ""
    version: str = ""

    # How much of it is online: `full_text`, `abstract_only` or `bibliographic_record`.
    coverage: str = ""
    sizes: tuple[str, ...] = ()
    formats: tuple[Format, ...] = ()
    places: tuple[Place, ...] = ()
    # The archives that preserve it, such as CLOCKSS.
    archives: tuple[str, ...] = ()
    sharing_policies: tuple[SharingPolicy, ...] = ()
    # The agency with which a component's DOI is registered, if the depositor names one.
    agency: str = ""

    # What only some types have.
    no_isbn_reason: str = ""
    degrees: tuple[str, ...] = ()
    contract_number: str = ""
    # The server's section or subject under which content was posted.
    group_title: str = ""
    removals: tuple[Removal, ...] = ()
    event: Event | None = None
    review: Review | None = None
    designators: tuple[Designator, ...] = ()
    # Whether a standard is `released` or `withdrawn`.
    publication_status: str = ""
    projects: tuple[Project, ...] = ()

    # `Digital` or `Physical` if the DOI names one form of a work, such as its PDF or its hardback.
    structural_type: str = ""
    # The country of publication, as two letters.
    country: str = ""
    copyrights: tuple[Copyright, ...] = ()
    onix: OnixCodes | None = None
    # DataCite's `resourceTypeGeneral` and `resourceType`, and the `numberType` of a related item.
    general_type: str = ""
    type_in_words: str = ""
    number_type: str = ""

    @property
    def main_title(self) -> Title | None:
        """Return the title to cite: the first main one, or else the first of any kind."""
        for title in self.titles:
            if not title.kind:
                return title
        return self.titles[0] if self.titles else None
