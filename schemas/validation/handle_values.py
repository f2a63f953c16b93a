"""Handle values as depositors give them: what each type must hold."""

import re
from collections.abc import Iterable, Mapping
from xml.sax.saxutils import quoteattr

from lxml import etree

from schemas import names
from schemas.faults import quoted
from schemas.options import Limits
from schemas.validation import handle_templates, urls

# With the URL and the locations, a deposit's values take the indexes below 100.
MOST_DEPOSITED = 97
LONGEST_DATA = 65_536
LOCATIONS = "10320/loc"
# The methods of choosing a location that the resolver knows, and the two of Handle.Net's own.
CHOICE_METHODS = ("locatt", "country", "weighted", "menu", "address", "score")
REDIRECT_STATUSES = ("301", "302", "303", "307", "308")

_LARGEST_WEIGHT = 1e12
# Every resolution lists a location's attributes, which takes lxml quadratic time.
_MOST_ATTRIBUTES = 256
_XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"
# The least that a mail address has: `office@example.org`.
_EMAIL = re.compile(r"[^@\s]+@[^@\s]+")


def problem_with(value_type: str, data: str, limits: Limits) -> str | None:
    """Return why `data` cannot be a value of this type, as the end of a sentence; else None."""
    if not data:
        return "is empty; fill it in"
    if value_type == "URL":
        return urls.problem_with(data, limits.url_length)
    if value_type == "HS_ALIAS":
        return names.problem_with(data, limits.doi_bytes)
    if value_type == "EMAIL" and not _EMAIL.fullmatch(data):
        return "is not a mail address; write one such as office@example.org"
    if len(data) > LONGEST_DATA:
        return f"is longer than the limit of {LONGEST_DATA:,} characters; shorten it"
    if value_type == "HS_NAMESPACE":
        return _problem_with_namespace(data)
    if value_type == LOCATIONS:
        return _problem_with_locations(data, limits)
    return None


def _problem_with_namespace(data: str) -> str | None:
    namespace = parse_fragment(data, "namespace")
    if namespace is None:
        return "is not a well-formed <namespace> element; in a batch, put it in a CDATA section"
    template = namespace.find("template")
    return None if template is None else handle_templates.problem_with(template)


def _problem_with_locations(data: str, limits: Limits) -> str | None:
    root = parse_fragment(data, "locations")
    if root is None:
        return 'is not well-formed; write <locations><location href="…"/></locations>'
    for location in root.iter("location"):
        if problem := problem_with_location(dict(location.items()), limits):
            return f"has a <location> that {problem}"
    return None


def problem_with_location(location: Mapping[str, str], limits: Limits) -> str | None:
    """Return why a 10320/loc entry cannot be used, as the end of a sentence; None if it can."""
    if len(location) > _MOST_ATTRIBUTES:
        return f"has more than the limit of {_MOST_ATTRIBUTES} attributes; remove some"
    addresses = [name for name in ("href", "href_template") if name in location]
    if not addresses:
        return "has no href; add the address"
    for name in addresses:
        if problem := urls.problem_with(location[name], limits.url_length):
            return f"has the {name} {quoted(location[name])}, which {problem}"
    if not _is_weight(location.get("weight", "1")):
        return f"has the weight {quoted(location['weight'])}; use a number from 0 up, such as 0.5"
    if location.get("http_sc", "302") not in REDIRECT_STATUSES:
        return f"has the http_sc {quoted(location['http_sc'])}; use 301, 302, 303, 307 or 308"
    return None


def locations_xml(locations: Iterable[Mapping[str, str]], choose_by: str = "") -> str:
    """Return the data of a 10320/loc value that lists these locations."""
    entries = (f"<location{_attributes(location)}/>" for location in locations)
    methods = f" chooseby={quoteattr(choose_by)}" if choose_by else ""
    return f"<locations{methods}>{''.join(entries)}</locations>"


def _attributes(attributes: Mapping[str, str]) -> str:
    """Write attributes as XML. A name may be in lxml's form, `{namespace}name`."""
    written = []
    prefixes = {_XML_NAMESPACE: "xml"}
    for name, value in sorted(attributes.items()):
        if name.startswith("{"):
            namespace, _, name = name[1:].rpartition("}")
            if namespace not in prefixes:
                prefixes[namespace] = f"ns{len(prefixes)}"
                written.append(f" xmlns:{prefixes[namespace]}={quoteattr(namespace)}")
            name = f"{prefixes[namespace]}:{name}"
        written.append(f" {name}={quoteattr(value)}")
    return "".join(written)


def parse_fragment(data: str, root: str) -> etree._Element | None:
    """Return the XML in a handle value; None unless it is well-formed, with this root and no DTD."""
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, remove_comments=True, remove_pis=True
    )
    try:
        element = etree.fromstring(data.strip().encode(), parser)
    except (etree.XMLSyntaxError, UnicodeError):
        return None
    if element.tag != root or element.getroottree().docinfo.doctype:
        return None
    return element


def _is_weight(text: str) -> bool:
    try:
        return 0 <= float(text) <= _LARGEST_WEIGHT
    except ValueError:
        return False
