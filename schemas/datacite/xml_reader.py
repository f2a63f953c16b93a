"""Reads a DataCite <resource>, of kernel-3 or of any version 4."""

import re
from collections.abc import Callable
from functools import cache

from lxml import etree

from schemas import names
from schemas.datacite import kernel_3, schema
from schemas.datacite.results import BUILT_IN_CHECKS, OFFICIAL_XSD, Resource
from schemas.datacite.schema import KERNEL_3, KERNEL_4, Node, Properties, Value
from schemas.datacite.to_record import description_of
from schemas.datacite.warnings import NO_TITLE, has_no_title, orcid_warning
from schemas.faults import Fault, FaultList, Refused, join_words, nearest, quoted
from schemas.options import Options
from schemas.text.characters import fit_for_xml
from schemas.validation.record_checks import RecordChecks
from schemas.xml.document import Document
from schemas.xml.elements import Element, collapse, local_name, namespace_of, tag_of, text_of
from schemas.xml.validation import Validator

ROOTS = {
    f"{{{KERNEL_3}}}resource": schema.KERNEL_3_RESOURCE,
    f"{{{KERNEL_4}}}resource": schema.RESOURCE,
}

_INSTANCE = "{http://www.w3.org/2001/XMLSchema-instance}"
_ANY_VERSION = re.compile(r"https?://(?:schema\.)?datacite\.org/(?:schema|meta)/kernel-(\d)")
_DEFAULT_OPTIONS = Options()


def read_xml(
    content: bytes, options: Options = _DEFAULT_OPTIONS, *, doi: str = "", draft: bool = False
) -> Resource:
    """Read a file that is one <resource>. Raises `Refused`, with every fault.

    `doi` takes the place of the file's <identifier>. A draft may lack any required property, and
    is not checked against the official XSD.
    """
    document, root = _parse(content, options)
    if doi:
        _set_identifier(root, doi)
    faults, checks = FaultList(options.limits.faults), RecordChecks(document, options)
    reader = ResourceReader(checks, options, faults, draft=draft)
    name, properties = reader.read(root)
    if faults or checks.faults:
        raise faults.refusal(*checks.faults)
    warnings = tuple(dict.fromkeys(checks.warnings))
    return Resource(name, description_of(name, properties), warnings, reader.validation)


def identifier_in(content: bytes, options: Options = _DEFAULT_OPTIONS) -> str:
    """Return the text of a file's <identifier>, unchecked. Raises `Refused` if it is no <resource>."""
    _document, root = _parse(content, options)
    return text_of(root.find("{*}identifier"))


def _parse(content: bytes, options: Options) -> tuple[Document, Element]:
    document = Document([content], options.limits)
    if document.root_tag not in ROOTS:
        message = not_a_resource(document.root_tag)
        raise Refused(Fault("unknown-format", message, document.root_line))
    return document, document.whole()


def unchecked_properties(element: Element, node: Node = schema.RESOURCE) -> Properties:
    """Return the properties in a <resource> that we wrote ourselves, or in one of its elements."""
    found: Properties = {}
    for name, value in element.items():
        found[node.attributes[name].key] = value
    if node.text:
        if text := element.text:
            found[node.text.key] = text
        return found
    by_tag = node.by_tag[KERNEL_4]
    for child in element[:]:  # A slice is quicker than lxml's iterator.
        inner = by_tag[child.tag]
        if not inner.key:
            found |= unchecked_properties(child, inner)
        elif not inner.repeats:
            found[inner.key] = unchecked_properties(child, inner)
        else:
            entries = found.setdefault(inner.key, [])
            for entry in child[:] if inner.wrapper else [child]:
                entries.append(unchecked_properties(entry, inner))
    return found


def not_a_resource(tag: str) -> str:
    """Return what to say of an element that was sent in place of a <resource> that we read."""
    namespace, _, name = tag.lstrip("{").rpartition("}")
    if name != "resource":
        return f'<{name[:100]}> is not DataCite metadata; send <resource xmlns="{KERNEL_4}">.'
    version = _ANY_VERSION.match(namespace)
    if version and version[1] == "2":
        return (
            "<resource> follows DataCite's kernel-2, which is not read; convert it to version 4, "
            f'with xmlns="{KERNEL_4}".'
        )
    wanted = KERNEL_3 if version and version[1] == "3" else KERNEL_4
    where = f"the namespace {quoted(namespace)}" if namespace else "no namespace"
    return f'<resource> is in {where}; give it xmlns="{wanted}", whatever its minor version.'


class ResourceReader:
    """Reads the <resource> elements of one file.

    What DataCite's schema forbids goes into `faults`. A bad DOI and the warnings go into `checks`.
    """

    def __init__(
        self, checks: RecordChecks, options: Options, faults: FaultList, *, draft: bool = False
    ) -> None:
        self._checks = checks
        self._faults = faults
        self._draft = draft
        self._official_schema: Callable[[str], etree.XMLSchema | None]
        self._official_schema = cache(options.official_schema)
        # Empty until a resource is read, and `datacite-xsd` only if that was applied to them all.
        self.validation = ""
        # These are about the resource in hand.
        self._doi = ""
        self._namespace = KERNEL_4
        self.is_valid = True

    def read(self, resource: Element) -> tuple[str, Properties]:
        """Return the DOI and the properties. They are incomplete if a fault was found."""
        self._namespace, self.is_valid = namespace_of(resource), True
        identifier = next(resource.iterchildren(f"{{{self._namespace}}}identifier"), None)
        self._doi = text_of(identifier)
        if resource.tag not in ROOTS:
            self._invalid(resource, not_a_resource(tag_of(resource)))
            return self._doi, {}
        properties: Properties = {}
        self._read_element(resource, ROOTS[tag_of(resource)], properties)
        doi = self._read_doi(resource, identifier)
        if self._namespace == KERNEL_3 and self.is_valid:
            kernel_3.upgrade(properties, draft=self._draft)
        if has_no_title(properties):
            self._checks.warn("no-title", resource, NO_TITLE)
        self._apply_official_schema(resource)
        return doi, properties

    def _apply_official_schema(self, resource: Element) -> None:
        """Validate against DataCite's XSD, unless our own checks have already found a fault."""
        official = None if self._draft else self._official_schema(self._namespace)
        if official is None:
            self.validation = BUILT_IN_CHECKS
            return
        self.validation = self.validation or OFFICIAL_XSD
        if self.is_valid and not self._checks.faults:
            document = self._checks.document
            Validator(official, document, self._faults, lambda _: self._doi).check(resource)

    def _read_doi(self, resource: Element, identifier: Element | None) -> str:
        if identifier is None or not self._doi:
            if not self._draft:
                example = '<identifier identifierType="DOI">10.5555/abc</identifier>'
                place = resource if identifier is None else identifier
                self._invalid(place, f"<resource> names no DOI; write it as {example}.")
            return ""
        kind = identifier.get("identifierType", "").strip()
        if kind.upper() != "DOI":
            self._invalid(identifier, '<identifier> must be a DOI; give it identifierType="DOI".')
        doi = (identifier.text or "").strip()
        if self._namespace == KERNEL_4 and not names.looks_like_name(doi):
            # Version 4 allows the DOI to be written as a link.
            bare = names.as_typed(doi)
            doi = bare if names.looks_like_name(bare) else doi
        if problem := names.problem_with(doi, self._checks.limits.doi_bytes):
            self._checks.fail("bad-doi", identifier, f"<identifier> {quoted(doi)} {problem}.")
        return doi

    def _read_element(self, element: Element, node: Node, found: Properties) -> None:
        """Put an element's attributes, text and children into `found`."""
        for name, written in element.items():
            value = node.attributes.get(name)
            if value is None:
                self._unknown_attribute(element, node, name)
            elif text := collapse(written):
                found[value.key] = text
                if value.check and (advice := value.check(text)):
                    subject = f"The attribute {_attribute_name(name)} of <{node.tag}>"
                    self._invalid(element, f"{subject} is {quoted(text)}; {advice}.")
        for name in node.required_attributes:
            if node.attributes[name].key not in found:
                self._invalid(element, f"<{node.tag}> lacks the attribute {name}; add it.")
        if node.text is not None:
            self._read_text(element, node, node.text, found)
        elif self._namespace == KERNEL_3 and node.tag in kernel_3.COORDINATES:
            if problem := kernel_3.read_coordinates(element, node, found):
                self._invalid(element, problem)
        else:
            self._read_children(element, node, found)

    def _read_text(self, element: Element, node: Node, value: Value, found: Properties) -> None:
        if node is schema.DESCRIPTION:
            text = self._description_text(element)
        elif len(element):
            text = self._text_with_markup(element, node)
        else:
            text = collapse(element.text)
        if text:
            found[value.key] = text
            if value.check and (advice := value.check(text)):
                self._invalid(element, f"<{node.tag}> is {quoted(text)}; {advice}.")
            if node is schema.NAME_IDENTIFIER and (warning := orcid_warning(found)):
                self._checks.warn("bad-check-digit", element, warning)
        elif value.required and not (self._draft and node in schema.RESOURCE.children):
            self._invalid(element, f"<{node.tag}> is empty; fill it in.")

    def _text_with_markup(self, element: Element, node: Node) -> str:
        if node.untyped:
            message = f"<{node.tag}> holds other elements, of which only the text is kept."
            self._checks.warn("not-kept", element, message)
        else:
            message = f"<{node.tag}> may not hold other elements; remove the markup in it."
            self._invalid(element, message)
        return text_of(element)

    def _description_text(self, element: Element) -> str:
        """Return a description with its own line ends, and a line break for each <br/>."""
        lines = [element.text or ""]
        for child in element:
            if local_name(child) != "br" or len(child) or (child.text or "").strip():
                message = (
                    f"<description> may hold no element but an empty <br/>; "
                    f"remove <{local_name(child)[:100]}>, or write its < as &lt;."
                )
                self._invalid(child, message)
            lines.append(child.tail or "")
        with_plain_ends = (line.replace("\r\n", "\n").replace("\r", "\n") for line in lines)
        return schema.LINE_BREAK.join(with_plain_ends).strip()

    def _read_children(self, element: Element, node: Node, found: Properties) -> None:
        seen: set[str] = set()
        between = [element.text]
        by_tag = node.by_tag[self._namespace]
        for child in element:
            between.append(child.tail)
            inner = by_tag.get(child.tag)
            if inner is None:
                self._unknown_element(child, [other.outer_tag for other in node.children])
                continue
            if inner.tag in seen and (inner.wrapper or not inner.repeats):
                message = f"<{node.tag}> may hold only one <{inner.outer_tag}>; remove this one."
                self._invalid(child, message)
            seen.add(inner.tag)
            if inner.wrapper:
                self._read_list(child, inner, found)
            elif inner.key:
                self._read_entry(child, inner, found)
            else:
                self._read_element(child, inner, found)
        self._refuse_text(element, between)
        if node.required_children and not (self._draft and node.tag == "resource"):
            self._check_complete(element, node, seen, found)

    def _read_list(self, wrapper: Element, node: Node, found: Properties) -> None:
        tag = f"{{{self._namespace}}}{node.tag}"
        for name, _ in wrapper.items():
            if not name.startswith(_INSTANCE):
                message = f"<{node.wrapper}> takes no attribute; remove {_attribute_name(name)}."
                self._invalid(wrapper, message)
        between = [wrapper.text]
        for child in wrapper:
            between.append(child.tail)
            if child.tag == tag:
                self._read_entry(child, node, found)
            else:
                self._unknown_element(child, [node.tag])
        self._refuse_text(wrapper, between)
        if node.fewest and not len(wrapper) and not self._draft:
            self._invalid(wrapper, f"<{node.wrapper}> is empty; add a <{node.tag}>.")

    def _read_entry(self, element: Element, node: Node, found: Properties) -> None:
        entry: Properties = {}
        self._read_element(element, node, entry)
        if node.repeats:
            found.setdefault(node.key, []).append(entry)
        else:
            found[node.key] = entry

    def _check_complete(
        self, element: Element, node: Node, seen: set[str], found: Properties
    ) -> None:
        for child in node.required_children:
            if child.tag not in seen and child.fewest == 1:
                self._invalid(element, f"<{node.tag}> lacks <{child.outer_tag}>; add it.")
            elif child.fewest > 1 and len(found.get(child.key, ())) < child.fewest:
                message = f"<{node.tag}> needs at least {child.fewest} <{child.tag}>; add the rest."
                self._invalid(element, message)

    def _refuse_text(self, holder: Element, between: list[str | None]) -> None:
        """Report any text between an element's children."""
        if text := "".join(filter(None, between)).strip():
            message = (
                f"<{local_name(holder)}> holds the stray text {quoted(collapse(text))}; "
                "remove it or put it in an element."
            )
            self._invalid(holder, message)

    def _unknown_attribute(self, element: Element, node: Node, name: str) -> None:
        if name.startswith(_INSTANCE):
            return
        shown = _attribute_name(name)
        likely = nearest(shown, map(_attribute_name, node.attributes))
        advice = f"did you mean {likely}?" if likely else "remove it."
        if node.untyped:
            message = f"The attribute {shown} of <{node.tag}> is not DataCite's, and is not kept; "
            self._checks.warn("not-kept", element, message + advice)
        else:
            self._invalid(element, f"<{node.tag}> does not take the attribute {shown}; {advice}")

    def _unknown_element(self, element: Element, allowed: list[str]) -> None:
        name = local_name(element)[:100]
        if name in allowed:
            message = f'<{name}> is in the wrong namespace; give it xmlns="{self._namespace}".'
        elif likely := nearest(name, allowed):
            message = f"<{name}> cannot stand here; did you mean <{likely}>?"
        else:
            choices = join_words([f"<{tag}>" for tag in allowed])
            message = f"<{name}> cannot stand here; remove it, or use {choices}."
        self._invalid(element, message)

    def _invalid(self, element: Element, message: str) -> None:
        self.is_valid = False
        self._faults.add(self._checks.document.fault("invalid", element, message, self._doi))


def _attribute_name(name: str) -> str:
    return "xml:lang" if name == schema.XML_LANG else name.rpartition("}")[2][:100]


def _set_identifier(resource: Element, doi: str) -> None:
    """Make `doi` the resource's identifier, whether or not it has one."""
    if problem := names.problem_with(doi, len(doi) * 4):
        raise Refused(Fault("bad-doi", f"{quoted(doi)} {problem}.", path="/resource/identifier"))
    tag = f"{{{namespace_of(resource)}}}identifier"
    identifier = resource.find(tag)
    if identifier is None:
        identifier = etree.SubElement(resource, tag)
    identifier.text = fit_for_xml(doi)
    identifier.set("identifierType", "DOI")
