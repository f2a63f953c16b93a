"""What the formats and the record's page say about a work, gathered once from its record."""

import re
from collections.abc import Iterable, Sequence

from msgspec import Struct

from metadata.formats import roles
from schemas.dictionary import Dictionary
from schemas.model import bibliographic as cited
from schemas.model.description import Description
from schemas.model.parts import Funding, Licence
from schemas.model.people import Contributor, Organization
from schemas.model.work import Date, Event, Subject, Text, Title, Work
from schemas.text.rich import NO_TEXT, RichText, from_plain, to_plain

SEASONS = {1: "Spring", 2: "Summer", 3: "Autumn", 4: "Winter"}

# The types whose own number is part of their citation.
_NUMBERED_TYPES = ("Report", "Standard", "Grant", "ClinicalTrialProtocol")
# A standard's own designators, best first. The other kinds name other standards.
OWN_DESIGNATORS = ("published", "alternative", "undated", "family", "set")
# The containers whose editors and authors a citation of one of their parts names.
_BOOK_TYPES = ("Book", "Ebook", "PrintedBook", "ConferenceProceedings", "Report")
_RANGE_OF_PAGES = re.compile(r"([A-Za-z]?)(\d{1,9}) ?(?:--?|[‐‑‒–—]) ?(\1\d{1,9})")
# A telling word, or a single word with a capital inside it, such as SSRN or PeerJ.
_SERVER_NAME = re.compile(
    r"(?i:xiv\b|pre-?print|e-?print|archive\b|repository|server|papers|framework)|^(?=\w+$)\w+[A-Z]"
)


class Facts(Struct, frozen=True):
    """A work with what it takes from its containers. What it does not have is empty."""

    work: Work
    # With its subtitle. A work that has no title has a stand-in.
    title: RichText
    title_language: str
    # The titles apart from that one and its abbreviations, such as that in the original language.
    other_titles: Sequence[Title]

    # Those by whom it is cited. If it has no author, they may be its director or its performers.
    authors: Sequence[Contributor]
    editors: Sequence[Contributor]
    translators: Sequence[Contributor]
    # The work's own contributors in any other role.
    other_contributors: Sequence[Contributor]
    # For a format that can state every role: the authors alone, and those in any other role.
    named_authors: Sequence[Contributor]
    credited: Sequence[Contributor]

    # The journal, book or series that it is in.
    container: Work | None
    container_title: RichText
    container_abbreviation: str
    # Those of a book or of proceedings. The authors are left out if they are the work's own.
    container_authors: Sequence[Contributor]
    container_editors: Sequence[Contributor]
    container_translators: Sequence[Contributor]
    # The series or set that it is in, directly or through its container.
    series: Work | None
    # This is empty if the series is itself the container.
    series_title: RichText
    series_editors: Sequence[Contributor]
    series_number: str

    issued: Date | None
    volume: str
    issue: str
    # The first page, and the last if it is another.
    pages: Sequence[str]
    article_number: str
    chapter: str
    edition: str
    # The number of a report, a standard or a grant.
    number: str
    # These include the containers' numbers.
    issns: Sequence[str]
    isbns: Sequence[str]

    publisher: Organization
    publisher_place: str
    # Where a preprint was posted.
    server: str
    degree: str
    event: Event | None

    language: str
    abstract: Text | None
    subjects: Sequence[Subject]
    licences: Sequence[Licence]
    funding: Sequence[Funding]

    @property
    def plain_title(self) -> str:
        return to_plain(self.title)

    @property
    def plain_abstract(self) -> str:
        return to_plain(self.abstract.text) if self.abstract else ""

    @property
    def descriptions(self) -> list[Text]:
        """Return the main abstract, and then every other passage about the work."""
        return sorted(self.work.descriptions, key=lambda text: text is not self.abstract)

    @property
    def date_parts(self) -> list[int]:
        """Return the year, the month and the day of the date to cite, as far as they are known."""
        return self.issued.parts if self.issued else []

    @property
    def iso_date(self) -> str:
        return self.issued.iso if self.issued else ""

    @property
    def licence_urls(self) -> list[str]:
        return unique(licence.url for licence in self.licences)


def facts_of(doi: str, description: Description, dictionary: Dictionary) -> Facts:
    """Return the facts of a record."""
    work, parts = description.work, description.parts
    place = cited.bibliographic(work)
    container = place.container
    book = container if container and _is_cited_with_people(work, container) else None
    book_authors = cited.authors_of(book) if book else []
    series = _series_of(place)
    editors, translators = cited.editors_of(work), cited.translators_of(work)
    named_authors = authors = roles.named_authors(place.authors)
    lacks_authors = bool(work.contributors) and not authors
    if lacks_authors and (not editors or roles.is_music_or_film(work, dictionary)):
        authors = roles.leading_creators(work, dictionary)
    publisher_name, publisher_place = cited.publisher_of(work)
    return Facts(
        work=work,
        title=cited.full_title(place.title) or from_plain(cited.stand_in_title(work, doi)),
        title_language=place.title.language,
        other_titles=[
            title
            for title in work.titles
            if title is not place.title and title.kind != "abbreviated" and title.text
        ],
        authors=authors,
        editors=editors,
        translators=translators,
        other_contributors=_contributors_apart_from(work, [*authors, *editors, *translators]),
        named_authors=named_authors,
        credited=_contributors_apart_from(work, [*named_authors, *editors, *translators]),
        container=container,
        container_title=title_of(container),
        container_abbreviation=abbreviation_of(container),
        container_authors=[] if _same_names(book_authors, place.authors) else book_authors,
        container_editors=cited.editors_of(book) if book else [],
        container_translators=cited.translators_of(book) if book else [],
        series=series,
        series_title=NO_TEXT if work.genre == "component" else title_of(place.series),
        series_editors=cited.editors_of(series) if series else [],
        series_number=_first(link.series_number for link in cited.chain_of(work)),
        issued=place.issued,
        volume=place.volume,
        issue=place.issue,
        pages=_pages_of(work),
        article_number=work.article_number,
        chapter=place.chapter,
        edition=place.edition,
        number=_number_of(work),
        issns=unique(place.issns),
        isbns=unique(place.isbns),
        publisher=_organization_called(publisher_name, work),
        publisher_place=publisher_place,
        server=_server_of(work),
        degree=_first(work.degrees),
        event=cited.event_of(work),
        language=cited.language_of(work),
        abstract=cited.main_abstract(work),
        subjects=_subjects_of(work),
        licences=parts.licences or (),
        funding=parts.funding or (),
    )


def title_of(work: Work | None) -> RichText:
    """Return a work's main title with its subtitle."""
    if work is None or work.main_title is None:
        return NO_TEXT
    return cited.full_title(work.main_title)


def abbreviation_of(work: Work | None) -> str:
    """Return the first title that the depositor gave as an abbreviation."""
    if work is None:
        return ""
    return _first(to_plain(title.text) for title in work.titles if title.kind == "abbreviated")


def unique(texts: Iterable[str]) -> list[str]:
    """Return the texts that are not empty, each once and in order."""
    return list(dict.fromkeys(filter(None, texts)))


def _pages_of(work: Work) -> list[str]:
    """Return the first and last page, also of a range such as `5-9` that came as the first page.

    A range rises, so `041101-1` is one page.
    """
    pages = cited.pages_of(work)
    if len(pages) == 1 and (found := _RANGE_OF_PAGES.fullmatch(pages[0])):
        letter, first, last = found.groups()
        if int(first) < int(last.removeprefix(letter)):
            return [letter + first, last]
    return pages


def _first(texts: Iterable[str]) -> str:
    return next(filter(None, texts), "")


def _is_cited_with_people(work: Work, container: Work) -> bool:
    return container.type in _BOOK_TYPES and work.genre != "component"


def _series_of(place: cited.Bibliographic) -> Work | None:
    """Return the series that the work is in, directly or through its book."""
    for whole in (place.container, place.series):
        if whole and whole.type.endswith("Series"):
            return whole
    return None


def _same_names(first: Sequence[Contributor], second: Sequence[Contributor]) -> bool:
    return [person.inverted_name for person in first] == [person.inverted_name for person in second]


def _contributors_apart_from(work: Work, named: list[Contributor]) -> list[Contributor]:
    identities = set(map(id, named))
    return [
        person for person in work.contributors if id(person) not in identities and person.sort_name
    ]


def _number_of(work: Work) -> str:
    for kind in OWN_DESIGNATORS:
        if number := _first(found.value for found in work.designators if found.kind == kind):
            return number
    if work.type not in _NUMBERED_TYPES:
        return ""
    return _first(found.value for found in work.identifiers if found.scheme == "local")


def _organization_called(name: str, work: Work) -> Organization:
    """Return the record's own entry for its publisher, which may have identifiers."""
    for link in (work, *work.containers):
        for body in (*link.publishers, link.standards_body, *link.institutions):
            if body and name and body.name == name:
                return body
    return Organization(name)


def _server_of(work: Work) -> str:
    """Return a preprint's server: its institution, or else a group with a name like a server's.

    Some servers give their name as the group, and others give a subject such as `Biology`.
    """
    if work.type != "Preprint":
        return ""
    if institution := _first(body.name for body in work.institutions):
        return institution
    return work.group_title if _SERVER_NAME.search(work.group_title) else ""


def _subjects_of(work: Work) -> Sequence[Subject]:
    """Return the subjects, with the section of a server under which the work was posted."""
    if work.group_title and work.group_title != _server_of(work):
        return (*work.subjects, Subject(work.group_title))
    return work.subjects
