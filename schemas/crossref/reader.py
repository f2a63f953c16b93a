"""The reader for Crossref's <doi_batch>: one record for each DOI in it."""

from collections.abc import Iterator

from lxml import etree
from msgspec.structs import replace

from schemas.crossref import grants, structure, versions
from schemas.crossref.children import Children, name_of
from schemas.crossref.containers import CACHED_ELEMENTS, WorkReader
from schemas.crossref.genres import OWNERS
from schemas.crossref.parts import read_parts
from schemas.faults import FaultList
from schemas.groups import in_groups
from schemas.model.description import Description
from schemas.model.parts import Parts
from schemas.model.records import Amendment, Entry, Reading, Record
from schemas.model.work import Work
from schemas.options import Options
from schemas.validation.record_checks import RecordChecks
from schemas.xml.document import Document, Outline
from schemas.xml.elements import Element, line_of, source_of
from schemas.xml.validation import Validator

_OUTLINE = Outline(
    containers=frozenset(structure.CONTENTS),
    repeating=structure.CONTENTS["body"]
    | structure.AMENDMENTS.keys()
    | {"journal_article", "content_item", "conference_paper", "dataset", "component"},
)
# A group's works are all read before any record is made. They must stay cached beside their containers.
_READ_AHEAD = CACHED_ELEMENTS // 4


def read(document: Document, options: Options, faults: FaultList) -> Reading:
    """Open a Crossref file. Its entries are records, or amendments if it is a resource file."""
    namespace = document.root_tag[1:].partition("}")[0]
    schema = options.official_schema(namespace)
    reader = _Reader(document, namespace, schema, options, faults)
    entries = reader.amendments() if namespace.startswith(versions.RESOURCES) else reader.records()
    validation = "built-in-checks" if schema is None else "crossref-xsd"
    return Reading(versions.format_name(namespace), validation, entries)


class _Reader:
    """Reads one file a part at a time, so that memory does not grow with the file.

    After the first fault it goes on checking, to report the others, but yields no more entries.
    """

    def __init__(
        self,
        document: Document,
        namespace: str,
        schema: etree.XMLSchema | None,
        options: Options,
        faults: FaultList,
    ) -> None:
        self._document = document
        self._namespace = namespace
        self._faults = faults
        self._validator = schema and Validator(schema, document, faults, _doi_near)
        self._checks = RecordChecks(document, options)
        self._works = WorkReader(self._checks)
        self._timestamp = 0
        self._registrant = "Unknown"

    def records(self) -> Iterator[Entry]:
        """Yield a record for each <doi_data> and each <pending_publication>."""
        for window in self._document.windows(_OUTLINE, self._check):
            for group in in_groups(self._holders_in(window), _READ_AHEAD):
                for owner, _ in group:
                    if name_of(owner.tag) != "grant":
                        self._works.read(owner)
                found = [(self._record(owner, Children(holder)), owner) for owner, holder in group]
                yield from [self._checks.with_source(entry, owner) for entry, owner in found]

    def _holders_in(self, parts: list[Element]) -> Iterator[tuple[Element, Element]]:
        """Yield the element of each work that has a DOI, with the element that holds that DOI."""
        doi_data = f"{{{self._namespace}}}doi_data"
        pending = f"{{{self._namespace}}}pending_publication"
        for part in parts:
            if self._faults:
                return
            if name_of(part.tag) == "head":
                self._read_head(Children(part))
            for holder in part.iter(doi_data, pending):
                owner = holder.getparent() if holder.tag == doi_data else holder
                # Anything else is in an element that its parent's check will report.
                if owner is not None and name_of(owner.tag) in OWNERS:
                    yield owner, holder

    def amendments(self) -> Iterator[Entry]:
        """Yield an amendment for each entry of a resource file."""
        for part in self._document.parts(_OUTLINE, self._check):
            if not self._faults and name_of(part.tag) in structure.AMENDMENTS:
                yield self._amendment(part)

    def _amendment(self, element: Element) -> Entry:
        checks = self._checks
        children = Children(element)
        doi = checks.doi(children["doi"][0])
        amendment = Amendment(
            doi,
            read_parts(children, children.all("collection"), checks),
            source=source_of(element),
            line=line_of(element),
            path=self._document.path_of(element),
        )
        checks.count_size(amendment)
        return checks.reject(doi) if checks.faults else amendment

    def _check(self, element: Element) -> None:
        """Hold a part to Crossref's XSD if it is installed, and otherwise to our own checks."""
        if self._validator:
            for name in element.iter(f"{{{self._namespace}}}doi"):
                # Crossref's pattern would refuse the white space that editors put round a name.
                if (text := name.text) and text != text.strip():
                    name.text = text.strip()
            self._validator.check(element)
        elif self._namespace.startswith(versions.RESOURCES):
            structure.check_amendments(element, self._namespace, self._report)
        else:
            structure.check_structure(element, self._namespace, self._report)
            for timestamp in element.iter(f"{{{self._namespace}}}timestamp"):
                structure.timestamp_of(timestamp, self._report)
        if self._namespace.endswith("/5.5.0"):
            structure.check_roles(element, self._namespace, self._report)

    def _report(self, element: Element, message: str) -> None:
        self._faults.add(self._document.fault("invalid", element, message, _doi_near(element)))

    def _read_head(self, head: Children) -> None:
        self._timestamp = structure.timestamp_of(head["timestamp"][0], self._report)
        depositor = head.within("depositor")
        names = (
            head.texts("registrant") + depositor.texts("depositor_name") + depositor.texts("name")
        )
        if names:
            self._registrant = names[0]

    def _record(self, owner: Element, data: Children) -> Entry:
        """Return the record of the work in `owner`, whose DOI and URL are among `data`."""
        checks = self._checks
        doi = checks.doi(data["doi"][0])
        url = checks.url(data["resource"][0]) if "resource" in data else None
        timestamp = self._timestamp
        if "timestamp" in data:
            timestamp = structure.timestamp_of(data["timestamp"][0], self._report)
        description = Description.of_work(doi, *self._work_and_parts(owner, data))
        return checks.conclude(Record(doi, timestamp, url, description))

    def _work_and_parts(self, owner: Element, data: Children) -> tuple[Work, Parts]:
        if name_of(owner.tag) == "grant":
            children = Children(owner)
            grant = grants.grant_of(children, self._registrant, self._checks)
            parts = read_parts(children, [], self._checks)
            return grant, replace(parts, funding=grants.funding_of(grant))
        own = self._works.read(owner)
        work = self._works.work(own, self._registrant)
        return work, read_parts(own.children, data.all("collection"), self._checks)


def _doi_near(element: Element) -> str:
    """Return the DOI of the record that an element is in, for a fault to name."""
    for holder in (element, *element.iterancestors()):
        kind = name_of(holder.tag)
        if kind in OWNERS or kind in structure.AMENDMENTS:
            return (
                holder.findtext("{*}doi_data/{*}doi") or holder.findtext("{*}doi") or ""
            ).strip()
    return ""
