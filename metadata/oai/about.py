"""Says a work's status in an OAI-PMH record's `<about>` elements.

A kernel declaration must come back as it was deposited, so the status cannot go inside it. Simple
Dublin Core is used because every harvester has its schema.
"""

from collections.abc import Iterator

from lxml import etree

from metadata.formats import dublin_core
from metadata.formats.item import link_to
from metadata.formats.xml import add_if
from metadata.status import ACTIVE, RecordStatus
from schemas.xml.elements import Element

_DC = "http://purl.org/dc/elements/1.1/"


def statements(status: RecordStatus) -> Iterator[Element]:
    """Yield the status unless it is active, and then each of the owner's notices.

    Other members' claims are left out, as they do not move the record's datestamp.
    """
    if status.status != ACTIVE:
        target = link_to(status.alias_of) if status.alias_of else ""
        yield _statement(type=status.status, description=status.withdrawal, relation=target)
    for notice in status.updates:
        yield _statement(type=notice.type, date=notice.date, relation=link_to(notice.doi))


def _statement(**fields: str) -> Element:
    namespaces = {"oai_dc": dublin_core.NAMESPACE, "dc": _DC}
    root = etree.Element(f"{{{dublin_core.NAMESPACE}}}dc", nsmap=namespaces)
    for name, text in fields.items():
        add_if(root, f"{{{_DC}}}{name}", text)
    return root
