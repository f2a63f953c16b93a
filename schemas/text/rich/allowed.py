"""The allow-list: the elements and attributes that rich text may hold."""

import re

# Crossref's face markup, and the link that its statements may have.
FACE_ELEMENTS = frozenset("a b em font i ovl scp strong sub sup tt u".split())

JATS_ELEMENTS = frozenset(
    """abbrev alt-text alternatives attrib bold break caption chem-struct code col colgroup def
    def-item def-list disp-formula disp-quote email ext-link fig fixed-case fn fn-group graphic
    inline-formula inline-graphic italic label list list-item monospace named-content overline p
    preformat related-article related-object roman sans-serif sc sec strike styled-content sub sup
    table table-wrap table-wrap-foot tbody td term tex-math tfoot th thead title tr underline uri
    xref""".split()
)

MATHML_ELEMENTS = frozenset(
    """annotation annotation-xml maligngroup malignmark math menclose merror mfenced mfrac mi
    mlabeledtr mmultiscripts mn mo mover mpadded mphantom mprescripts mroot mrow ms mspace msqrt
    mstyle msub msubsup msup mtable mtd mtext mtr munder munderover none semantics""".split()
)

ELEMENTS = FACE_ELEMENTS | JATS_ELEMENTS | MATHML_ELEMENTS

ATTRIBUTES = frozenset(
    """accent accentunder align altimg alttext bevelled close colspan columnalign content-type
    depth display displaystyle encoding ext-link-type fence form frame height href id lang largeop
    linethickness list-type lspace mathsize mathvariant maxsize minsize movablelimits notation open
    orientation position ref-type related-article-type rowalign rowspan rid rspace rules scriptlevel
    sec-type separator separators specific-use stretchy style-type symmetric toggle valign
    width""".split()
)

_WEB_ADDRESS = re.compile(r"(?:https?|ftp)://\S", re.IGNORECASE)


def is_web_address(href: str) -> bool:
    """Return whether a page may link to this address."""
    return _WEB_ADDRESS.match(href) is not None


def is_allowed_attribute(name: str, value: str) -> bool:
    """Return whether to keep an attribute. A link is a web address, or has no scheme at all."""
    if name == "href":
        return is_web_address(value) or value.startswith("mailto:") or ":" not in value
    return name in ATTRIBUTES
