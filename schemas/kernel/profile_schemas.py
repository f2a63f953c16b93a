"""Compiles the XSD with which a profile extends the kernel. Nothing is ever fetched for it."""

import re
from typing import Any

from lxml import etree

from schemas.faults import quoted
from schemas.model.kernel import NAMESPACE as KERNEL
from schemas.options import CompiledSchema
from schemas.xml.elements import Element, local_name

MAX_SCHEMA_BYTES = 2 << 20

_XSD = "http://www.w3.org/2001/XMLSchema"
_XML = "http://www.w3.org/XML/1998/namespace"
_LONGEST_NAMESPACE = 500
_ABSOLUTE_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:[!-~]+")
# A record has its own use for elements in these.
_TAKEN_NAMESPACES = re.compile(
    rf"urn:doi-ra:.*|{re.escape(KERNEL)}.*|http://datacite\.org/schema/.*|http://www\.w3\.org/.*"
)
# Many schemas import xml:lang and its kin. This stands in for the file that they name.
_XML_LOCATION = "built-in:xml"
_XML_ATTRIBUTES = f"""<schema xmlns="{_XSD}" targetNamespace="{_XML}">
  <attribute name="lang"><simpleType><union memberTypes="language">
    <simpleType><restriction base="string"><length value="0"/></restriction></simpleType>
  </union></simpleType></attribute>
  <attribute name="base" type="anyURI"/>
  <attribute name="id" type="ID"/>
  <attribute name="space" type="NCName"/>
</schema>"""


class SchemaError(Exception):
    """The file cannot serve as a profile's schema. The message says what to change."""


def compile_schema(content: bytes) -> CompiledSchema:
    """Return the schema in one XSD file. Raises SchemaError."""
    root = _parse(content)
    namespace = root.get("targetNamespace", "")
    if not _ABSOLUTE_URI.fullmatch(namespace) or len(namespace) > _LONGEST_NAMESPACE:
        raise SchemaError("Give the schema a targetNamespace, such as https://example.org/film.")
    if _TAKEN_NAMESPACES.fullmatch(namespace):
        raise SchemaError(f"The namespace {quoted(namespace)} is taken; choose one of your own.")
    _keep_to_one_file(root)
    roots = frozenset(child.get("name", "") for child in root.iterchildren(f"{{{_XSD}}}element"))
    if not roots:
        raise SchemaError("The schema declares no top-level element; add the one that records use.")
    try:
        return CompiledSchema(namespace, roots, etree.XMLSchema(root))
    except etree.XMLSchemaParseError as error:
        reason = str(error).replace(f"{{{_XSD}}}", "")
        raise SchemaError(f"This is not a valid XSD 1.0 schema. {reason}") from None


def _parse(content: bytes) -> Element:
    if len(content) > MAX_SCHEMA_BYTES:
        raise SchemaError(f"A schema may have {MAX_SCHEMA_BYTES >> 20} MB; shorten it.")
    parser = etree.XMLParser(no_network=True, resolve_entities=False, load_dtd=False)
    parser.resolvers.add(_NothingElse())
    try:
        root = etree.fromstring(content, parser)
    except etree.XMLSyntaxError as error:
        raise SchemaError(f"The file is not well-formed XML: {error.msg}.") from None
    if root.tag != f"{{{_XSD}}}schema":
        raise SchemaError(f"The file holds <{local_name(root)}>; upload an XML Schema (XSD).")
    declarations = root.getroottree().docinfo.internalDTD
    if declarations is not None and declarations.entities():
        raise SchemaError("The schema declares entities; write their text in their place.")
    return root


def _keep_to_one_file(root: Element) -> None:
    """Raise SchemaError if the schema needs another file, apart from that for xml:lang."""
    kinds = (f"{{{_XSD}}}{name}" for name in ("import", "include", "redefine", "override"))
    for reference in root.iterchildren(*kinds):
        if local_name(reference) == "import" and reference.get("namespace") == _XML:
            reference.set("schemaLocation", _XML_LOCATION)
        elif location := reference.get("schemaLocation"):
            raise SchemaError(
                f"Line {reference.sourceline} names {quoted(location)}, and nothing is fetched for "
                "a schema. Copy the declarations that it needs into this one file."
            )


class _NothingElse(etree.Resolver):
    """Answers every request for a file itself, so that libxml2 never opens one."""

    def resolve(self, system_url: str | None, public_id: str | None, context: Any) -> Any:
        text = _XML_ATTRIBUTES if system_url == _XML_LOCATION else "<nothing/>"
        return self.resolve_string(text, context)
