"""Writes records in our own batch format. A record that was read from it reads the same again."""

from collections.abc import Iterable

from lxml import etree
from msgspec.structs import replace

from schemas.datacite.from_record import properties_of
from schemas.datacite.to_record import SOURCE
from schemas.datacite.xml_writer import resource_element
from schemas.kernel.declaration_writer import add, add_declaration
from schemas.kernel.details_writer import add_details
from schemas.kernel.reader import NAMESPACE, ROOT
from schemas.model.parts import Relation
from schemas.model.records import Record, Value
from schemas.validation import handle_values
from schemas.xml.elements import Element


def record_element(record: Record, *, with_work: bool = False) -> Element:
    """Return a <record> with its own timestamp. What the format has no place for is left out.

    `with_work` adds <work>, for a work from a form or a table.
    """
    element = etree.Element(f"{{{NAMESPACE}}}record", nsmap={None: NAMESPACE})
    element.set("timestamp", str(record.timestamp))
    add(element, "url", record.url)
    relations = record.description.parts.relations or ()
    if record.description.work.source == SOURCE:
        relations = _add_resource(element, record)
    else:
        add_declaration(element, record.doi, record.description.kernel)
        add_details(element, record.description, with_work=with_work)
    for value in record.values or ():
        _add_value(element, value)
    for profile in record.profiles or ():
        add(element, "profile", profile.lower())
    for relation in relations:
        if relation.scheme == "doi" or with_work:
            _add_relation(element, relation)
    for profile_element in record.description.parts.profile_elements or ():
        element.append(_unformatted(profile_element.xml))
    return element


def batch_file(records: Iterable[Element], batch_id: str, depositor: str) -> bytes:
    """Return a batch that holds these <record> elements, which it takes from their parents.

    It names no mail address, so its log goes to the member that deposits it.
    """
    root = etree.Element(ROOT, nsmap={None: NAMESPACE})
    head = add(root, "head")
    add(head, "batchId", batch_id)
    # Each record has a timestamp of its own, so this one decides nothing.
    add(head, "timestamp", "0")
    add(add(head, "depositor"), "name", depositor)
    root.extend(list(records))
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _unformatted(xml: str) -> Element:
    """Return an element that is written as it is, even in an indented file."""
    element = etree.fromstring(xml, etree.XMLParser(resolve_entities=False, huge_tree=True))
    if len(element) and element.text is None:
        # libxml2 indents nothing inside an element that holds text, even an empty one.
        element.text = ""
    if None not in element.nsmap and element.find(".//{}*") is not None:
        # lxml would let the unqualified elements take the batch's namespace.
        element.set("xmlns", "")
    return element


def _add_resource(element: Element, record: Record) -> tuple[Relation, ...]:
    """Add a DataCite <resource>. Return the relations that were stated beside it, not in it."""
    parts = record.description.parts
    inside, beside = [], []
    for relation in parts.relations or ():
        if relation.scheme == "doi" and not (relation.datacite_type or relation.stated_as):
            beside.append(relation)
        else:
            inside.append(relation)
    description = replace(record.description, parts=replace(parts, relations=tuple(inside)))
    element.append(resource_element(record.doi, properties_of(description)))
    return tuple(beside)


def _add_relation(record: Element, relation: Relation) -> None:
    add(
        record,
        "relation",
        relation.target,
        relator=relation.relator,
        scheme="" if relation.scheme == "doi" else relation.scheme,
        description=relation.description,
    )


def _add_value(record: Element, value: Value) -> None:
    if value.type != handle_values.LOCATIONS:
        add(record, "value", value.data, type=value.type)
        return
    stored = handle_values.parse_fragment(value.data, "locations")
    if stored is not None and stored.find("location") is not None:
        holder = add(record, "locations", chooseby=stored.get("chooseby", ""))
        for location in stored.iterchildren("location"):
            add(holder, "location").attrib.update(dict(location.items()))
