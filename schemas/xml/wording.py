"""Puts the schema validator's findings into words that say what to change."""

import re
from collections.abc import Sequence

from schemas.faults import join_words, nearest, quoted, use_one_of
from schemas.xml import programs
from schemas.xml.elements import Element, local_name, namespace_of

_SUBJECT = re.compile(r"Element '[^']*'(?:, attribute '(?:\{[^}]*\})?([^']*)')?: ")
_EXPECTED = re.compile(r"Expected is (?:one of )?\( (.*) \)\.$")
_FACET = re.compile(r"\[facet '(\w+)'\]")
_LAST_QUOTED = re.compile(r"'([^']*)'\)?\.$")
_KEY = re.compile(r"(?P<fault>Duplicate|No match found for) key-sequence \['(?P<value>.*)'\]", re.S)
_DATE = "a date such as 2026-12-31"
_DOI = "a DOI name such as 10.5555/abc, with no doi: or https://doi.org/ before it"
_URL = "a full address that starts with https://, http:// or ftp://"
_LANGUAGE = "a language code such as en or pt-BR"
_FORM_BY_NAME = {
    **dict.fromkeys(("doi", "referentDoiName", "registrationAgencyDoiName"), _DOI),
    **dict.fromkeys(("profile", "relation", "crossmark_policy", "update"), _DOI),
    **dict.fromkeys(("resource", "license_ref"), _URL),
    **dict.fromkeys(("email", "email_address"), "a mail address such as office@example.org"),
    "timestamp": "a whole number of up to 30 digits, such as 20261231235959",
    "agent": "the positions of <principalAgent> elements, counted from 1, such as 2 or 1 3",
    "position": "the position of a <name> in the kernel, counted from 1",
    "issn": "an ISSN such as 0036-8075",
    "isbn": "an ISBN such as 978-0-306-40615-7",
    "ORCID": "an ORCID iD such as https://orcid.org/0000-0002-1825-0097",
    "institution_id": "the identifier's https:// address",
    "year": "a year of four digits, from 1400 to 2200",
    "month": "a month's number, from 01 to 12 (21 to 24 for seasons, 31 to 34 for quarters)",
    "day": "a day's number, from 01 to 31",
}
_FORM_BY_TYPE = {
    "date": _DATE,
    "yearOrDate": "a year, a month or a date, such as 2026, 2026-12 or 2026-12-31",
    "language": _LANGUAGE,
    "boolean": "true or false",
    "anyURI": _URL,
    "decimal": "a number such as 1250.50",
    **dict.fromkeys(("float", "double"), "a number such as 1250.50 or 1.2E3"),
    "gYear": "a year of four digits",
    "gYearMonth": "a month such as 2026-12",
    "dateTime": "a date and a time such as 2026-12-31T23:59:00Z",
    "time": "a time such as 23:59:00",
    "duration": "a duration such as PT1H34M, which is 1 hour and 34 minutes",
    **dict.fromkeys(("integer", "int", "long", "unsignedInt", "unsignedLong"), "a whole number"),
    "positiveInteger": "a whole number from 1 up",
    "nonNegativeInteger": "a whole number from 0 up",
    "short": "a whole number from -32768 to 32767",
    "unsignedShort": "a whole number from 0 to 65535",
    "byte": "a whole number from -128 to 127",
    "unsignedByte": "a whole number from 0 to 255",
    **dict.fromkeys(("NMTOKEN", "NCName", "ID"), "one word, unique if it is an id, with no spaces"),
}
_LIMITS = {
    "minLength": "write at least {} characters",
    "maxLength": "shorten it to {} characters",
    "length": "write exactly {} characters",
    "minInclusive": "use a number of at least {}",
    "maxInclusive": "use a number of at most {}",
    "minExclusive": "use a value above {}",
    "maxExclusive": "use a value below {}",
    "totalDigits": "use at most {} digits",
    "fractionDigits": "use at most {} digits after the point",
}
# Words of libxml2's that are about an element as a whole, and what to say of that element.
_STRUCTURE_ADVICE = {
    "The type definition is abstract": (
        "has an abstract type; name one of the types that are derived from it in xsi:type"
    ),
    "The element declaration is abstract": (
        "is abstract; use one of the elements that the schema lets stand for it"
    ),
    "of the xsi:type attribute does not resolve": (
        "has an xsi:type that the schema lacks; correct the type's name or its prefix"
    ),
    "specified by xsi:type, is blocked": (
        "has an xsi:type that it may not have; name a type that is derived from its own"
    ),
    "has no corresponding namespace declaration": (
        "has a value whose prefix is not declared; declare it with xmlns, or correct it"
    ),
    "The element is not 'nillable'": "may not be nil; remove xsi:nil, and give it a value",
    "the element was 'nilled'": "is nil but not empty; remove xsi:nil or the content",
    "Not all fields of key": "lacks a value that the schema uses as its key; add it",
}


def is_misplaced(message: str) -> bool:
    """Return whether a message of libxml2 is about an element that may not stand where it does."""
    return "This element is not expected" in message


def reword(
    message: str, element: Element, missing: Sequence[str], *, known_names: bool = True
) -> str:
    """Return one of libxml2's validation messages as a sentence that says what to change.

    `missing` names the required children that the element at fault lacks, where that is known.
    `known_names` is False for a schema in which names such as <year> may mean anything.
    """
    attribute, finding = None, message
    if subject := _SUBJECT.match(message):
        attribute = subject[1]
        finding = message[subject.end() :]
    finding = finding.strip()
    name = local_name(element)
    if finding.startswith("This element is not expected"):
        return _misplaced(element, _expected_tags(finding), missing)
    if finding.startswith("Missing child"):
        if missing:
            return f"<{name}> is incomplete; add {_listed_tags(missing, 'and')}."
        return f"<{name}> ends too early; go on with {_listed_tags(_expected_tags(finding))}."
    if found := re.match(r"The attribute '(?:\{[^}]*\})?([^']*)' is required", finding):
        return f"<{name}> lacks the attribute {found[1]}; add it."
    if attribute and finding.endswith("is not allowed."):
        return f"<{name}> does not take the attribute {attribute}; remove it or correct its name."
    if finding.startswith("Character content"):
        pieces = (element.text, *(child.tail for child in element))
        stray = next((piece.strip() for piece in pieces if piece and piece.strip()), "")
        return f"<{name}> holds the stray text {quoted(stray)}; remove it or put it in an element."
    if finding.startswith("Element content is not allowed"):
        return f"<{name}> may not hold other elements; remove the markup in it."
    return _bad_structure(name, finding) or _bad_value(element, attribute, finding, known_names)


def _bad_structure(name: str, finding: str) -> str | None:
    """Return a sentence for a finding about xsi:type, xsi:nil or a key; None for any other."""
    for words, advice in _STRUCTURE_ADVICE.items():
        if words in finding:
            return f"<{name}> {advice}."
    if found := _KEY.match(finding):
        value = quoted(found["value"].replace("', '", ", "))
        if found["fault"] == "Duplicate":
            return f"<{name}> repeats {value}, which must be unique; change or remove one of them."
        return f"<{name}> refers to {value}, which nothing here has; correct it, or add that."
    return None


def _expected_tags(finding: str) -> list[str]:
    found = _EXPECTED.search(finding)
    names = found[1].split(", ") if found else []
    # A wildcard, such as `##other{…}*`, is no element that a message could name.
    return [name for name in names if not name.endswith("*")]


def _listed_tags(names: Sequence[str], joint: str = "or") -> str:
    local = dict.fromkeys(name.rpartition("}")[2] for name in names)
    return join_words([f"<{name}>" for name in local] or ["the elements that it needs"], joint)


def _misplaced(element: Element, expected: list[str], missing: Sequence[str]) -> str:
    name, parent = local_name(element), element.getparent()
    holder = local_name(parent) if parent is not None else ""
    if advice := _program_advice(element, expected):
        return advice
    namespaces = {tag.rpartition("}")[2]: tag.rpartition("}")[0][1:] for tag in expected}
    if name != "program" and name in namespaces and namespaces[name] != namespace_of(element):
        return f'<{name}> is in the wrong namespace; give it xmlns="{namespaces[name]}".'
    likely = nearest(name, namespaces)
    if likely and likely != name and (parent is None or parent.find("{*}" + likely) is None):
        return f"<{name}> cannot stand here in <{holder}>; did you mean <{likely}>?"
    if due := [child for child in missing if child in namespaces]:
        return f"<{holder}> lacks {_listed_tags(due, 'and')}; add it before <{name}>."
    if not expected:
        return f"<{name}> cannot stand here in <{holder}>; remove it, or move it to its place."
    return (
        f"<{name}> cannot stand here in <{holder}>, where {_listed_tags(expected)} comes next; "
        "add what is missing, or correct this element's name or position."
    )


def _program_advice(element: Element, expected: list[str]) -> str | None:
    """Return advice for a Crossref <program> in a namespace that does not fit what it holds.

    In another program's namespace it is accepted, and its first child is the misplaced element.
    """
    parent = element.getparent()
    if parent is not None and local_name(parent) == "program" and parent[0] is element:
        element = parent
    if local_name(element) != "program":
        return None
    fitting, stated = programs.fitting_namespace(element), namespace_of(element)
    if fitting and fitting != stated:
        return f'<program> is in the wrong namespace; give it xmlns="{fitting}".'
    if stated not in programs.PURPOSES and any(tag.endswith("}program") for tag in expected):
        choices = [f'xmlns="{name}" for {purpose}' for name, purpose in programs.PURPOSES.items()]
        return f"<program> is in the wrong namespace; give it {join_words(choices)}."
    return None


def _bad_value(element: Element, attribute: str | None, finding: str, known_names: bool) -> str:
    name = local_name(element)
    subject = f"The attribute {attribute} of <{name}>" if attribute else f"<{name}>"
    values = {key.rpartition("}")[2]: value for key, value in element.items()}
    value = values.get(attribute, "") if attribute else element.text or ""
    state = f"is {quoted(value)}" if value else "is empty"
    usual_form = _FORM_BY_NAME.get(attribute or name) if known_names else None
    return f"{subject} {state}; {_advice(usual_form, value, finding)}."


def _first_group(found: re.Match[str] | None) -> str:
    return found[1] if found else ""


def _advice(usual_form: str | None, value: str, finding: str) -> str:
    """Return how to correct a value. libxml2 quotes the limit, the pattern or the type last."""
    facet = _first_group(_FACET.match(finding))
    last = _first_group(_LAST_QUOTED.search(finding))
    if facet == "enumeration":
        return use_one_of(value, re.findall(r"'([^']*)'", finding.rpartition(" the set {")[2]))
    if usual_form and facet != "maxLength":
        return "write " + usual_form
    if facet == "minLength" and last == "1":
        return "fill it in, or leave it out if it is optional"
    if facet in _LIMITS:
        return _LIMITS[facet].format(last or "".join(re.findall(r"\('(\d+)'\)", finding)))
    if facet == "pattern":
        return f"give it the form {last}"
    if "fixed value constraint" in finding:
        return f"write {quoted(last)}"
    if form := _FORM_BY_TYPE.get(re.split(r"[:}]", last)[-1]):
        return "write " + form
    return "write it in the form that the schema documents for it"
