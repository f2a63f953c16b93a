"""Reads the identifiers of works, products and parties."""

import re
from collections.abc import Iterable, Mapping

from msgspec.structs import replace

from schemas import names
from schemas.model.people import Identifier
from schemas.onix import codes
from schemas.onix.composites import Composite

_BARE_ISSN = re.compile(r"(\d{4})[ -]?(\d{3}[\dX])", re.ASCII | re.IGNORECASE)
_BARE_ORCID = re.compile(r"(\d{4})-?(\d{4})-?(\d{4})-?(\d{3}[\dX])", re.ASCII)
# An EAN that starts so is an ISBN.
_BOOKLAND = ("978", "979")


def identifiers_in(parent: Composite, medium: str = "") -> list[Identifier]:
    """Return a composite's work and product identifiers. A product's ISSN or ISBN has `medium`."""
    found = of_kind(parent, "Work", codes.IDENTIFIER_SCHEMES)
    for identifier in of_kind(parent, "Product", codes.IDENTIFIER_SCHEMES):
        has_medium = identifier.scheme in ("ISSN", "ISBN")
        found.append(replace(identifier, medium=medium) if has_medium else identifier)
    return found


def of_kind(parent: Composite, kind: str, schemes: Mapping[str, str]) -> list[Identifier]:
    """Return what the children called `kind` + `Identifier` hold, such as <NameIdentifier>."""
    found = []
    for composite in parent.each(f"{kind}Identifier"):
        code, label = composite.code(f"{kind}IDType"), composite.text("IDTypeName")
        value = composite.text("IDValue")
        if not value:
            continue
        if code in schemes:
            identifier = _standard(schemes[code], value, parent.checks.limits.doi_bytes)
            parent.checks.check_digit(composite.element, identifier.scheme, identifier.value)
        elif code in (codes.PROPRIETARY, ""):
            identifier = Identifier("local", value, label)
        else:
            identifier = Identifier("local", value, label or f"ONIX type {code}")
        found.append(identifier)
    return found


def distinct(identifiers: Iterable[Identifier]) -> tuple[Identifier, ...]:
    """Return each identifier once, those with a medium last. A serial's work repeats an ISSN."""
    unique = dict.fromkeys(identifiers)
    with_medium = [identifier for identifier in unique if identifier.medium]
    repeated = {replace(identifier, medium="") for identifier in with_medium}
    others = [each for each in unique if not each.medium and each not in repeated]
    return (*others, *with_medium)


def _standard(scheme: str, value: str, doi_bytes: int) -> Identifier:
    """Return an identifier in the form that its scheme usually has."""
    if scheme == "ISSN" and (issn := _BARE_ISSN.fullmatch(value)):
        return Identifier(scheme, "-".join(issn.groups()).upper())
    if scheme == "ORCID" and (orcid := _BARE_ORCID.fullmatch(value)):
        return Identifier(scheme, "https://orcid.org/" + "-".join(orcid.groups()))
    if scheme == "EAN13" and value.startswith(_BOOKLAND):
        return Identifier("ISBN", value)
    if scheme == "DOI":
        name = names.as_typed(value) if names.problem_with(value, doi_bytes) else value
        if names.problem_with(name, doi_bytes):
            return Identifier("local", value, "DOI")
        return Identifier(scheme, name)
    return Identifier(scheme, value)
