"""Validates elements against an XSD and turns every finding into a fault."""

import copy
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice

from lxml import etree

from schemas.faults import FaultList
from schemas.xml import wording
from schemas.xml.document import Document
from schemas.xml.elements import Element, local_name, source_of

_STEP = re.compile(r"([^\[]+)(?:\[(\d+)\])?")
_UNDECLARED = "SCHEMAV_CVC_ELT_1"
_NO_KEY_VALUE = "No precomputed value available"
# Reported against the first child, though it is the parent that may hold none.
_CHILD_IN_TEXT = ("SCHEMAV_CVC_TYPE_3_1_2", "SCHEMAV_CVC_COMPLEX_TYPE_2_2")
# libxml2 counts an element's earlier siblings for each error, which is quadratic if both are many.
_MOST_CHILDREN = 5_000
_MANY_ERRORS = 500
_CROWDED = etree.XPath(f"descendant-or-self::*/*[{_MOST_CHILDREN + 1}]/..")
_LARGE_CHILDREN = etree.XPath(f"*[descendant::*[{_MOST_CHILDREN + 1}]]")


class Validator:
    """Adds a fault for each way in which an element breaks a schema.

    It suits a schema whose elements are all global. For another, override `schema_for` and
    `missing_children`.
    """

    def __init__(
        self,
        schema: etree.XMLSchema,
        document: Document,
        faults: FaultList,
        doi_near: Callable[[Element], str],
    ) -> None:
        self._schema = schema
        self._document = document
        self._faults = faults
        self._doi_near = doi_near

    def check(self, element: Element) -> None:
        """Validate an element, and go on past a misplaced child so that all faults are listed."""
        pending: list[tuple[Element, etree.XMLSchema | None]] = [(element, self._schema)]
        while pending:
            subject, schema = pending.pop()
            if schema is None:
                continue
            if _has_crowded(subject) and _count_errors(schema, subject) > _MANY_ERRORS:
                self._report_first_errors(schema, subject)
            elif not schema.validate(subject):
                skipped = self._report(subject, list(schema.error_log))
                pending += [(other, self.schema_for(other)) for other in reversed(skipped)]

    def schema_for(self, element: Element) -> etree.XMLSchema | None:
        """Return a schema that can validate the element without its parent."""
        return self._schema

    def missing_children(self, element: Element) -> Sequence[str]:
        """Return the names of the required children that the element lacks, where that is known."""
        return ()

    def reword(self, message: str, element: Element, missing: Sequence[str]) -> str:
        """Return libxml2's message about an element in words that say what to change."""
        return wording.reword(message, element, missing)

    def _report_first_errors(self, schema: etree.XMLSchema, subject: Element) -> None:
        """Validate a copy without the later children of crowded elements."""
        shortened = copy.deepcopy(subject)
        for crowded in _CROWDED(shortened):
            del crowded[_MOST_CHILDREN:]
        schema.validate(shortened)
        # A child that seems to be missing may only have been cut off.
        self._report(subject, [e for e in schema.error_log if "Missing child" not in e.message])
        crowded = _CROWDED(subject)[0]
        message = (
            f"<{local_name(crowded)}> holds more than {_MOST_CHILDREN:,} elements, and the file has "
            f"more than {_MANY_ERRORS} faults; check the later elements against the schema."
        )
        self._faults.add(self._document.fault("invalid", crowded, message, self._doi_near(crowded)))

    def _report(self, subject: Element, errors: list[etree._LogEntry]) -> list[Element]:
        """Record the faults, and return what libxml2 passed over after a misplaced element."""
        skipped: list[Element] = []
        bad_values = set()
        for error in errors:
            if error.type_name == _UNDECLARED:
                continue  # Its parent's validation reports it as misplaced.
            if _NO_KEY_VALUE in error.message:
                continue  # The value's own fault is reported.
            element = holder = _locate(subject, error.path or "")
            parent = element.getparent()
            if parent is not None and wording.is_misplaced(error.message):
                holder = parent
                # The element itself may be misnamed, unless something is missing before it.
                if self.missing_children(parent):
                    skipped.append(element)
                skipped += element.itersiblings()
            elif parent is not None and _is_about_children_of(parent, error):
                element = parent
            # One bad value can break several facets; the first says enough.
            if "_VALID" in error.type_name:
                value = (element, error.message.partition("': ")[0])
                if value in bad_values:
                    continue
                bad_values.add(value)
            message = self.reword(error.message, element, self.missing_children(holder))
            self._faults.add(
                self._document.fault("invalid", element, message, self._doi_near(element))
            )
        return skipped


def _has_crowded(element: Element) -> bool:
    """Return whether `_CROWDED` would find anything, in a third of its time."""
    pending = [element]
    while pending:
        if len(pending[-1]) > _MOST_CHILDREN:
            return True
        pending += _LARGE_CHILDREN(pending.pop())
    return False


def _count_errors(schema: etree.XMLSchema, subject: Element) -> int:
    """Validate as a stream, which takes linear time but does not say where the errors are."""
    parser = etree.XMLParser(schema=schema, resolve_entities=False, huge_tree=True)
    with suppress(etree.XMLSyntaxError):
        etree.fromstring(source_of(subject), parser)
    return len(parser.error_log)


def _is_about_children_of(parent: Element, error: etree._LogEntry) -> bool:
    """Return whether the error says that `parent` may hold only text."""
    names_parent = error.message.startswith(f"Element '{parent.tag!s}'")
    return names_parent and error.type_name in _CHILD_IN_TEXT


def _locate(subject: Element, path: str) -> Element:
    """Follow libxml2's path, which starts at the validated element and uses the file's prefixes."""
    element = subject
    for step in path.split("/")[2:]:
        found = _STEP.fullmatch(step)
        if not found:
            break
        children = (child for child in element if found[1] in ("*", _written_name(child)))
        child = next(islice(children, int(found[2] or 1) - 1, None), None)
        if child is None:
            break
        element = child
    return element


def _written_name(element: Element) -> str:
    name = local_name(element)
    return f"{element.prefix}:{name}" if element.prefix else name
