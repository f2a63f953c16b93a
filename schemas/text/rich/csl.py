"""Renders rich text in the markup of CSL JSON, which has five tags and no escapes."""

import re

from schemas.text.rich.formulas import inline_formula
from schemas.text.rich.markup import RichText, has_markup, unescaped
from schemas.text.rich.plain import heading_ending
from schemas.text.rich.spans import BLOCK_STYLES, Node, Span, Style, spans_of
from schemas.xml.elements import collapse

# This invisible character keeps a citation processor from reading text as one of its tags.
WORD_JOINER = "\u2060"

_TAGS = {
    Style.ITALIC: ("<i>", "</i>"),
    Style.BOLD: ("<b>", "</b>"),
    Style.SUBSCRIPT: ("<sub>", "</sub>"),
    Style.SUPERSCRIPT: ("<sup>", "</sup>"),
    Style.SMALL_CAPS: ('<span style="font-variant:small-caps;">', "</span>"),
}
_LOOKS_LIKE_A_TAG = re.compile(r"<(?=/?(?:i|b|sub|sup|sc|span)[ >])")


def to_csl(text: RichText) -> str:
    """Return the text on one line, with CSL's tags for the styles that it has."""
    if not has_markup(text):
        return _text(unescaped(text))
    return collapse(_nodes(spans_of(text)))


def _text(text: str) -> str:
    return _LOOKS_LIKE_A_TAG.sub("<" + WORD_JOINER, text) if "<" in text else text


def _nodes(nodes: list[Node]) -> str:
    return "".join(_text(node) if isinstance(node, str) else _span(node) for node in nodes)


def _span(span: Span) -> str:
    if span.style is Style.FORMULA:
        return _nodes(inline_formula(span))
    content = _nodes(span.children)
    if span.style is Style.HEADING:
        return f" {content.strip()}{heading_ending(content)}"
    if span.style in BLOCK_STYLES:
        return f" {content} "
    if span.style not in _TAGS or not content.strip():
        return content
    opening, closing = _TAGS[span.style]
    return f"{opening}{content}{closing}"
