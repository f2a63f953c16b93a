"""Compiles Crossref's own XSDs from a set of files, without touching the network."""

import posixpath
from collections.abc import Mapping
from typing import Any

from lxml import etree

_XSD = "{http://www.w3.org/2001/XMLSchema}"


class UnusableSchemaError(Exception):
    """An XSD is damaged, or needs a file that is missing. The message says which."""


def compile_schema(main: str, files: Mapping[str, bytes]) -> etree.XMLSchema:
    """Compile the XSD at the path `main`. `files` maps each path in the bundle to its content."""
    resolver = _BundleResolver(files)
    parser = etree.XMLParser(no_network=True, resolve_entities=False)
    parser.resolvers.add(resolver)
    try:
        root = etree.fromstring(_without_asserts(files[main]), parser, base_url=f"bundle:/{main}")
        return etree.XMLSchema(root)
    except etree.LxmlError as error:
        reason = f"it needs {resolver.missing[0]}" if resolver.missing else str(error)
        raise UnusableSchemaError(f"{main} cannot be compiled: {reason}") from None


def files_needed(main: str, files: Mapping[str, bytes]) -> set[str]:
    """Return the paths of `main` and of all that it includes. This is far quicker than compiling."""
    needed = set()
    pending = [main]
    while pending:
        path = pending.pop()
        if path in needed:
            continue
        needed.add(path)
        for location in _included_locations(path, files[path]):
            url = location
            if "://" not in location:
                url = posixpath.join(posixpath.dirname(path), location)
            found = _find(url, files)
            if found is None:
                raise UnusableSchemaError(f"{path} needs {location}, which is not among the files")
            pending.append(found)
    return needed


def _included_locations(path: str, content: bytes) -> list[str]:
    try:
        root = etree.fromstring(content, etree.XMLParser(resolve_entities=False))
    except etree.XMLSyntaxError as error:
        raise UnusableSchemaError(f"{path} is not well-formed (line {error.lineno})") from None
    if root.tag != f"{_XSD}schema":
        raise UnusableSchemaError(f"{path} is not an XML schema")
    found = root.iterchildren(f"{_XSD}include", f"{_XSD}import", f"{_XSD}redefine")
    return [location for child in found if (location := child.get("schemaLocation"))]


def _find(url: str, files: Mapping[str, bytes]) -> str | None:
    """Return the path in the bundle for a URL: the same path, or else a file of the same name.

    Crossref imports MathML and others from w3.org, and bundles copies under the same names.
    """
    path = posixpath.normpath(url.removeprefix("bundle:").lstrip("/"))
    if path in files:
        return path
    name = posixpath.basename(path)
    return min((other for other in files if posixpath.basename(other) == name), default=None)


def _without_asserts(content: bytes) -> bytes:
    """Return an XSD without its XSD 1.1 asserts, which libxml2 does not know.

    `structure.check_roles` makes the checks of those in schema 5.5.0.
    """
    if b":assert " not in content:
        return content
    root = etree.fromstring(content, etree.XMLParser(resolve_entities=False))
    etree.strip_elements(root, f"{_XSD}assert")
    return etree.tostring(root)


class _BundleResolver(etree.Resolver):
    """Gives lxml the files that an XSD includes, and notes those that the bundle lacks."""

    def __init__(self, files: Mapping[str, bytes]) -> None:
        super().__init__()
        self._files = files
        self.missing: list[str] = []

    def resolve(self, system_url: str | None, public_id: str | None, context: Any) -> Any:
        path = _find(system_url or "", self._files)
        if path is None:
            self.missing.append(posixpath.basename(system_url or ""))
            return self.resolve_string("<missing/>", context)
        content = _without_asserts(self._files[path])
        return self.resolve_string(content, context, base_url=f"bundle:/{path}")
