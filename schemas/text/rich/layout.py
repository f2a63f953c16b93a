"""Removes the white space that an XML formatter puts round inline markup.

A formatter writes `CO<sub>2</sub>` on three lines. Only white space with a line break in it is
taken for layout, so a space that an author typed is always kept.
"""

import re

from schemas.xml.elements import WHITE_SPACE

_INLINE = "(?:b|bold|em|i|italic|math|inline-formula|sc|scp|strong|sub|sup|tt|u)"
# The chemical symbols that are common in titles, less those that are also English words.
_SYMBOL = (
    "(?:Ag|Al|Au|Ba|Bi|Br|Ca|Cd|Ce|Cl|Co|Cr|Cs|Cu|Fe|Ga|Ge|Hg|La|Li|Mg|Mn|Mo|Na|Nb|Ni|Pb|Pd|Pt|Ru|"
    "Sb|Se|Si|Sn|Sr|Te|Ti|Zn|Zr|[BCFHKNOPSUVW])"
)
_FORMULA = f"{_SYMBOL}{{1,4}}(?![A-Za-z.])"

# All the patterns below need a line break before an inline element, or after one.
_BREAK_AT_INLINE = re.compile(rf"<(?:/{_INLINE}>\n|(?<=\n<){_INLINE}[ >])")
# Each pattern matches a line break that stands for no space. They are applied in this order.
_NO_SPACE = [
    # After the mass number of an isotope, which belongs to the next word.
    re.compile(rf"(?<=[a-z]{{2}})\n(<sup>\d{{1,3}}</sup>)\n(?={_FORMULA})"),
    # Before a subscript or a superscript.
    re.compile(r"(?<=[^\s>])\n(?=<su[bp]>)"),
    re.compile(rf"(</{_INLINE}>)\n(?=<su[bp]>)"),
    # Within a chemical formula.
    re.compile(rf"(\d</sub>)\n(?={_FORMULA})"),
    # Before closing punctuation, and before the hyphen or slash of a compound.
    re.compile(rf"(</{_INLINE}>)\n(?=[.,;:!?)\]’”%]|[-‐–/]\S)"),
    # After an opening bracket, and after the hyphen or slash of a compound.
    re.compile(rf"([(\[‘“]|\w[-‐/])\n(?=<{_INLINE}[ >])"),
]


def without_layout(markup: str) -> str:
    """Return the markup without the line breaks that cannot be spaces. Others are kept."""
    markup = WHITE_SPACE.sub(lambda spaces: "\n" if "\n" in spaces[0] else " ", markup)
    if not _BREAK_AT_INLINE.search(markup):
        return markup
    isotope, *others = _NO_SPACE
    markup = isotope.sub(r" \1", markup)
    for pattern in others:
        markup = pattern.sub(r"\1" if pattern.groups else "", markup)
    return markup
