"""Writes a MathML formula on one line, as text with subscripts and superscripts."""

from schemas.text.rich.markup import MAX_DEPTH
from schemas.text.rich.spans import Node, Span, Style
from schemas.xml.elements import Element, collapse, local_name

TOKENS = frozenset({"mi", "mn", "mo", "ms", "mtext"})
HIDDEN = frozenset({"annotation", "annotation-xml", "mphantom"})

# MathML's invisible operators, such as the one for multiplication.
_INVISIBLE = dict.fromkeys(range(0x2061, 0x2065))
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
    return all(_text_of(part).isalnum() for fraction in math.iter("mfrac") for part in fraction)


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
        return [*_grouped(element[0], parts[0]), "/", *_grouped(element[1], parts[1])]
    if name == "msqrt":
        return ["√", *_grouped(element, _joined(parts))]
    if name == "mroot" and len(parts) == 2:
        return [Span(Style.SUPERSCRIPT, parts[1]), "√", *_grouped(element[0], parts[0])]
    if name == "mfenced":
        separator = element.get("separators", ",").strip()[:1]
        return [element.get("open", "("), *_joined(parts, separator), element.get("close", ")")]
    return _joined(parts, {"mtable": "; ", "mtr": " "}.get(name, ""))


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
    """Return the nodes in brackets, unless they are one name or number."""
    if _text_of(element).replace(".", "").isalnum():
        return nodes
    return ["(", *nodes, ")"]


def _token_text(element: Element) -> str:
    text = "".join(element.itertext()).translate(_INVISIBLE)
    return text if local_name(element) == "mtext" else collapse(text)


def _text_of(element: Element) -> str:
    return "".join("".join(element.itertext()).translate(_INVISIBLE).split())
