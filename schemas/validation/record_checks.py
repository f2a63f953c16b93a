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
from schemas.xml.elements import Element, collapse, local_name

# Each record repeats what it takes from its containers. These bound the sum over a file.
_MOST_GROWTH = 40
_SPARE_BYTES = 8 << 20


class RecordChecks:
    """Reads values from elements, and gathers what is wrong or doubtful about them."""

    def __init__(self, document: Document, options: Options) -> None:
        self.document = document
        self.limits = options.limits
        self.vocabulary = options.vocabulary
        self.faults: list[Fault] = []
        self.warnings: list[Fault] = []
        self._bytes_made = 0

    def fail(self, code: str, element: Element, message: str) -> None:
        if len(self.faults) < self.limits.faults:
            self.faults.append(self.document.fault(code, element, message))

    def warn(self, code: str, element: Element, message: str) -> None:
        if len(self.warnings) < self.limits.faults:
            self.warnings.append(self.document.fault(code, element, message))

    def doi(self, element: Element) -> str:
        name = (element.text or "").strip()
        if problem := names.problem_with(name, self.limits.doi_bytes):
            self.fail("bad-doi", element, f"{_subject(element)} {quoted(name)} {problem}.")
        return name

    def url(self, element: Element, attribute: str | None = None) -> str:
        url = ((element.get(attribute) if attribute else element.text) or "").strip()
        if problem := urls.problem_with(url, self.limits.url_length):
            subject = _subject(element, attribute)
            self.fail("bad-url", element, f"{subject} {quoted(url)} {problem}.")
        return url

    def filled(self, element: Element) -> str:
        text = collapse(element.text)
        if not text:
            parent = element.getparent()
            place = f" in <{local_name(parent)}>" if parent is not None else ""
            self.fail("empty-value", element, f"{_subject(element)}{place} is empty; fill it in.")
        return text

    def term(self, element: Element, value_list: str, attribute: str | None = None) -> str:
        """A value from one of the agency's open lists."""
        value = ((element.get(attribute) if attribute else element.text) or "").strip()
        allowed = self.vocabulary[value_list]
        if value not in allowed:
            if (name := own_name(value_list, value)) in allowed:
                return name
            message = (
                f"{_subject(element, attribute)} is {quoted(value)}; "
                f"{use_one_of(value, allowed)}, or ask the agency to register it."
            )
            self.fail("unknown-term", element, message)
        return value

    def check_digit(self, element: Element, scheme: str, value: str) -> None:
        if value and identifiers.fails_check(scheme, value):
            self.warn("bad-check-digit", element, identifiers.check_warning(scheme, value))

    def finish(self, record: Record) -> Entry:
        """The record with its warnings, or its rejection. The next record starts afresh."""
        self.count_size(record)
        if self.faults:
            return self.reject(record.doi)
        if self.warnings:
            record = replace(record, warnings=tuple(dict.fromkeys(self.warnings)))
            self.warnings = []
        return record

    def count_size(self, entry: Record | Amendment) -> None:
        """Refuse a file whose records, taken together, are out of all proportion to it."""
        made = entry.description.as_json if isinstance(entry, Record) else json.encode(entry.parts)
        self._bytes_made += len(made) + len(entry.source)
        if self._bytes_made > _SPARE_BYTES + _MOST_GROWTH * self.document.bytes_read:
            message = (
                f"The records would take more than the limit of {_MOST_GROWTH} times the file's size, "
                "because each repeats the titles, identifiers or namespaces of the elements round it; "
                "shorten those, or split the file."
            )
            raise Refused(Fault("too-large", message, entry.line))

    def reject(self, doi: str) -> Rejected:
        faults, self.faults, self.warnings = self.faults, [], []
        return Rejected(names.shortened(doi, self.limits.doi_bytes), tuple(faults))


def _subject(element: Element, attribute: str | None = None) -> str:
    name = f"<{local_name(element)}>"
    return f"The attribute {attribute} of {name}" if attribute else name
