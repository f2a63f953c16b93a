"""Reads a cell of people: `Okafor, Ada 0000-0002-1825-0097 (Leeds); {Pond Watch}`.

Each function raises ValueError, with a message that says what to change.
"""

import re
from collections.abc import Iterator

import base32_lib  # type: ignore[import-untyped]
from msgspec.structs import replace

from schemas.faults import quoted
from schemas.model.parts import Funding
from schemas.model.people import Contributor, Identifier, Organization
from schemas.validation.identifiers import check_warning

_ORCID = re.compile(
    r"(?:orcid(?: id)?:? ?)?(?:(?:https?://)?(?:www\.)?orcid\.org/)?"
    r"((?:[0-9]{4}[-–‑]){3}[0-9]{3}[0-9X])(?![0-9])/?",
    re.I,
)
_ROR = re.compile(r"(?:https?://)?ror\.org/(0[0-9a-z]{6}[0-9]{2})\b/?")
_FUNDER_DOI = re.compile(r"(?:https?://(?:dx\.)?doi\.org/|doi:)?(10\.13039/[0-9]+)")
_MARK = re.compile(r"[;\n(){}]")
_CLOSING = {"(": ")", "{": "}"}
_SUFFIX = re.compile(r"(?:jr|sr|[ivx]{1,4}|2nd|3rd|filho|neto|j[uú]nior|ph\.?d|m\.?d)\.?", re.I)
# What shows several people: `Okafor, A. and Li, W.`, `Okafor, A. et al.`, `Okafor A, Li W`.
_JOINED = re.compile(r", .* (?:and|&) |\bet al\b|^[^,]+ [A-Z]{1,3}, [^,]+ [A-Z]{1,3}\Z")
_LONGEST_NAME = 300
_NOT_IN_A_NAME = re.compile(r"[0-9]{2}|[@<>\[\]/]")
_ADVICE = (
    "Write each person as Family, Given, with ; between them, and an organisation in {braces}."
)


def read_people(text: str, role: str) -> tuple[Contributor, ...]:
    """Return the people and organisations of a cell, each in this role."""
    return tuple(_contributor(entry, role) for entry in _entries(text))


def unsplit_warning(people: tuple[Contributor, ...]) -> str:
    """Return a warning if a person's name has no comma, so that it is kept whole. Else ""."""
    for person in people:
        if person.name and not person.organization:
            return f"We cannot tell the family name in {quoted(person.name)}. {_ADVICE}"
    return ""


def read_funders(text: str) -> tuple[Funding, ...]:
    """Return the funders of a cell. Each is a name, an identifier, or both."""
    funders = []
    for entry in _entries(text):
        identifiers = [f"https://ror.org/{one}" for one in _ROR.findall(entry)]
        identifiers += [f"https://doi.org/{one}" for one in _FUNDER_DOI.findall(entry)]
        name = _FUNDER_DOI.sub("", _ROR.sub("", entry)).replace("()", "")
        funders.append(Funding(_tidy(name).strip("{}"), tuple(identifiers)))
    return tuple(funders)


def ror_warnings(text: str) -> Iterator[str]:
    """Yield a warning for each ROR id in a cell that has wrong check digits."""
    for ror_id in dict.fromkeys(_ROR.findall(text)):
        try:
            base32_lib.decode(ror_id, checksum=True)
        except ValueError:
            yield check_warning("ROR id", ror_id)


def _entries(text: str) -> Iterator[str]:
    """Return the texts between the semicolons and line breaks that stand outside all brackets."""
    entries: list[list[str]] = [[]]
    for bracket, piece in _pieces(text):
        if not bracket and piece in (";", "\n"):
            entries.append([])
        else:
            entries[-1].append(bracket + piece + _CLOSING.get(bracket, ""))
    return filter(None, (_tidy("".join(pieces)) for pieces in entries))


def _pieces(text: str) -> Iterator[tuple[str, str]]:
    """Yield each outer bracket with its content, and with no bracket each separator and other text."""
    opened: list[str] = []
    start = 0
    for mark in _MARK.finditer(text):
        if not opened:
            yield "", text[start : mark.start()]
            start = mark.end()
        if mark[0] in _CLOSING:
            opened.append(mark[0])
        elif mark[0] in _CLOSING.values():
            if not opened or _CLOSING[bracket := opened.pop()] != mark[0]:
                raise ValueError(f"A {mark[0]} closes no bracket in {quoted(text)}; remove it.")
            if not opened:
                yield bracket, text[start : mark.start()]
                start = mark.end()
        elif not opened:
            yield "", mark[0]
    if opened:
        raise ValueError(f"A {opened[0]} is never closed in {quoted(text)}; close it.")
    yield "", text[start:]


def _contributor(entry: str, role: str) -> Contributor:
    orcids = {found.upper().replace("–", "-").replace("‑", "-") for found in _ORCID.findall(entry)}
    texts: dict[str, list[str]] = {"": [], "(": [], "{": []}
    for bracket, piece in _pieces(_ORCID.sub("", entry)):
        texts[bracket].append(piece)
    name = _tidy(" ".join(texts[""]))
    places = (place for text in texts["("] for place in text.split(";"))
    affiliations = tuple(_organization(place) for place in places if _tidy(place))
    if not (name or any(map(_tidy, texts["{"]))):
        raise ValueError(f"{quoted(entry)} has no name; put it after its person, before the next ;")
    if len(orcids) > 1 or len(texts["{"]) + bool(name) > 1:
        raise ValueError(f"{quoted(entry)} seems to be more than one name. {_ADVICE}")
    identifiers = tuple(Identifier("ORCID", f"https://orcid.org/{orcid}") for orcid in orcids)
    if not name:
        body = _organization(texts["{"][0])
        return Contributor(
            name=body.name,
            organization=True,
            roles=(role,),
            identifiers=body.identifiers + identifiers,
            affiliations=affiliations,
        )
    family, given, suffix = _name_parts(name)
    person = Contributor(roles=(role,), identifiers=identifiers, affiliations=affiliations)
    if " " in family and not given:
        return replace(person, name=family)
    return replace(person, family=family, given=given, suffix=suffix)


def _name_parts(name: str) -> tuple[str, str, str]:
    """Return the family name, the given names and the suffix. One word alone is a family name."""
    if len(name) > _LONGEST_NAME:
        raise ValueError(f"{quoted(name)} is too long for one name. {_ADVICE}")
    family, given, suffix, *more = [*(part.strip() for part in name.split(",")), "", "", ""]
    if suffix and _SUFFIX.fullmatch(given) and not _SUFFIX.fullmatch(suffix):
        given, suffix = suffix, given
    if any(more) or _JOINED.search(name) or (suffix and not _SUFFIX.fullmatch(suffix)):
        raise ValueError(f"{quoted(name)} seems to be more than one name. {_ADVICE}")
    if _NOT_IN_A_NAME.search(name):
        raise ValueError(
            f"{quoted(name)} holds more than a name. After a name, write only an ORCID iD such as "
            "0000-0002-1825-0097, or an (affiliation)."
        )
    return family, given, suffix


def _organization(text: str) -> Organization:
    identifiers = (Identifier("ROR", f"https://ror.org/{one}") for one in _ROR.findall(text))
    return Organization(_tidy(_ROR.sub("", text).replace("()", "")), tuple(identifiers))


def _tidy(text: str) -> str:
    return " ".join(text.split()).strip(" ,")
