"""Turns DataCite's descriptions into the record's passages, and back.

The schema allows no markup but <br/>, so many repositories send escaped HTML, which DataCite shows
as markup. Such a description is kept as it came, beside the rich text that is made from it.
"""

import html
import re
from xml.sax.saxutils import quoteattr

from lxml import etree

from schemas.datacite.schema import LINE_BREAK, Properties
from schemas.datacite.terms import DESCRIPTION_TYPES
from schemas.model.work import Text
from schemas.text.characters import NOT_IN_XML
from schemas.text.rich import RichText, from_plain, read_markup, to_plain
from schemas.text.rich.markup import unescaped
from schemas.xml.elements import collapse

_BETWEEN_PARAGRAPHS = "</p><p>"
# The elements of HTML that are read: those that end a paragraph, those that are kept within one,
# and those that give only their content.
_BLOCKS = frozenset("blockquote br div h1 h2 h3 h4 h5 h6 hr li ol p pre table tr ul".split())
_INLINE = frozenset("a b em i strong sub sup tt u".split())
_UNMARKED = frozenset("code font img span style tbody td th thead".split())
_NAMES = "|".join(sorted(_BLOCKS | _INLINE | _UNMARKED))
_TAG = re.compile(rf"<(/?)({_NAMES})(\s[^<>]*|/)?>", re.IGNORECASE | re.ASCII)
# An opening tag alone may be meant as text, as in `a<b and c>d`. These forms are not.
_SIGN_OF_HTML = re.compile(
    rf"</(?:{_NAMES})>|<(?:br|p) ?/?>|&(?:amp|lt|gt|quot|apos|nbsp|#\d{{1,7}}|#x[\da-f]{{1,6}});",
    re.IGNORECASE | re.ASCII,
)
_HREF = re.compile(r"""\bhref=["']([^"']*)""")
_ENTITY = re.compile(r"&#?\w{1,31};", re.ASCII)


def text_of(entry: Properties) -> Text:
    """Return the passage for one description."""
    kind = DESCRIPTION_TYPES.stored[entry["descriptionType"]]
    kind = "description" if kind == "other" else kind
    written, language = entry.get("description", ""), entry.get("lang", "")
    if ("<" in written or "&" in written) and _SIGN_OF_HTML.search(written):
        return Text(_from_html(written), kind, language=language, stated_html=written)
    return Text(_as_paragraphs(from_plain(written).split(LINE_BREAK)), kind, language=language)


def description_properties(text: Text) -> Properties:
    """Return a passage as it was deposited, unless it has been edited since."""
    written = text.stated_html
    if not written or _from_html(written) != text.text:
        paragraphs = text.text.removeprefix("<p>").removesuffix("</p>").split(_BETWEEN_PARAGRAPHS)
        if any("<" in paragraph for paragraph in paragraphs):
            written = to_plain(text.text)
        else:
            written = unescaped(RichText(LINE_BREAK.join(paragraphs)))
    return {
        "description": written,
        "descriptionType": DESCRIPTION_TYPES.find(text.kind) or "Other",
        "lang": text.language,
    }


def _as_paragraphs(paragraphs: list[str]) -> RichText:
    if len(paragraphs) <= 1:
        return RichText("".join(paragraphs))
    return RichText(f"<p>{_BETWEEN_PARAGRAPHS.join(paragraphs)}</p>")


def _from_html(written: str) -> RichText:
    """Return HTML as paragraphs with face markup. What is not a tag that we know stays text."""
    written = written.replace(LINE_BREAK, "<br>")
    paragraphs: list[list[str]] = [[]]
    end, in_style_sheet = 0, False
    for tag in _TAG.finditer(written):
        if not in_style_sheet:
            paragraphs[-1].append(from_plain(_without_entities(written[end : tag.start()])))
        end = tag.end()
        slash, name = tag[1], tag[2].lower()
        in_style_sheet = name == "style" and not slash
        if name in _BLOCKS:
            paragraphs.append([])
        elif name == "a" and (address := _HREF.search(tag[3] or "")):
            paragraphs[-1].append(f"<a href={quoteattr(_without_entities(address[1]))}>")
        elif name in _INLINE:
            paragraphs[-1].append(f"<{slash}{name}>")
        elif name in ("td", "th"):
            paragraphs[-1].append(" ")
    paragraphs[-1].append(from_plain(_without_entities(written[end:])))
    balanced = (_balanced("".join(pieces)) for pieces in paragraphs)
    return _as_paragraphs(list(filter(None, balanced)))


def _balanced(paragraph: str) -> str:
    """Return a paragraph as rich text, in which every tag is closed."""
    if "<" not in paragraph:
        return collapse(paragraph)
    parser = etree.HTMLParser(encoding="utf-8")
    return read_markup(etree.fromstring(f"<html><body>{paragraph}".encode(), parser)[0])


def _without_entities(text: str) -> str:
    if "&" not in text:
        return text
    return NOT_IN_XML.sub(" ", _ENTITY.sub(lambda entity: html.unescape(entity[0]), text))
