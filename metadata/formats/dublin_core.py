"""Simple Dublin Core, as OAI-PMH requires it."""

from lxml import etree

from metadata.formats.facts import Facts, unique
from metadata.formats.identifiers import language_tag
from metadata.formats.item import Item, link_to
from metadata.formats.status_notes import is_own, notes_about
from metadata.formats.xml import XML_LANG, add_if
from schemas.model.bibliographic import full_title
from schemas.text.rich import to_plain
from schemas.xml.elements import Element

NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"

_DC = "http://purl.org/dc/elements/1.1/"


def element(item: Item) -> Element:
    """Return the record as an <oai_dc:dc> element."""
    root = etree.Element(f"{{{NAMESPACE}}}dc", nsmap={"oai_dc": NAMESPACE, "dc": _DC})
    for name, text, language in _texts_with_language(item.facts):
        add_if(root, f"{{{_DC}}}{name}", text, **{XML_LANG: language_tag(language)})
    for name, texts in _other_texts(item).items():
        for text in texts:
            add_if(root, f"{{{_DC}}}{name}", text)
    return root


def _texts_with_language(facts: Facts) -> list[tuple[str, str, str]]:
    texts = [("title", facts.plain_title, facts.title_language)]
    for title in facts.other_titles:
        texts.append(("title", to_plain(full_title(title)), title.language))
    for subject in facts.subjects:
        texts.append(("subject", subject.text, subject.language))
    for description in facts.descriptions:
        texts.append(("description", to_plain(description.text), description.language))
    return texts


def _other_texts(item: Item) -> dict[str, list[str]]:
    facts, work = item.facts, item.facts.work
    contributors = [*facts.editors, *facts.translators, *facts.other_contributors]
    isbns = [f"urn:isbn:{isbn}" for isbn in facts.isbns]
    issns = [f"urn:issn:{issn}" for issn in facts.issns]
    source = to_plain(facts.container_title) or facts.server
    return {
        "description": notes_about(item),
        "creator": [person.inverted_name for person in facts.authors],
        "contributor": [person.inverted_name for person in contributors],
        "publisher": [facts.publisher.name],
        "date": [facts.iso_date],
        "type": ["" if item.is_party else item.type_in("dcmitype"), work.type],
        "format": [*(form.media_type or form.text for form in work.formats), *work.sizes],
        "identifier": [item.link, facts.number, *([] if facts.container else isbns)],
        "source": [source, *issns, *(isbns if facts.container else [])],
        "language": [facts.language],
        "relation": [link_to(doi) for doi in _related_dois(item)],
        "coverage": [place.name for place in work.places],
        "rights": unique(licence.url or licence.name for licence in facts.licences),
    }


def _related_dois(item: Item) -> list[str]:
    notices = [notice.doi for notice in item.status.updates if not is_own(notice, item)]
    return unique([*(link.target for link in item.linked_dois), *notices, item.status.alias_of])
