"""The kinds of work that have a form of their own, and what each form shows and requires."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field

from metadata.editing.form import facts, lists, people
from metadata.editing.form.elements import Element, Registration, Rows
from metadata.editing.form.entries import Errors
from schemas.model.bibliographic import bibliographic, event_of, publisher_of
from schemas.model.work import Work

# In the order in which changes are made. The lists that share their items with a single field come
# before it, while those items are still the stored ones. If none is stored they come after it, so
# that the field does not take a new row for its own.
_ELEMENTS: tuple[Element, ...] = (
    *(lists.TITLES, lists.DATES, lists.IDENTIFIERS, people.PEOPLE),
    *facts.FIELDS,
    *(lists.FIRST_TITLES, lists.FIRST_DATES),
    *(people.CONTAINER_PEOPLE, people.INSTITUTIONS, lists.ABSTRACTS, lists.LICENCES),
    *(lists.FUNDERS, lists.RELATIONS, lists.PLACES, lists.FORMATS, lists.UPDATES),
)
_ALWAYS = "doi url title date language publisher titles"
_USUAL = f"""{_ALWAYS} subtitle people abstracts keywords licences funders relations references dates
    identifiers"""
_JOURNAL = "container online_issn print_issn volume issue"
_BOOK = "online_isbn print_isbn place"
_EVENT = "event_name event_acronym event_location event_start event_end"
_PERSON_OR_BODY = "Party"


@dataclass(frozen=True)
class Kind:
    """One form. It shows its own fields, and any other that has a value."""

    name: str
    label: str
    summary: str
    # A new work gets the first of these types.
    types: tuple[str, ...]
    # The names of its fields and lists, with spaces between them.
    fields: str
    # The heading over where the work appears.
    heading: str = "Publication"
    labels: Mapping[str, str] = field(default_factory=dict)
    # What it must be part of, in a word.
    whole: str = ""
    # The kinds that can be added to it.
    parts: tuple[str, ...] = ()

    @property
    def noun(self) -> str:
        """Its label with an article: `an issue`."""
        label = self.label.lower().removeprefix("other ")
        return f"an {label}" if label[0] in "aeiou" else f"a {label}"

    def shows(self, element: Element) -> bool:
        """Return whether its form shows a field or a list even when that is empty."""
        return element.name in self.fields.split()

    def requires(self, name: str) -> bool:
        """Return whether a work of this kind cannot be registered without the field of this name."""
        required = {"url": True, "title": self.name != "issue", "container": bool(self.whole)}
        return required.get(name, False)

    def elements(self, *, with_name: bool) -> list[Element]:
        """Return all that its form can change. Only a work that is not registered has a `doi`."""
        elements = [facts.DOI, *_ELEMENTS] if with_name else list(_ELEMENTS)
        if _PERSON_OR_BODY in self.types:
            elements = [element for element in elements if self.shows(element)]
        return [self._relabelled(element) for element in elements]

    def _relabelled(self, element: Element) -> Element:
        label = self.labels.get(element.name)
        if label is None:
            return element
        if isinstance(element, Rows):
            first, *others = element.elements
            renamed = (dataclasses.replace(first, label=label), *others)
            return dataclasses.replace(element, noun=label, elements=renamed)
        return dataclasses.replace(element, label=label)


_OFFERED = (
    Kind(
        "issue",
        "Issue",
        "Enter the journal once, and then add the issue's articles.",
        ("JournalIssue",),
        f"{_ALWAYS} {_JOURNAL} abbreviation",
        "Journal and issue",
        {"container": "Journal", "title": "Title of the issue, if it has one"},
        whole="journal",
        parts=("article",),
    ),
    Kind(
        "article",
        "Article",
        "In a journal, with or without a volume and an issue.",
        ("JournalArticle",),
        f"{_USUAL} {_JOURNAL} pages article_number",
        "Journal and issue",
        {"container": "Journal"},
        whole="journal",
    ),
    Kind(
        "book",
        "Book",
        "A monograph or an edited volume. Add its chapters afterwards.",
        ("Book", "Ebook", "PrintedBook"),
        f"{_USUAL} {_BOOK} edition container series_number",
        labels={"container": "Series, if it is in one"},
        parts=("chapter",),
    ),
    Kind(
        "chapter",
        "Chapter",
        "One part of a book.",
        ("BookChapter", "Chapter"),
        f"{_USUAL} {_BOOK} container editors chapter pages",
        "Book",
        {"container": "Title of the book"},
        whole="book",
    ),
    Kind(
        "proceedings",
        "Proceedings volume",
        "Enter the conference once, and then add its papers.",
        ("ConferenceProceedings",),
        f"{_USUAL} {_BOOK} {_EVENT}",
        "Conference and publisher",
        parts=("paper",),
    ),
    Kind(
        "paper",
        "Conference paper",
        "One paper in a conference's proceedings.",
        ("ConferencePaper",),
        f"{_USUAL} {_BOOK} {_EVENT} container editors pages",
        "Conference and proceedings",
        {"container": "Title of the proceedings"},
        whole="proceedings",
    ),
    Kind(
        "dataset",
        "Dataset",
        "Research data, with its version and its licence.",
        ("Dataset",),
        f"{_USUAL} version sizes formats places",
        labels={"publisher": "Publisher or repository"},
    ),
    Kind(
        "software",
        "Software",
        "A program or a library, or one release of it.",
        ("Software",),
        f"{_USUAL} version",
        labels={"publisher": "Publisher or repository", "date": "Date of release"},
    ),
    Kind(
        "preprint",
        "Preprint",
        "A paper that is posted before peer review.",
        ("Preprint",),
        f"{_USUAL} version institutions",
        labels={"institutions": "Preprint server", "date": "Date of posting"},
    ),
    Kind(
        "thesis",
        "Thesis",
        "A dissertation, with its university and its degree.",
        ("Thesis",),
        f"{_USUAL} degrees institutions",
        "University",
        {"institutions": "University", "date": "Date of approval"},
    ),
    Kind(
        "report",
        "Report",
        "A technical report, a working paper or a policy brief.",
        ("Report",),
        f"{_USUAL} institutions number place container",
        labels={"container": "Series, if it is in one"},
    ),
    Kind(
        "other",
        "Other work",
        "A poster, an image, a film, a standard or anything else.",
        ("OtherResource",),
        f"{_USUAL} type version",
    ),
)
_FURTHER = (
    Kind(
        "journal",
        "Journal",
        "",
        ("Journal",),
        f"{_ALWAYS} online_issn print_issn",
        parts=("issue", "article"),
    ),
    Kind("notice", "Notice", "", (), f"{_ALWAYS} updates people abstracts pages"),
    Kind("name", "Name", "", (_PERSON_OR_BODY,), "url title", labels={"title": "Name"}),
)
OFFERED = {kind.name: kind for kind in _OFFERED}
KINDS = OFFERED | {kind.name: kind for kind in _FURTHER}
_BY_TYPE = {name: kind for kind in KINDS.values() for name in kind.types}


def kind_of(work: Work) -> Kind:
    """Return the kind whose form suits a work."""
    return _BY_TYPE.get(work.type, KINDS["other"])


def gaps_in(record: Registration) -> Errors:
    """Return what a DOI's record must have and this one lacks, by the name of the field."""
    work, kind = record.work, kind_of(record.work)
    cited, event = bibliographic(work), event_of(work)
    is_placed = cited.volume or cited.issue or work.first_page or work.article_number
    gaps = {}
    if not record.url:
        gaps["url"] = "Give the address of the page that readers are sent to."
    if not work.type:
        gaps["type"] = "Choose a type."
    if kind.name == "issue":
        if not (cited.volume or cited.issue or cited.title.text):
            gaps["issue"] = "Give the issue a volume, a number or a title."
    elif not cited.title.text:
        gaps["title"] = "Give the title."
    if kind.name != "name" and not (work.contributors or publisher_of(work)[0]):
        gaps["publisher"] = "Name an author or the publisher."
    if cited.container is None and kind.whole:
        gaps["container"] = f"Name the {kind.whole} that it is in."
    elif cited.container is None and is_placed and not kind.parts:
        gaps["container"] = "Name the journal or book that the volume or pages are in."
    if event and not event.name:
        gaps["event_name"] = "Name the conference."
    return gaps
