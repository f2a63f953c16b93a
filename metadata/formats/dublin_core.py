"""Simple Dublin Core, as OAI-PMH requires it."""

from lxml import etree

from metadata.formats.item import Item, inverted, link_to
from metadata.formats.xml import add_if
from schemas.xml.elements import Element

NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"

_DC = "http://purl.org/dc/elements/1.1/"


def element(item: Item) -> Element:
    work = item.work
    root = etree.Element(f"{{{NAMESPACE}}}dc", nsmap={"oai_dc": NAMESPACE, "dc": _DC})
    fields = {
        "title": [work.full_title],
        "creator": [*map(inverted, item.authors)],
        "contributor": [*map(inverted, item.editors)],
        "publisher": [work.publisher],
        "date": [item.iso_date],
        "type": ["" if item.is_party else item.type_in("dcmitype"), work.type],
        "identifier": [item.link],
        "source": [work.container, *(f"urn:issn:{issn}" for issn in work.issns)],
        "language": [item.language],
        "description": [item.abstract],
        "relation": [link_to(link.target) for link in item.linked_dois],
        "rights": item.licences,
    }
    for name, texts in fields.items():
        for text in texts:
            add_if(root, f"{{{_DC}}}{name}", text)
    return root
