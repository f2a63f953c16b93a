"""Reads a Crossref element's titles, abstracts and other passages."""

import re

from msgspec.structs import replace

from schemas.crossref.children import Children, name_of
from schemas.model.work import Text, Title
from schemas.text.rich import from_plain, read_markup, to_plain
from schemas.xml.elements import Element

XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
# The kind of passage that each element holds.
TEXT_KINDS = {
    "abstract": "abstract",
    "description": "description",
    "intent_statement": "intent",
    "competing_interest_statement": "competing-interests",
}

_PLAIN_TITLES = {"full_title": "", "proceedings_title": "", "abbrev_title": "abbreviated"}
_LANGUAGE = re.compile(r"[a-zA-Z]{2,3}(?:-[a-zA-Z0-9]{1,8})*")


def language_of(element: Element) -> str:
    """Return an element's language, or an empty string if that is no language tag."""
    tag = (element.get("language") or element.get(XML_LANG) or "").strip()
    return tag if tag and _LANGUAGE.fullmatch(tag) else ""


def titles_of(children: Children, language: str) -> tuple[Title, ...]:
    """Return an element's titles. `language` is the work's."""
    titles: list[Title] = []
    for group in children.all("titles"):
        for element in group:
            _add_title(titles, element)
    # Beside an original title in the work's language, the first one is a translation of it.
    has_main_title = titles and not titles[0].kind
    if language and has_main_title and all(title.language != language for title in titles):
        titles[0] = replace(titles[0], language=language)
    for name, kind in _PLAIN_TITLES.items():
        if name in children:
            titles += [Title(from_plain(text), kind=kind) for text in children.texts(name)]
    return tuple(titles)


def read_text(element: Element, kind: str) -> Text:
    subtype = element.get("abstract-type", "").strip()
    return Text(read_markup(element), kind, subtype, language_of(element))


def _add_title(titles: list[Title], element: Element) -> None:
    name, text = name_of(element.tag), read_markup(element)
    if not text or (len(element) and not to_plain(text)):
        return
    if name == "subtitle" and titles and not titles[-1].subtitle:
        titles[-1] = replace(titles[-1], subtitle=text)
    elif name == "original_language_title":
        titles.append(Title(text, kind="original", language=language_of(element)))
    else:
        titles.append(Title(text))
