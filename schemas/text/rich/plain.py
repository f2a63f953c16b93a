"""Renders rich text as plain Unicode, in which 10<sup>5</sup> is "10⁵"."""

import re

from schemas.text.caching import cache_short
from schemas.text.rich.formulas import inline_formula
from schemas.text.rich.markup import RichText, unescaped
from schemas.text.rich.spans import BLOCK_STYLES, Node, Span, Style, spans_of
from schemas.xml.elements import collapse

_RAISED = str.maketrans("0123456789+-−–=()n", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻⁼⁽⁾ⁿ")
_LOWERED = str.maketrans("0123456789+-−–=()nx", "₀₁₂₃₄₅₆₇₈₉₊₋₋₋₌₍₎ₙₓ")
_CAN_BE_RAISED = re.compile(r"[0-9+\-−–=()n,]+")
_CAN_BE_LOWERED = re.compile(r"[0-9+\-−–=()nx.,]+")
_FRACTIONAL_POWER = re.compile(r"\d+[./]\d+")
# What follows a number in an ordinal, in English, French and Spanish.
_ORDINAL_ENDINGS = frozenset("st nd rd th e er re ère ème eme o a".split())


def to_plain(text: RichText) -> str:
    """Return the text on one line, with no markup."""
    if "<" in text:
        return _without_markup(text)
    return unescaped(text) if "&" in text else text


@cache_short(1_024)
def _without_markup(text: str) -> str:
    """Parse and render the text. Reading and indexing one record ask for its title several times."""
    return collapse(plain_text_of(spans_of(RichText(text))))


def plain_text_of(nodes: list[Node]) -> str:
    """Return the text of some spans, with a space on each side of a block."""
    pieces: list[str] = []
    for node in nodes:
        if isinstance(node, str):
            pieces.append(node)
        else:
            pieces.append(_span(node, pieces[-1][-1:] if pieces else ""))
    return "".join(pieces)


def heading_ending(heading: str) -> str:
    """Return what must follow a section's heading to set it off from the text on the same line."""
    return " " if heading.rstrip().endswith((":", ".", "?", "!")) or not heading.strip() else ": "


def _span(span: Span, previous_character: str) -> str:
    if span.style is Style.FORMULA:
        return plain_text_of(inline_formula(span))
    text = plain_text_of(span.children)
    if span.style is Style.SUPERSCRIPT:
        return _raised(text, previous_character)
    if span.style is Style.SUBSCRIPT and _CAN_BE_LOWERED.fullmatch(text.strip()):
        return text.translate(_LOWERED)
    if span.style is Style.HEADING:
        return f" {text.strip()}{heading_ending(text)}"
    return f" {text} " if span.style in BLOCK_STYLES else text


def _raised(text: str, previous_character: str) -> str:
    """Return a superscript. A power that Unicode cannot raise gets a caret."""
    bare = text.strip()
    if _CAN_BE_RAISED.fullmatch(bare):
        return text.translate(_RAISED)
    is_power = previous_character.isdigit() or bare.startswith(("-", "−"))
    if previous_character.strip() and _FRACTIONAL_POWER.fullmatch(bare):
        is_power = True
    if not is_power or bare.lower() in _ORDINAL_ENDINGS or not any(map(str.isalnum, bare)):
        return text
    return f"^{bare}" if bare.isalnum() else f"^({bare})"
