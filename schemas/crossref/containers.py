"""Reads a work with what it stands in: its issue and journal, its book and series, its parent."""

from itertools import islice

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from schemas.crossref import people, works
from schemas.crossref.children import Children, name_of
from schemas.crossref.genres import OWNERS
from schemas.crossref.identifiers import IDENTIFYING_ELEMENTS, identifiers_of
from schemas.faults import Fault
from schemas.model.bibliographic import publisher_of
from schemas.model.work import Title, Work
from schemas.text.rich import from_plain, to_plain
from schemas.validation.record_checks import RecordChecks
from schemas.xml.elements import Element, collapse

# These open their parent, and describe the whole that the elements after them belong to.
_HEADERS = frozenset(name for name in OWNERS if name.endswith("_metadata")) | {"journal_issue"}
# These are containers that stand inside the element of their part.
_NESTED = ("series_metadata", "set_metadata", "publication")
_WITHOUT_HEADERS = frozenset({"doi_batch", "body", "component_list"})
_STATED_WITHIN_A_PART = frozenset({"series_metadata", "set_metadata", "journal_volume"})
CACHED_ELEMENTS = 128

# Every part holds a copy of its containers, so a copy must be bounded. One that is larger than this
# loses its abstracts, then all but its first contributors, and then all but what a citation needs.
MAX_CONTAINER_BYTES = 32_768
_KEPT_CONTRIBUTORS = 50
_KEPT_IDENTIFIERS = 10
_KEPT_CHARACTERS = 1_000
_KEPT_WARNINGS = 10


class ReadElement(Struct):
    """One element as it was read, without its containers."""

    element: Element
    children: Children
    work: Work
    # Wrong check digits. Those in its ISSNs and ISBNs concern the works in it too.
    number_warnings: list[Fault]
    other_warnings: list[Fault]
    _as_container: Work | None = None

    @property
    def doi(self) -> str:
        return self.children.within("doi_data").text("doi") or self.children.text("doi")

    def as_container(self) -> Work:
        """Return the work as its parts hold it: with its DOI and URL, and of a bounded size."""
        if self._as_container is None:
            url = self.children.within("doi_data").text("resource")
            self._as_container = _bounded(replace(self.work, doi=self.doi, url=url))
        return self._as_container


class WorkReader:
    """Reads the works of one file. It reads a journal once, however many articles are in it."""

    def __init__(self, checks: RecordChecks) -> None:
        self._checks = checks
        self._read: dict[Element, ReadElement] = {}

    def work(self, own: ReadElement, registrant: str) -> Work:
        """Return an element's work with its containers, and add their warnings to the checks."""
        containers = self.containers_of(own)
        self._checks.warnings += own.number_warnings
        for container in containers:
            self._checks.warnings += container.number_warnings[:_KEPT_WARNINGS]
        self._checks.warnings += own.other_warnings
        if own.work.genre == "component":
            chain = self._parents_of(own, containers)
        else:
            chain = tuple([container.as_container() for container in containers])
        work = replace(own.work, source="crossref", containers=chain)
        outer = own.element.getparent()
        is_within_a_part = name_of(own.element.tag) in _STATED_WITHIN_A_PART
        if is_within_a_part and outer is not None and name_of(outer.tag) in OWNERS:
            work = replace(work, deposited_with=_bare(self.read(outer).work))
        return work if publisher_of(work)[0] else replace(work, registrant=registrant)

    def read(self, element: Element) -> ReadElement:
        """Return what an element says of itself."""
        found = self._read.pop(element, None) or self._read_anew(element)
        self._read[element] = found
        if len(self._read) > CACHED_ELEMENTS:
            del self._read[next(iter(self._read))]
        return found

    def containers_of(self, own: ReadElement) -> list[ReadElement]:
        """Return an element's containers, nearest first. A component has only its parent."""
        kind = name_of(own.element.tag)
        if kind in _NESTED:
            return []
        found = self._nested_in(own)
        for ancestor in own.element.iterancestors():
            ancestor_kind = name_of(ancestor.tag)
            if kind == "component" and ancestor_kind in OWNERS:
                return [self.read(ancestor)]
            if ancestor_kind not in _WITHOUT_HEADERS:
                for header in reversed(self._headers_of(ancestor, own.element)):
                    found += [header, *self._nested_in(header)]
        return found[:1] if kind == "component" else found

    def _read_anew(self, element: Element) -> ReadElement:
        checks, children = self._checks, Children(element)
        fields = works.own_fields(element, children)
        earlier, checks.warnings = checks.warnings, []
        if not IDENTIFYING_ELEMENTS.isdisjoint(children):
            fields["identifiers"], fields["article_number"] = identifiers_of(children, checks)
        number_warnings, checks.warnings = checks.warnings, []
        # The editors and chairs of some proceedings stand beside them, with the conference.
        listing = works.conference_of(element) if fields["genre"] == "proceedings" else children
        if "contributors" in listing or "person_name" in listing:
            fields["contributors"] = people.contributors_of(listing, checks)
        other_warnings, checks.warnings = checks.warnings, earlier
        return ReadElement(element, children, Work(**fields), number_warnings, other_warnings)

    def _nested_in(self, part: ReadElement) -> list[ReadElement]:
        children = part.children
        nested = [self.read(children[name][0]) for name in _NESTED if name in children]
        volume = children.first("journal_volume")
        # A volume that has only a number is no container of its own: the issue has that number.
        if volume is not None and volume.find("{*}volume") is not None and len(volume) > 1:
            nested.append(self.read(volume))
        return nested

    def _headers_of(self, holder: Element, element: Element) -> list[ReadElement]:
        headers = []
        for child in islice(holder, 3):
            if child is element:
                break
            if name_of(child.tag) in _HEADERS and child is not element.getparent():
                headers.append(self.read(child))
        return headers

    def _parents_of(self, component: ReadElement, parents: list[ReadElement]) -> tuple[Work, ...]:
        """Return a component's parent: in brief if it has a DOI, and so a record of its own."""
        for holder in component.element.iterancestors("{*}sa_component"):
            doi = collapse(holder.get("parent_doi"))
            return (Work("WebResource", doi=doi),) if doi and doi != component.doi else ()
        if not parents:
            return ()
        parent = parents[0].as_container()
        if not parent.doi:
            return (parent, *(one.as_container() for one in self.containers_of(parents[0])))
        in_brief = Work(
            parent.type,
            genre=parent.genre,
            doi=parent.doi,
            titles=parent.titles[:1],
            dates=parent.dates,
            language=parent.language,
            publishers=parent.publishers[:1],
            standards_body=parent.standards_body,
        )
        return (in_brief,)


def _bounded(container: Work) -> Work:
    if _fits(container):
        return container
    container = replace(container, descriptions=())
    if _fits(container):
        return container
    first = container.contributors[:_KEPT_CONTRIBUTORS]
    container = replace(container, contributors=tuple(replace(c, affiliations=()) for c in first))
    if _fits(container):
        return container
    return replace(_bare(container), doi=container.doi[:2_500], url=container.url[:4_096])


def _fits(container: Work) -> bool:
    return len(msgspec.json.encode(container)) <= MAX_CONTAINER_BYTES


def _bare(work: Work) -> Work:
    """Return only what a citation says of a container, or Crossref's schema requires of it."""
    bare = Work(
        work.type,
        genre=work.genre,
        subtype=work.subtype,
        titles=work.titles[:1],
        language=work.language,
        dates=work.dates[:_KEPT_IDENTIFIERS],
        identifiers=work.identifiers[:_KEPT_IDENTIFIERS],
        publishers=work.publishers[:1],
        volume=work.volume,
        issue=work.issue,
        no_isbn_reason=work.no_isbn_reason,
        event=work.event,
    )
    if _fits(bare):
        return bare
    titles = [Title(from_plain(to_plain(one.text)[:_KEPT_CHARACTERS])) for one in bare.titles]
    return Work(work.type, genre=work.genre, titles=tuple(titles))
