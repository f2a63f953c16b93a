"""Renders rich text as LaTeX, for BibTeX."""

from collections.abc import Callable
from itertools import groupby

from schemas.text.rich.formulas import inline_formula
from schemas.text.rich.markup import RichText, has_markup, unescaped
from schemas.text.rich.spans import BLOCK_STYLES, Node, Span, Style, spans_of
from schemas.xml.elements import collapse

_COMMANDS = {
    Style.ITALIC: "textit",
    Style.BOLD: "textbf",
    Style.UNDERLINE: "underline",
    Style.SMALL_CAPS: "textsc",
    Style.MONOSPACE: "texttt",
    Style.SUBSCRIPT: "textsubscript",
    Style.SUPERSCRIPT: "textsuperscript",
}


def to_latex(text: RichText, escape: Callable[[str], str]) -> str:
    """Return the text on one line, with LaTeX's commands. `escape` writes each run of characters.

    Each command stands in two pairs of braces. BibTeX changes the case of a group that starts
    with a backslash, and a species' name or a formula must keep its own.
    """
    if not has_markup(text):
        return escape(unescaped(text))
    return collapse(_nodes(spans_of(text), escape))


def _nodes(nodes: list[Node], escape: Callable[[str], str]) -> str:
    # Neighbouring texts are escaped as one, because a formula's accent follows its letter.
    pieces: list[str] = []
    for is_text, run in groupby(nodes, key=lambda node: isinstance(node, str)):
        if is_text:
            pieces.append(escape("".join(map(str, run))))
        else:
            pieces += [_span(node, escape) for node in run if isinstance(node, Span)]
    return "".join(pieces)


def _span(span: Span, escape: Callable[[str], str]) -> str:
    if span.style is Style.FORMULA:
        return _nodes(inline_formula(span), escape)
    content = _nodes(span.children, escape)
    if span.style in BLOCK_STYLES:
        return f" {content} "
    if span.style not in _COMMANDS:
        return content
    return "{{\\" + _COMMANDS[span.style] + "{" + content + "}}}"
