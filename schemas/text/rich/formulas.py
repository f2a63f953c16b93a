"""Writes a MathML formula on one line, as text with subscripts and superscripts."""

import re

from schemas.text.rich.markup import MAX_DEPTH
from schemas.text.rich.spans import Node, Span, Style
from schemas.xml.elements import Element, collapse, local_name

TOKENS = frozenset({"mi", "mn", "mo", "ms", "mtext"})
HIDDEN = frozenset({"annotation", "annotation-xml", "mphantom"})

# MathML's invisible operators, such as the one for multiplication.
_INVISIBLE = dict.fromkeys(range(0x2061, 0x2065))
_APPLY_FUNCTION = "\u2061"
# The elements that only hold others together.
_ROWS = frozenset({"math", "mrow", "mstyle", "mpadded", "msqrt"})
_NOT_OPERANDS = frozenset({"mo", "mtext", "mspace", *HIDDEN})
_NO_THICKNESS = re.compile(r"0+(?:\.0*)?[a-z%]*")
# The combining mark for each accent that may stand over a letter.
_ACCENTS = {
    **dict.fromkeys("¯‾―_", "\u0304"),
    **dict.fromkeys("^ˆ\u0302", "\u0302"),
    **dict.fromkeys("~˜∼\u0303", "\u0303"),
    **dict.fromkeys(".˙", "\u0307"),
    **dict.fromkeys("→\u20d7", "\u20d7"),
}
_SCRIPTS = {
    "msub": (Style.SUBSCRIPT,),
    "munder": (Style.SUBSCRIPT,),
    "msup": (Style.SUPERSCRIPT,),
    "mover": (Style.SUPERSCRIPT,),
    "msubsup": (Style.SUBSCRIPT, Style.SUPERSCRIPT),
    "munderover": (Style.SUBSCRIPT, Style.SUPERSCRIPT),
}
_NEEDS_TWO_DIMENSIONS = ("mover", "munder", "munderover", "msubsup", "mroot", "msqrt", "mtable")


def inline_formula(span: Span) -> list[Node]:
    """Return the nodes of a formula, in which `a` over `b + c` reads "a/(b+c)"."""
    return [] if span.element is None else _nodes(span.element, 0)


def reads_well_inline(math: Element) -> bool:
    """Return whether a formula loses nothing on one line: it has at most simple fractions."""
    if next(math.iter(*_NEEDS_TWO_DIMENSIONS), None) is not None:
        return False
    return all(
        _has_bar(fraction) and all(_text_of(part).isalnum() for part in fraction)
        for fraction in math.iter("mfrac")
    )


def _nodes(element: Element, depth: int) -> list[Node]:
    name = local_name(element)
    if name in HIDDEN:
        return []
    if name in TOKENS or depth >= MAX_DEPTH or not len(element):
        return [" "] if name == "mspace" else [_token_text(element)]
    parts = [_nodes(child, depth + 1) for child in element]
    if name == "mover" and len(parts) == 2 and _text_of(element[1]) in _ACCENTS:
        return [*parts[0], _ACCENTS[_text_of(element[1])]]
    if name in _SCRIPTS and len(parts) == len(_SCRIPTS[name]) + 1:
        return [*parts[0], *map(Span, _SCRIPTS[name], parts[1:])]
    if name == "mmultiscripts":
        return _multiscripts(element, parts)
    return _arranged(element, parts)


def _arranged(element: Element, parts: list[list[Node]]) -> list[Node]:
    """Return the parts of a fraction, a root, a pair of brackets, a table or a plain row."""
    name = local_name(element)
    if name == "mfrac" and len(parts) == 2:
        if not _has_bar(element):
            return _joined(parts, " ")
        return [*_grouped(element[0], parts[0]), "/", *_as_one_term(element[1], parts[1])]
    if name == "msqrt":
        return ["√", *_as_one_term(element, _row(element, parts))]
    if name == "mroot" and len(parts) == 2:
        return [Span(Style.SUPERSCRIPT, parts[1]), "√", *_as_one_term(element[0], parts[0])]
    if name == "mfenced":
        separator = element.get("separators", ",").strip()[:1]
        return [element.get("open", "("), *_joined(parts, separator), element.get("close", ")")]
    if name in _ROWS:
        return _row(element, parts)
    return _joined(parts, {"mtable": "; ", "mtr": " "}.get(name, ""))


def _row(row: Element, parts: list[list[Node]]) -> list[Node]:
    """Return parts that stand side by side, kept apart as in "3 1/2", "(1/2)x" and "sin x"."""
    children = list(row)
    names = ["mo", *(local_name(_unwrapped(child)) for child in children), "mo"]
    nodes: list[Node] = []
    for position, (child, part) in enumerate(zip(children, parts, strict=True)):
        before, name, after = names[position : position + 3]
        if name == "mfrac" and before == "mn" and _text_of(child).isdecimal():
            nodes += [" ", *part]
        elif name == "mfrac" and not _NOT_OPERANDS.issuperset((before, after)):
            nodes += ["(", *part, ")"]
        elif child.text == _APPLY_FUNCTION and after not in ("mo", "mfenced"):
            if not _text_of(children[position + 1]).startswith(("(", "[")):
                nodes.append(" ")
        else:
            nodes += part
    return nodes


def _unwrapped(element: Element) -> Element:
    """Return the element, or what it holds if it is a row round one other element."""
    while len(element) == 1 and local_name(element) in ("mrow", "mstyle", "mpadded"):
        element = element[0]
    return element


def _has_bar(fraction: Element) -> bool:
    """Return False for two lines with no bar between them, as in a binomial coefficient."""
    return not _NO_THICKNESS.fullmatch(fraction.get("linethickness", ""))


def _multiscripts(element: Element, parts: list[list[Node]]) -> list[Node]:
    """Return a base with scripts on both sides, as an isotope has."""
    names = [local_name(child) for child in element]
    split = names.index("mprescripts") if "mprescripts" in names else len(names)

    def scripts(listed: list[list[Node]]) -> list[Node]:
        styles = (Style.SUBSCRIPT, Style.SUPERSCRIPT)
        return [Span(styles[n % 2], nodes) for n, nodes in enumerate(listed) if any(nodes)]

    return [*scripts(parts[split + 1 :]), *parts[0], *scripts(parts[1:split])]


def _joined(parts: list[list[Node]], separator: str = "") -> list[Node]:
    nodes: list[Node] = []
    for position, part in enumerate(parts):
        if position and separator:
            nodes.append(separator)
        nodes += part
    return nodes


def _grouped(element: Element, nodes: list[Node]) -> list[Node]:
    """Return the nodes in brackets, unless they hold no operator and no fraction."""
    has_fraction = next(element.iter("mfrac"), None) is not None
    if _text_of(element).replace(".", "").isalnum() and not has_fraction:
        return nodes
    return ["(", *nodes, ")"]


def _as_one_term(element: Element, nodes: list[Node]) -> list[Node]:
    """Return a divisor or what is under a root, where a product needs brackets too: "1/(2c)"."""
    row = _unwrapped(
        element[0] if local_name(element) == "msqrt" and len(element) == 1 else element
    )
    if local_name(row) in _ROWS and len(row) > 1 and not _text_of(row).isdecimal():
        return ["(", *nodes, ")"]
    return _grouped(element, nodes)


def _token_text(element: Element) -> str:
    text = "".join(element.itertext()).translate(_INVISIBLE)
    return text if local_name(element) == "mtext" else collapse(text)


def _text_of(element: Element) -> str:
    return "".join("".join(element.itertext()).translate(_INVISIBLE).split())
