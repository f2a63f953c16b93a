"""Renders rich text as HTML that is safe to put in a page."""

from html import escape

from schemas.text.rich import allowed, formulas
from schemas.text.rich.markup import MAX_DEPTH, RichText, has_markup, unescaped
from schemas.text.rich.plain import plain_text_of
from schemas.text.rich.spans import BLOCK_STYLES, Node, Span, Style, spans_of
from schemas.xml.elements import Element, collapse, local_name

# Each style's element, and its attributes.
_TAGS = {
    Style.ITALIC: ("i", ""),
    Style.BOLD: ("b", ""),
    Style.UNDERLINE: ("u", ""),
    Style.STRIKE: ("s", ""),
    Style.MONOSPACE: ("code", ""),
    Style.SUBSCRIPT: ("sub", ""),
    Style.SUPERSCRIPT: ("sup", ""),
    Style.OVERLINE: ("span", ' class="overline"'),
    Style.SMALL_CAPS: ("span", ' class="small-caps"'),
    Style.PARAGRAPH: ("p", ""),
    Style.HEADING: ("p", ' class="section-heading"'),
    Style.LIST: ("ul", ""),
    Style.LIST_ITEM: ("li", ""),
    Style.TABLE: ("table", ""),
    Style.ROW: ("tr", ""),
    Style.CELL: ("td", ""),
}
_MATHML_ATTRIBUTES = ("accent", "mathvariant", "stretchy", "linethickness")


def to_html(text: RichText, *, inline: bool = False) -> str:
    """Return the text as HTML. With `inline` it has no blocks or links, so it fits in a heading."""
    if not has_markup(text):
        return escape(unescaped(text))
    return collapse(_nodes(spans_of(text), inline))


def _nodes(nodes: list[Node], inline: bool) -> str:
    return "".join(escape(node) if isinstance(node, str) else _span(node, inline) for node in nodes)


def _span(span: Span, inline: bool) -> str:
    if span.style is Style.FORMULA:
        return _formula(span)
    content = _nodes(span.children, inline)
    if inline and span.style in BLOCK_STYLES:
        return f" {content} "
    if span.style is Style.LINE_BREAK:
        return "<br>"
    if span.style is Style.LINK:
        href = "" if span.element is None else span.element.get("href", "")
        if inline or not allowed.is_web_address(href):
            return content
        return f'<a href="{escape(href)}" rel="nofollow">{content or escape(href)}</a>'
    tag, attributes = _TAGS[span.style]
    if span.style is Style.PARAGRAPH and _holds_a_block(span):
        tag = "div"  # JATS lets a paragraph hold a list or a table, and HTML does not.
    return f"<{tag}{attributes}>{content}</{tag}>"


def _holds_a_block(span: Span) -> bool:
    styles = {child.style for child in span.children if isinstance(child, Span)}
    return bool(styles & BLOCK_STYLES - {Style.LINE_BREAK})


def _formula(span: Span) -> str:
    """Return a simple formula as text, which takes the page's font, and any other as MathML."""
    nodes = formulas.inline_formula(span)
    if span.element is None or formulas.reads_well_inline(span.element):
        return _nodes(nodes, inline=True)
    content = "".join(_mathml(child, 0) for child in span.element)
    return f'<math alttext="{escape(plain_text_of(nodes))}">{content}</math>'


def _mathml(element: Element, depth: int) -> str:
    name = local_name(element)
    if name in formulas.HIDDEN:
        return ""
    if name not in allowed.MATHML_ELEMENTS or depth >= MAX_DEPTH:
        name = "mtext"
    if name in formulas.TOKENS:
        parts = [escape("".join(element.itertext()))]
    else:
        parts = [_mathml(child, depth + 1) for child in element]
    if name == "mfenced":  # Browsers have dropped this element.
        opening, closing = escape(element.get("open", "(")), escape(element.get("close", ")"))
        return f"<mrow><mo>{opening}</mo>{'<mo>,</mo>'.join(parts)}<mo>{closing}</mo></mrow>"
    attributes = "".join(
        f' {key}="{escape(value)}"' for key, value in element.items() if key in _MATHML_ATTRIBUTES
    )
    return f"<{name}{attributes}>{''.join(parts)}</{name}>"
