"""Finds DataCite's own XSDs among a set of files."""

import posixpath
from collections.abc import Mapping

from lxml import etree

from schemas.datacite.schema import KERNEL_3, KERNEL_4

MAIN_FILE = "metadata.xsd"
# How messages name each schema, by its namespace.
NAMES = {KERNEL_3: "DataCite kernel-3", KERNEL_4: "DataCite kernel-4"}

# Older versions import the declaration of `xml:lang` from w3.org, and come without a copy.
_XML_XSD = b"""<schema xmlns="http://www.w3.org/2001/XMLSchema"
  targetNamespace="http://www.w3.org/XML/1998/namespace"><attribute name="lang"/></schema>"""


def bundles_in(files: Mapping[str, bytes]) -> dict[str, dict[str, bytes]]:
    """Return, by namespace, the files of its newest version, with paths from its main file."""
    versions: dict[str, list[dict[str, bytes]]] = {}
    for path in sorted(files):
        if posixpath.basename(path) == MAIN_FILE and (namespace := _namespace_of(files[path])):
            versions.setdefault(namespace, []).append(_beside(path, files))
    # No file states its version, but each version has all the terms of the one before.
    return {namespace: max(found, key=_number_of_terms) for namespace, found in versions.items()}


def _namespace_of(content: bytes) -> str:
    """Return an XSD's namespace if it is one of DataCite's that we read, or else ""."""
    parser = etree.XMLParser(resolve_entities=False, recover=True)
    try:
        root = etree.fromstring(content, parser)
    except etree.XMLSyntaxError:
        return ""
    namespace = "" if root is None else root.get("targetNamespace", "")
    return namespace if namespace in NAMES else ""


def _beside(main: str, files: Mapping[str, bytes]) -> dict[str, bytes]:
    """Return the main file and those in the folder `include` beside it."""
    folder = main.removesuffix(MAIN_FILE)
    bundle = {MAIN_FILE: files[main], "include/xml.xsd": _XML_XSD}
    for path, content in files.items():
        if path.startswith(f"{folder}include/"):
            bundle[path.removeprefix(folder)] = content
    return bundle


def _number_of_terms(bundle: Mapping[str, bytes]) -> int:
    return sum(content.count(b"enumeration value=") for content in bundle.values())
