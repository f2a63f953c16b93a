"""Writes DataCite's properties as the attributes of its JSON."""

from schemas.datacite import schema
from schemas.datacite.containers import containing
from schemas.datacite.from_record import identifier_type, properties_of
from schemas.datacite.schema import Properties
from schemas.dictionary import shipped
from schemas.model.bibliographic import bibliographic
from schemas.model.description import Description
from schemas.text.rich import to_plain

# DataCite adds the type in other vocabularies: its name for each, and the dictionary's.
_DERIVED_TYPES = {"schemaOrg": "schema", "citeproc": "csl", "bibtex": "bibtex", "ris": "ris"}


def write_attributes(
    doi: str,
    description: Description,
    *,
    publisher_object: bool = True,
    affiliation_objects: bool = True,
) -> Properties:
    """Return the attributes of a record that came in DataCite's form, or of a draft.

    With the defaults, they are read as the same record again. DataCite's REST API gives the
    publisher and the affiliations as names alone, unless it is asked for objects.
    """
    attributes = attributes_from(doi, properties_of(description), description)
    return with_names_only(
        attributes, publisher=not publisher_object, affiliations=not affiliation_objects
    )


def attributes_from(doi: str, properties: Properties, description: Description) -> Properties:
    """Return a record's properties in DataCite's shapes, with its derived types and container."""
    attributes: Properties = {"doi": doi}
    for node in schema.RESOURCE.children:
        if node is not schema.IDENTIFIER:
            key = node.key or node.tag
            attributes[key] = properties.get(key, [] if node.repeats else None)
    for role in ("creators", "contributors"):
        attributes[role] = [_person(person) for person in attributes[role]]
    attributes["titles"] = [{"title": "", **title} for title in attributes["titles"]]
    if year := attributes["publicationYear"]:
        attributes["publicationYear"] = _number(year)
    attributes["types"] = _types(attributes["types"], description)
    attributes["alternateIdentifiers"] = [
        {"alternateIdentifier": one["identifier"], "alternateIdentifierType": one["identifierType"]}
        for one in attributes["identifiers"]
    ]
    attributes["sizes"] = [entry["size"] for entry in attributes["sizes"]]
    attributes["formats"] = [entry["format"] for entry in attributes["formats"]]
    attributes["geoLocations"] = [_location(entry) for entry in attributes["geoLocations"]]
    attributes["relatedItems"] = [_related_item(entry) for entry in attributes["relatedItems"]]
    attributes["container"] = _container(description)
    return attributes


def with_names_only(attributes: Properties, *, publisher: bool, affiliations: bool) -> Properties:
    """Return the attributes with the publisher, the affiliations or both as plain names."""
    changed = dict(attributes)
    if publisher and attributes["publisher"]:
        changed["publisher"] = attributes["publisher"].get("name")
    if affiliations:
        for role in ("creators", "contributors"):
            changed[role] = [
                {
                    **person,
                    "affiliation": [one["name"] for one in person["affiliation"] if "name" in one],
                }
                for person in attributes[role]
            ]
    return changed


def _person(person: Properties) -> Properties:
    return {
        "name": "",
        **person,
        "affiliation": person.get("affiliation", []),
        "nameIdentifiers": person.get("nameIdentifiers", []),
    }


def _types(stated: Properties | None, description: Description) -> Properties:
    if not stated:
        return {}
    types = dict(stated)
    dictionary = shipped()
    for key, vocabulary in _DERIVED_TYPES.items():
        types[key] = dictionary.mapped("creationType", description.work.type, vocabulary)
    return types


def _number(text: str) -> int | float | str:
    """Return a number as a JSON number, unless that would change its digits, as in 52.380."""
    number = float(text)
    for candidate in (int(number), number):
        if repr(candidate) == text:
            return candidate
    return text


def _coordinates(entry: Properties) -> Properties:
    return {key: _number(text) for key, text in entry.items()}


def _location(entry: Properties) -> Properties:
    """Return a location of the record, which has at most one name, one point and one box."""
    location: Properties = {}
    for place in entry.get("geoLocationPlace", ()):
        # A name is an object only if it has a language, for which DataCite's JSON has no place.
        location["geoLocationPlace"] = place if "lang" in place else place["geoLocationPlace"]
    for key in ("geoLocationPoint", "geoLocationBox"):
        for shape in entry.get(key, ()):
            location[key] = _coordinates(shape)
    if polygons := [_polygon(polygon) for polygon in entry.get("geoLocationPolygon", ())]:
        location["geoLocationPolygon"] = polygons if len(polygons) > 1 else polygons[0]
    return location


def _polygon(polygon: Properties) -> list[Properties]:
    points = [{"polygonPoint": _coordinates(point)} for point in polygon["polygonPoints"]]
    if "inPolygonPoint" in polygon:
        points.append({"inPolygonPoint": _coordinates(polygon["inPolygonPoint"])})
    return points


def _related_item(entry: Properties) -> Properties:
    item = {"creators": [], "titles": [], "contributors": [], **entry}
    item["creators"] = [{"name": "", **person} for person in item["creators"]]
    if "schemeUri" in entry.get("relatedItemIdentifier", ()):
        # This is the one place where DataCite's JSON keeps the XML's spelling.
        identifier = dict(entry["relatedItemIdentifier"])
        identifier["schemeURI"] = identifier.pop("schemeUri")
        item["relatedItemIdentifier"] = identifier
    return item


def _container(description: Description) -> Properties:
    """Return what the work is in, with its place there. It is empty if the record names nothing."""
    work = description.work
    place = bibliographic(work)
    title = place.container.main_title if place.container else None
    container = {
        "title": to_plain(title.text) if title else "",
        "volume": place.volume,
        "issue": place.issue,
        "number": work.article_number or place.chapter or work.series_number,
        "firstPage": work.first_page,
        "lastPage": work.last_page,
    }
    for relation in containing(description.parts.relations or ()):
        if relation.target:
            container["identifier"] = relation.target
            container["identifierType"] = identifier_type(relation)
            break
    stated = {key: value for key, value in container.items() if value}
    if not stated:
        return {}
    return {"type": "DataRepository" if work.type == "Dataset" else "Series", **stated}
