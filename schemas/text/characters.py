"""The characters that XML cannot carry."""

import re

# PostgreSQL cannot hold the NUL and the surrogates among them either.
NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def fit_for_xml(text: str) -> str:
    """Return the text with U+FFFD in place of each character that XML cannot carry."""
    return text if text.isprintable() else NOT_IN_XML.sub("\ufffd", text)
