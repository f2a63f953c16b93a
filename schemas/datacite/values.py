"""Checks of single values. Each returns advice, as the end of a sentence, or None if all is well."""

import re
from collections.abc import Callable

from lxml import etree

from schemas.datacite.terms import Terms
from schemas.faults import use_one_of
from schemas.text.characters import fit_for_xml

Check = Callable[[str], str | None]


_YEAR = re.compile(r"[0-9]{4}")
_LANGUAGE = re.compile(r"[A-Za-z]{1,8}(?:-[A-Za-z0-9]{1,8})*")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
# Nearly every address has this form, which saves asking libxml2.
_ORDINARY_URL = re.compile(r"https?://[A-Za-z0-9.-]+(?:/[A-Za-z0-9._~/=&?+:-]*)?")
_URI_SCHEMA = etree.XMLSchema(
    etree.XML(
        '<schema xmlns="http://www.w3.org/2001/XMLSchema">'
        '<element name="uri" type="anyURI"/></schema>'
    )
)


def one_of(terms: Terms) -> Check:
    """Return the check that a value is in a controlled list."""

    def check(value: str) -> str | None:
        return None if value in terms.names else use_one_of(value, terms.names)

    return check


def year(value: str) -> str | None:
    return None if _YEAR.fullmatch(value) else "write a year of four digits, such as 2026"


def language(value: str) -> str | None:
    return None if _LANGUAGE.fullmatch(value) else "write a language code such as en or pt-BR"


def uri(value: str) -> str | None:
    if is_uri(value):
        return None
    return "write an address such as https://example.org/a, with %25 for a percent sign"


def latitude(value: str) -> str | None:
    return _degrees(value, 90)


def longitude(value: str) -> str | None:
    return _degrees(value, 180)


def is_uri(value: str) -> bool:
    """Return whether XML Schema takes the text for a URI."""
    if _ORDINARY_URL.fullmatch(value):
        return True
    element = etree.Element("uri")
    element.text = fit_for_xml(value)
    return _URI_SCHEMA.validate(element)


def _degrees(value: str, limit: int) -> str | None:
    if _NUMBER.fullmatch(value) and abs(float(value)) <= limit:
        return None
    return f"write decimal degrees from -{limit} to {limit}, such as 52.38"
