"""The elements that a record carries in the namespace of a profile's own schema."""

import re
from collections.abc import Sequence
from contextlib import suppress

from lxml import etree
from msgspec.structs import replace

from schemas.faults import FaultList, Refused, quoted, use_one_of
from schemas.model.kernel import NAMESPACE as KERNEL
from schemas.model.parts import ProfileElement
from schemas.validation.record_checks import RecordChecks
from schemas.xml import wording
from schemas.xml.elements import Element, local_name, namespace_of, source_of
from schemas.xml.validation import Validator

# A namespace prefix in a value, as in xsi:type="film:Documentary".
_PREFIX_IN_A_VALUE = re.compile(r"\A\s*([^\W\d][\w.-]*):")


class _ProfileValidator(Validator):
    """Validates against an agency's schema, and takes its advice from that schema alone."""

    def reword(self, message: str, element: Element, missing: Sequence[str]) -> str:
        return wording.reword(message, element, missing, known_names=False)


def read_profile_elements(
    elements: list[Element], checks: RecordChecks
) -> tuple[ProfileElement, ...]:
    """Validate each element against its namespace's schema, and return them in stored form."""
    found: dict[str, ProfileElement] = {}
    for element in elements:
        namespace, name = namespace_of(element), local_name(element)
        if namespace == KERNEL:
            message = f"<{name}> may not follow the record's <kernelMetadata>; move or remove it."
            checks.fail("invalid", element, message)
        elif namespace in found:
            message = f"A record has one element in the namespace {quoted(namespace)}; join them."
            checks.fail("bad-profile-element", element, message)
        else:
            _validate(element, checks)
            found[namespace] = ProfileElement(namespace, _as_text(element))
    return tuple(found[namespace] for namespace in sorted(found))


def _validate(element: Element, checks: RecordChecks) -> None:
    if checks.profile_schemas is None:
        return
    namespace, name = namespace_of(element), local_name(element)
    schema = checks.profile_schemas(namespace)
    if schema is None:
        message = (
            f"<{name}> is in the namespace {quoted(namespace)}, for which no profile has a schema; "
            "see /profiles/ for the right namespace, or remove the element."
        )
        checks.fail("bad-profile-element", element, message)
    elif name not in schema.roots:
        message = f"The profile's schema has no <{name}>; {use_one_of(name, schema.roots)}."
        checks.fail("bad-profile-element", element, message)
    else:
        faults = FaultList(checks.limits.faults)
        # This ends the validation when there are more faults than a log lists.
        with suppress(Refused):
            _ProfileValidator(schema.validator, checks.document, faults, lambda _: "").check(
                element
            )
        if faults:
            found = faults.refusal().faults
            checks.faults += [replace(fault, code="bad-profile-element") for fault in found]


def _as_text(element: Element) -> str:
    """Return the element with only the namespace declarations that it needs.

    So the stored form does not depend on what else its file declares.
    """
    parser = etree.XMLParser(resolve_entities=False, huge_tree=True)
    alone = etree.fromstring(source_of(element), parser)
    values = (value for part in alone.iter() for value in (part.text or "", *part.values()))
    prefixes = {found[1] for value in values if (found := _PREFIX_IN_A_VALUE.match(value))}
    etree.cleanup_namespaces(alone, keep_ns_prefixes=sorted(prefixes))
    # That also drops xmlns="", without which an unqualified element takes its parent's namespace.
    for part in alone.iterdescendants("{}*"):
        if part.nsmap.get(None):
            part.set("xmlns", "")
    return etree.tostring(alone, encoding="unicode")
