"""Rich text as a tree of styled spans, which the renderers share.

Face markup and JATS have different names for the same styles. Here each style has one.
"""

import re
from dataclasses import dataclass, field
from enum import StrEnum

from schemas.text.rich.markup import MAX_DEPTH, RichText, parse
from schemas.xml.elements import Element, local_name


class Style(StrEnum):
    ITALIC = "italic"
    BOLD = "bold"
    UNDERLINE = "underline"
    OVERLINE = "overline"
    STRIKE = "strike"
    SMALL_CAPS = "small-caps"
    MONOSPACE = "monospace"
    SUBSCRIPT = "subscript"
    SUPERSCRIPT = "superscript"
    LINK = "link"
    FORMULA = "formula"
    LINE_BREAK = "line-break"
    PARAGRAPH = "paragraph"
    HEADING = "heading"
    LIST = "list"
    LIST_ITEM = "list-item"
    TABLE = "table"
    ROW = "row"
    CELL = "cell"


# The styles that set their text apart from what is round it.
BLOCK_STYLES = frozenset(
    {
        Style.LINE_BREAK,
        Style.PARAGRAPH,
        Style.HEADING,
        Style.LIST,
        Style.LIST_ITEM,
        Style.TABLE,
        Style.ROW,
        Style.CELL,
    }
)


@dataclass(frozen=True, slots=True)
class Span:
    style: Style
    children: list["Node"] = field(default_factory=list)
    # The element of a link or a formula. A formula has no children: `formulas` reads this.
    element: Element | None = None


Node = str | Span

_STYLES = {
    **dict.fromkeys(("i", "em", "italic"), Style.ITALIC),
    **dict.fromkeys(("b", "strong", "bold"), Style.BOLD),
    **dict.fromkeys(("u", "underline"), Style.UNDERLINE),
    **dict.fromkeys(("ovl", "overline"), Style.OVERLINE),
    **dict.fromkeys(("scp", "sc"), Style.SMALL_CAPS),
    **dict.fromkeys(("tt", "monospace", "code"), Style.MONOSPACE),
    **dict.fromkeys(("a", "ext-link", "uri"), Style.LINK),
    **dict.fromkeys(("p", "preformat", "term", "attrib"), Style.PARAGRAPH),
    **dict.fromkeys(("title", "label"), Style.HEADING),
    **dict.fromkeys(("td", "th"), Style.CELL),
    "strike": Style.STRIKE,
    "sub": Style.SUBSCRIPT,
    "sup": Style.SUPERSCRIPT,
    "break": Style.LINE_BREAK,
    "list": Style.LIST,
    "list-item": Style.LIST_ITEM,
    "table": Style.TABLE,
    "tr": Style.ROW,
}
_TEX_DELIMITERS = re.compile(r"\A(?:\$\$?|\\[(\[])|(?:\$\$?|\\[)\]])\Z")


def spans_of(text: RichText) -> list[Node]:
    """Return the text's spans. A heading that names a whole abstract is left out."""
    nodes = _content(parse(text), 0)
    filled = [node for node in nodes if not (isinstance(node, str) and node.isspace())]
    if len(filled) > 1 and _is_heading(filled[0]) and _names_the_whole(filled):
        nodes.remove(filled[0])
    return nodes


def _is_heading(node: Node) -> bool:
    return isinstance(node, Span) and node.style is Style.HEADING


def _names_the_whole(nodes: list[Node]) -> bool:
    """Return whether the first heading is the abstract's own, and not that of its first section."""
    return _is_heading(nodes[1]) or not any(map(_is_heading, nodes[1:]))


def _content(element: Element, depth: int) -> list[Node]:
    if depth >= MAX_DEPTH:
        return ["".join(element.itertext())]
    nodes: list[Node] = [element.text] if element.text else []
    for child in element:
        nodes += _nodes(child, depth + 1)
        if child.tail:
            nodes.append(child.tail)
    return nodes


def _nodes(element: Element, depth: int) -> list[Node]:
    name = local_name(element)
    if name == "math":
        return [Span(Style.FORMULA, element=element)]
    if name == "tex-math":
        return [_tex_source("".join(element.itertext()))]
    if name in ("alternatives", "inline-formula", "disp-formula"):
        # A formula is often given as MathML, as TeX and as a picture. One of them is enough.
        for preferred in ("math", "tex-math"):
            formula = element.find(preferred)
            if formula is not None and not (element.text or "").strip():
                return _nodes(formula, depth + 1)
    if name in _STYLES:
        return [Span(_STYLES[name], _content(element, depth), element)]
    return _content(element, depth)


def _tex_source(source: str) -> str:
    """Return a TeX formula without the document and the dollar signs round it."""
    body = source.rpartition(r"\begin{document}")[2].partition(r"\end{document}")[0]
    return _TEX_DELIMITERS.sub("", body.strip())
