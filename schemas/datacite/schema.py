"""DataCite's properties, each with its name in XML and in JSON, and its rules.

A record's properties are a dictionary under the JSON names. It differs from DataCite's JSON only
in being regular: every value is text, every entry of a list is a dictionary, and a location holds
lists of places, points, boxes and polygons. What is empty is left out.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from schemas.datacite import terms, values
from schemas.datacite.values import Check, one_of

KERNEL_3 = "http://datacite.org/schema/kernel-3"
KERNEL_4 = "http://datacite.org/schema/kernel-4"
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
# How a description's <br/> stands in JSON. A line end in the XML itself is read as LF alone.
LINE_BREAK = "\r\n"

Properties = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Value:
    """An element's text or one of its attributes."""

    key: str
    check: Check | None = None
    required: bool = False


@dataclass(slots=True, eq=False)
class Node:
    """One element of the XML."""

    tag: str
    text: Value | None = None
    attributes: dict[str, Value] = field(default_factory=dict)
    children: Sequence["Node"] = ()
    # Its name in JSON. Without one, its values stand in its parent's object.
    key: str = ""
    # Whether it makes a list, and the element round that list if there is one.
    repeats: bool = False
    wrapper: str = ""
    # How many there must be.
    fewest: int = 0
    # DataCite's XSD gives it no type, so any attribute and any markup is valid in it.
    untyped: bool = False

    # These follow from the rest, and save the readers time. `by_tag` is for each namespace.
    by_tag: dict[str, dict[object, "Node"]] = field(init=False)
    required_attributes: list[str] = field(init=False)
    required_children: list["Node"] = field(init=False)
    values: list[Value] = field(init=False)

    def __post_init__(self) -> None:
        self.by_tag = {
            namespace: {f"{{{namespace}}}{child.outer_tag}": child for child in self.children}
            for namespace in (KERNEL_3, KERNEL_4)
        }
        self.required_attributes = [
            name for name, value in self.attributes.items() if value.required
        ]
        self.required_children = [child for child in self.children if child.fewest]
        self.values = [*filter(None, [self.text]), *self.attributes.values()]

    @property
    def outer_tag(self) -> str:
        """Return the name of the element that stands in the parent."""
        return self.wrapper or self.tag


def _attributes(*plain: str, **checked: Check) -> dict[str, Value]:
    """Return optional attributes by their XML names. JSON writes `Uri` for a final `URI`."""
    found = {}
    for name, check in {**dict.fromkeys(plain), **checked}.items():
        found[name] = Value(name.replace("URI", "Uri"), check)
    return found


def _required(name: str, allowed: terms.Terms) -> dict[str, Value]:
    return {name: Value(name, one_of(allowed), required=True)}


def _list(wrapper: str, tag: str, attributes: dict[str, Value]) -> Node:
    """Return a list whose entries have text, under the same names in XML and JSON."""
    return Node(tag, Value(tag), attributes, key=wrapper, repeats=True, wrapper=wrapper)


def _untyped(tag: str) -> Node:
    return Node(tag, Value(tag), untyped=True)


def _coordinate(tag: str, check: Check) -> Node:
    return Node(tag, Value(tag, check, required=True), fewest=1)


def _people(tag: str, attributes: dict[str, Value], details: Sequence[Node]) -> Node:
    """Return a list of creators or contributors."""
    name_attributes = _attributes(nameType=one_of(terms.NAME_TYPES)) | _LANGUAGE
    # The XSD allows an empty name everywhere but on the record's own contributors.
    text = Value("name", required=bool(attributes and details))
    name = Node(f"{tag}Name", text, name_attributes, fewest=1)
    children = (name, _untyped("givenName"), _untyped("familyName"), *details)
    return Node(tag, None, attributes, children, key=f"{tag}s", repeats=True, wrapper=f"{tag}s")


_LANGUAGE = {XML_LANG: Value("lang", values.language)}
_YEAR = Node("publicationYear", Value("publicationYear", values.year, required=True))
_TITLES = _list("titles", "title", _attributes(titleType=one_of(terms.TITLE_TYPES)) | _LANGUAGE)
_CONTRIBUTOR_TYPE = _required("contributorType", terms.CONTRIBUTOR_TYPES)
_RELATION = _required("relationType", terms.RELATION_TYPES) | _attributes("relationTypeInformation")
_METADATA_SCHEME = _attributes("relatedMetadataScheme", "schemeType", schemeURI=values.uri)

NAME_IDENTIFIER = Node(
    "nameIdentifier",
    Value("nameIdentifier"),
    _attributes("nameIdentifierScheme", "schemeURI"),
    key="nameIdentifiers",
    repeats=True,
    untyped=True,
)
_AFFILIATION = Node(
    "affiliation",
    Value("name"),
    _attributes("affiliationIdentifier", "affiliationIdentifierScheme", "schemeURI") | _LANGUAGE,
    key="affiliation",
    repeats=True,
    untyped=True,
)
_PERSON_DETAILS = (NAME_IDENTIFIER, _AFFILIATION)

_POSITION = (
    _coordinate("pointLongitude", values.longitude),
    _coordinate("pointLatitude", values.latitude),
)
POINT = Node("geoLocationPoint", children=_POSITION, key="geoLocationPoint", repeats=True)
BOX = Node(
    "geoLocationBox",
    children=(
        _coordinate("westBoundLongitude", values.longitude),
        _coordinate("eastBoundLongitude", values.longitude),
        _coordinate("southBoundLatitude", values.latitude),
        _coordinate("northBoundLatitude", values.latitude),
    ),
    key="geoLocationBox",
    repeats=True,
)
POLYGON = Node(
    "geoLocationPolygon",
    children=(
        Node("polygonPoint", children=_POSITION, key="polygonPoints", repeats=True, fewest=4),
        Node("inPolygonPoint", children=_POSITION, key="inPolygonPoint"),
    ),
    key="geoLocationPolygon",
    repeats=True,
)
_PLACE = Node(
    "geoLocationPlace",
    Value("geoLocationPlace"),
    _LANGUAGE,
    key="geoLocationPlace",
    repeats=True,
    untyped=True,
)
LOCATION = Node(
    "geoLocation",
    children=(_PLACE, POINT, BOX, POLYGON),
    key="geoLocations",
    repeats=True,
    wrapper="geoLocations",
)

FUNDER_IDENTIFIER = Node(
    "funderIdentifier",
    Value("funderIdentifier"),
    _required("funderIdentifierType", terms.FUNDER_IDENTIFIER_TYPES)
    | _attributes(schemeURI=values.uri),
)
_FUNDING = Node(
    "fundingReference",
    children=(
        Node("funderName", Value("funderName", required=True), fewest=1),
        FUNDER_IDENTIFIER,
        Node("awardNumber", Value("awardNumber"), _attributes(awardURI=values.uri)),
        Node("awardTitle", Value("awardTitle"), _LANGUAGE, untyped=True),
    ),
    key="fundingReferences",
    repeats=True,
    wrapper="fundingReferences",
)

_RELATED_ITEM = Node(
    "relatedItem",
    attributes=_required("relatedItemType", terms.RESOURCE_TYPES) | _RELATION,
    children=(
        Node(
            "relatedItemIdentifier",
            Value("relatedItemIdentifier"),
            _attributes(relatedItemIdentifierType=one_of(terms.IDENTIFIER_TYPES))
            | _METADATA_SCHEME,
            key="relatedItemIdentifier",
        ),
        _people("creator", {}, ()),
        _TITLES,
        _YEAR,
        _untyped("volume"),
        _untyped("issue"),
        Node("number", Value("number"), _attributes(numberType=one_of(terms.NUMBER_TYPES))),
        _untyped("firstPage"),
        _untyped("lastPage"),
        _untyped("publisher"),
        _untyped("edition"),
        _people("contributor", _CONTRIBUTOR_TYPE, ()),
    ),
    key="relatedItems",
    repeats=True,
    wrapper="relatedItems",
)

DESCRIPTION = _list(
    "descriptions", "description", _required("descriptionType", terms.DESCRIPTION_TYPES) | _LANGUAGE
)
IDENTIFIER = Node("identifier", Value("doi"), _attributes("identifierType"))
_CONTRIBUTORS = _people("contributor", _CONTRIBUTOR_TYPE, _PERSON_DETAILS)
_RESOURCE_TYPE = Node(
    "resourceType",
    Value("resourceType"),
    _required("resourceTypeGeneral", terms.RESOURCE_TYPES),
    key="types",
    fewest=1,
)
_PROPERTIES = (
    replace(_people("creator", {}, _PERSON_DETAILS), fewest=1),
    replace(_TITLES, fewest=1),
    Node(
        "publisher",
        Value("name", required=True),
        _attributes("publisherIdentifier", "publisherIdentifierScheme", schemeURI=values.uri)
        | _LANGUAGE,
        key="publisher",
        fewest=1,
    ),
    replace(_YEAR, fewest=1),
    _RESOURCE_TYPE,
    _list(
        "subjects",
        "subject",
        _attributes("subjectScheme", schemeURI=values.uri, valueURI=values.uri)
        | _attributes(classificationCode=values.uri)
        | _LANGUAGE,
    ),
    _CONTRIBUTORS,
    _list(
        "dates", "date", _required("dateType", terms.DATE_TYPES) | _attributes("dateInformation")
    ),
    Node("language", Value("language", values.language)),
    Node(
        "alternateIdentifier",
        Value("identifier"),
        {"alternateIdentifierType": Value("identifierType", required=True)},
        key="identifiers",
        repeats=True,
        wrapper="alternateIdentifiers",
    ),
    _list(
        "relatedIdentifiers",
        "relatedIdentifier",
        _required("relatedIdentifierType", terms.IDENTIFIER_TYPES)
        | _RELATION
        | _attributes(resourceTypeGeneral=one_of(terms.RESOURCE_TYPES))
        | _METADATA_SCHEME,
    ),
    _list("sizes", "size", {}),
    _list("formats", "format", {}),
    Node("version", Value("version")),
    _list(
        "rightsList",
        "rights",
        _attributes(rightsURI=values.uri)
        | _attributes("rightsIdentifier", "rightsIdentifierScheme", schemeURI=values.uri)
        | _LANGUAGE,
    ),
    DESCRIPTION,
    LOCATION,
    _FUNDING,
    _RELATED_ITEM,
)


def _in_kernel_3(node: Node) -> Node:
    """Return a property as kernel-3 has it. That needs no type, and has funders as contributors."""
    if node is _RESOURCE_TYPE:
        return replace(node, fewest=0)
    if node is _CONTRIBUTORS:
        allowed = _required("contributorType", terms.KERNEL_3_CONTRIBUTOR_TYPES)
        return replace(node, attributes=allowed)
    return node


RESOURCE = Node("resource", children=(IDENTIFIER, *_PROPERTIES))
KERNEL_3_RESOURCE = Node("resource", children=(IDENTIFIER, *map(_in_kernel_3, _PROPERTIES)))

# The JSON attributes that hold metadata.
PROPERTY_NAMES = frozenset(node.key or node.tag for node in _PROPERTIES) | {"alternateIdentifiers"}
