"""The rules that every reader applies to one record's names, URLs and identifiers."""

from msgspec import json
from msgspec.structs import replace

from schemas import names
from schemas.dictionary.vocabulary import own_name
from schemas.faults import Fault, Refused, quoted, use_one_of
from schemas.model.records import Amendment, Entry, Record, Rejected
from schemas.options import Options
from schemas.validation import identifiers, urls
from schemas.xml.document import Document
from schemas.xml.elements import Element, collapse, line_of, local_name, source_of

# Each record repeats what it takes from its containers. Together, a file's records may take
# so many times its size, and so many bytes more.
_MOST_GROWTH = 40
_SPARE_BYTES = 8 << 20


class RecordChecks:
    """Reads values from elements, and gathers the faults and warnings of the current record.

    A method that reads a value returns it even if it is faulty. `finish`, `conclude` or `reject`
    ends the record.
    """

    def __init__(self, document: Document, options: Options) -> None:
        self.document = document
        self.limits = options.limits
        self.vocabulary = options.vocabulary
        self.profile_schemas = options.profile_schemas
        self.faults: list[Fault] = []
        self.warnings: list[Fault] = []
        self._record_bytes = 0

    def fail(self, code: str, element: Element, message: str) -> None:
        """Note a fault, for which the record will be rejected."""
        if len(self.faults) < self.limits.faults:
            self.faults.append(self.document.fault(code, element, message))

    def warn(self, code: str, element: Element, message: str) -> None:
        """Note a warning, which does not stop the record."""
        if len(self.warnings) < self.limits.faults:
            self.warnings.append(self.document.fault(code, element, message))

    def doi(self, element: Element) -> str:
        """Return the element's text, which must be a DOI name."""
        name = (element.text or "").strip()
        if problem := names.problem_with(name, self.limits.doi_bytes):
            self.fail("bad-doi", element, f"{_subject(element)} {quoted(name)} {problem}.")
        return name

    def url(self, element: Element, attribute: str | None = None) -> str:
        """Return the element's text or attribute, which must be a URL that a DOI may point to."""
        url = _value(element, attribute)
        if problem := urls.problem_with(url, self.limits.url_length):
            subject = _subject(element, attribute)
            self.fail("bad-url", element, f"{subject} {quoted(url)} {problem}.")
        return url

    def filled(self, element: Element) -> str:
        """Return the element's text, which must not be empty."""
        text = collapse(element.text)
        if not text:
            parent = element.getparent()
            place = f" in <{local_name(parent)}>" if parent is not None else ""
            self.fail("empty-value", element, f"{_subject(element)}{place} is empty; fill it in.")
        return text

    def term(self, element: Element, value_list: str, attribute: str | None = None) -> str:
        """Return the element's text or attribute, which must be in one of the agency's lists."""
        allowed = self.vocabulary[value_list]
        if attribute is None and (text := element.text) and text in allowed:
            return text
        value = _value(element, attribute)
        if value not in allowed:
            if (name := own_name(value_list, value)) in allowed:
                return name
            message = (
                f"{_subject(element, attribute)} is {quoted(value)}; "
                f"{use_one_of(value, allowed)}, or ask the agency to register it (see its page /help)."
            )
            self.fail("unknown-term", element, message)
        return value

    def check_digit(self, element: Element, scheme: str, value: str) -> None:
        """Warn if an identifier's check digit is wrong."""
        if value and identifiers.fails_check(scheme, value):
            self.warn("bad-check-digit", element, identifiers.check_warning(scheme, value))

    def finish(self, record: Record) -> Entry:
        """Return the record with its warnings, or its rejection, and start on the next record."""
        self.count_size(record)
        return self.conclude(record)

    def conclude(self, record: Record) -> Entry:
        """Like `finish`, for a record that is yet to go through `with_source`."""
        if self.faults:
            return self.reject(record.doi)
        if self.warnings:
            record = replace(record, warnings=tuple(dict.fromkeys(self.warnings)))
            self.warnings = []
        return record

    def with_source(self, entry: Entry, element: Element) -> Entry:
        """Return a concluded record with its XML and its place in the file. A rejection stays."""
        if not isinstance(entry, Record):
            return entry
        path = self.document.path_of(element)
        record = replace(entry, source=source_of(element), line=line_of(element), path=path)
        self.count_size(record)
        return record

    def count_size(self, entry: Record | Amendment) -> None:
        """Refuse a file whose records, taken together, are out of all proportion to it."""
        if isinstance(entry, Record):
            self._record_bytes += len(entry.description.as_json)
        else:
            self._record_bytes += len(json.encode(entry.parts))
        self._record_bytes += len(entry.source)
        if self._record_bytes > _SPARE_BYTES + _MOST_GROWTH * self.document.bytes_read:
            message = (
                f"The records would take more than the limit of {_MOST_GROWTH} times the file's size, "
                "because each repeats the titles, identifiers or namespaces of the elements round it; "
                "shorten those, or split the file."
            )
            raise Refused(Fault("too-large", message, entry.line))

    def reject(self, doi: str) -> Rejected:
        """Return the current record's rejection, with its faults, and start on the next record."""
        faults = self.faults
        self.faults = []
        self.warnings = []
        return Rejected(names.shortened(doi, self.limits.doi_bytes), tuple(faults))


def _value(element: Element, attribute: str | None) -> str:
    """Return the attribute's value, or the element's text if no attribute is named."""
    text = element.get(attribute) if attribute else element.text
    return (text or "").strip()


def _subject(element: Element, attribute: str | None = None) -> str:
    """Return how a message names the element or its attribute."""
    name = f"<{local_name(element)}>"
    return f"The attribute {attribute} of {name}" if attribute else name
