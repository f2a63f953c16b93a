"""Checks and completes the identifiers and language tags that the formats pass on."""

import re
from collections.abc import Iterable

from schemas.model.people import Organization

_LANGUAGE_TAG = re.compile(r"[A-Za-z]{1,8}(?:-[A-Za-z0-9]{1,8})*")
_ROR = re.compile(r"(?:(?:https?://)?(?:www\.)?ror\.org/)?(0[a-z0-9]{6}[0-9]{2})", re.I | re.A)
_FUNDER_DOI = re.compile(r"(?:(?:https?://)?(?:dx\.)?doi\.org/)?(10\.13039/[0-9]+)")
# An address that can stand between angle brackets in Turtle as it is.
_WEB_ADDRESS = re.compile(r"https?://[A-Za-z0-9._~:/?#@!$&'()*+,;=%-]+")


def language_tag(text: str) -> str:
    """Return the text as a language tag, or an empty string if it does not have that form."""
    tag = text.strip().replace("_", "-")
    return tag if _LANGUAGE_TAG.fullmatch(tag) else ""


def ror_link(identifier: str) -> str:
    """Return a ROR id as an address. It is empty for any other identifier."""
    found = _ROR.fullmatch(identifier)
    return f"https://ror.org/{found[1].lower()}" if found else ""


def funder_link(identifier: str) -> str:
    """Return a DOI of the Open Funder Registry as an address. It is empty for anything else."""
    found = _FUNDER_DOI.fullmatch(identifier)
    return f"https://doi.org/{found[1]}" if found else ""


def web_addresses(identifiers: Iterable[str]) -> list[str]:
    """Return those of an organisation's identifiers that are addresses, or can be written as one."""
    links = (ror_link(value) or funder_link(value) or value for value in identifiers)
    return list(dict.fromkeys(filter(_WEB_ADDRESS.fullmatch, links)))


def addresses_of(body: Organization) -> list[str]:
    """Return the addresses that identify an organisation."""
    return web_addresses(identifier.value for identifier in body.identifiers)
