"""Checks of the values whose form DataCite's schema fixes."""

from metadata.formats.identifiers import language_tag
from metadata.formats.xml import XML_LANG
from schemas.datacite.values import is_uri


def uri(text: str) -> str:
    """Return the text if XML Schema takes it for a URI, and otherwise an empty string."""
    return text if text and is_uri(text) else ""


def lang(language: str) -> dict[str, str]:
    """Return the `xml:lang` attribute. It is empty unless the language has the form of a tag."""
    return {XML_LANG: language_tag(language)}
