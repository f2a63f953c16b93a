"""Rich text as a person types it: `CO<sub>2</sub> where x < y`, with blank lines between paragraphs.

Only a tag from the allow-list is markup. Any other `<` or `&` is text, and needs no escaping.
"""

import re

from lxml import etree

from schemas.text.rich import allowed
from schemas.text.rich.markup import RichText, read_markup
from schemas.xml.elements import collapse

_NAMES = "|".join(sorted({*allowed.ELEMENTS, "br"}))
_ATTRIBUTES = r"""(?: [\w-]+=(?:"[^"<]*"|'[^'<]*'))*"""
_TAG = rf"<(?P<end>/?)(?P<name>{_NAMES}){_ATTRIBUTES} ?(?P<empty>/?)>"
_TAGS = re.compile(_TAG)
# What is markup already, and else a character that must be escaped.
_TYPED = re.compile(rf"{_TAG}|&(?:lt|gt|amp);|[<>&]")
_ESCAPES = {"<": "&lt;", ">": "&gt;", "&": "&amp;"}
# A tag, and else an escape that may be shown as its character.
_STORED = re.compile(r"<[^>]*>|&gt;|&lt;(?!/?(?:" + _NAMES + r")[ /&])|&amp;(?!amp;|lt;|gt;)")
_CHARACTERS = {escape: character for character, escape in _ESCAPES.items()}
_BLOCK = re.compile(r"</?(?:p|sec|title)[ >]")
# A blank line, or a line break after a sentence. Any other is taken for a wrapped line.
_BETWEEN_PARAGRAPHS = re.compile(r"\n\n|(?<=[.?!。])\n")
_BLOCK_END = re.compile(r"(</(?:p|title)>) ?")


class MarkupError(ValueError):
    """The tags in a typed text do not pair up. The message says what to change."""


def to_typed(text: RichText) -> str:
    """Return the text as it would be typed on one line."""
    return _STORED.sub(lambda found: _CHARACTERS.get(found[0], found[0]), text)


def to_typed_passage(text: RichText) -> str:
    """Return the text as it would be typed in paragraphs. One with sections keeps all its tags."""
    typed = to_typed(text)
    if typed.startswith("<p>") and typed.endswith("</p>"):
        paragraphs = re.split("</p> ?<p>", typed.removeprefix("<p>").removesuffix("</p>"))
        if not any(map(_BLOCK.search, paragraphs)):
            return "\n\n".join(paragraphs)
    return _BLOCK_END.sub("\\1\n", typed).strip()


def from_typed(typed: str) -> RichText:
    """Return one typed line as rich text. Raises MarkupError."""
    typed = collapse(typed)
    _check_pairs(typed)
    markup = _TYPED.sub(_as_xml, typed)
    try:
        return read_markup(etree.fromstring(f"<text>{markup}</text>"))
    except etree.XMLSyntaxError:
        raise MarkupError("A tag cannot be read. Write tags as in <i>this</i>.") from None


def from_typed_passage(typed: str) -> RichText:
    """Return typed paragraphs as rich text. Raises MarkupError."""
    if _BLOCK.search(typed):
        return from_typed(typed.replace(">\n<", "><"))
    paragraphs = filter(None, map(from_typed, _BETWEEN_PARAGRAPHS.split(typed)))
    return RichText("".join(f"<p>{paragraph}</p>" for paragraph in paragraphs))


def _as_xml(found: re.Match[str]) -> str:
    if found["name"] == "br":
        return "<break/>"
    return _ESCAPES.get(found[0], found[0])


def _check_pairs(typed: str) -> None:
    open_names: list[str] = []
    for tag in _TAGS.finditer(typed):
        name = tag["name"]
        if tag["empty"] or name == "br":
            continue
        if not tag["end"]:
            open_names.append(name)
        elif not open_names:
            raise MarkupError(f"</{name}> closes nothing. Put <{name}> before it, or remove it.")
        elif open_names[-1] == name:
            open_names.pop()
        else:
            break
    if open_names:
        name = open_names[-1]
        raise MarkupError(
            f"<{name}> is not closed. Add </{name}>, or write &lt;{name}> if you mean it as text."
        )
