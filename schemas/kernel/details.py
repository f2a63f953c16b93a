"""Reads a schema-valid <details>: what a record says of its work beyond the kernel."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from msgspec.structs import replace

from schemas.faults import quoted
from schemas.kernel.detail_parts import attribute, read_parts
from schemas.kernel.referents import read_language
from schemas.kernel.whole_work import with_whole_work
from schemas.model.conversions.kernel_to_work import principal_name
from schemas.model.description import Description
from schemas.model.kernel import Agent, Creation, Kernel
from schemas.model.people import Contributor, Identifier, Organization
from schemas.model.work import Subject, Text, Title, Work
from schemas.text.rich import RichText, read_markup, to_plain
from schemas.validation.record_checks import RecordChecks
from schemas.xml.elements import Element, collapse, local_name, text_of

# The attributes of <affiliation> that identify an institution, and the scheme of each.
INSTITUTION_SCHEMES = {"ror": "ROR", "isni": "ISNI", "wikidata": "Wikidata"}
# The attributes of <subject>, and the field that each fills.
SUBJECT_FIELDS = {"scheme": "scheme", "schemeUri": "scheme_uri", "code": "code", "uri": "uri"}

_ROR_DIGITS = "0123456789abcdefghjkmnpqrstvwxyz"
_ROR_ID = re.compile(rf"(?:(?:https?://)?ror\.org/)?(0[{_ROR_DIGITS}]{{6}})([0-9]{{2}})/?")


def read_details(
    elements: Iterable[Element], description: Description, checks: RecordChecks
) -> Description:
    """Return a kernel's description with the children of <details> added."""
    children: dict[str, list[Element]] = {}
    for element in elements:
        children.setdefault(local_name(element), []).append(element)
    kernel, plain = description.kernel, description.work
    marked_up = children.get("title", []) + children.get("subtitle", [])
    passages = children.get("abstract", []) + children.get("description", [])
    work = replace(
        plain,
        titles=_titles_with_markup(marked_up, kernel, plain, checks),
        contributors=_with_affiliations(children.get("affiliation", []), kernel, plain, checks),
        descriptions=tuple(_read_passage(element, checks) for element in passages),
        subjects=tuple(_read_subject(element, checks) for element in children.get("subject", [])),
    )
    parts = read_parts(children, description.parts, checks)
    detailed = Description(kernel, parts=parts, stored_work=None if work == plain else work)
    if "work" not in children:
        return detailed
    first, *others = children["work"]
    if others:
        checks.fail("bad-details", others[0], "There is a second <work>; remove it.")
    return with_whole_work(first, detailed, checks)


def contributor_positions(kernel: Kernel) -> list[int]:
    """Return for each of the work's contributors the position of its principal agent, from 1."""
    agents = enumerate(_agents_of(kernel), 1)
    return [position for position, agent in agents if agent.role != "Publisher"]


def _agents_of(kernel: Kernel) -> tuple[Agent, ...]:
    return kernel.agents if isinstance(kernel, Creation) else ()


def _titles_with_markup(
    elements: list[Element], kernel: Kernel, work: Work, checks: RecordChecks
) -> tuple[Title, ...]:
    """Return the work's titles, which are in the order of the kernel's names."""
    titles = list(work.titles)
    principal = kernel.names.index(principal_name(kernel.names)) + 1
    seen = set()
    for element in elements:
        tag, position = local_name(element), int(element.get("position", principal))
        if position > len(titles):
            message = (
                f"<{tag}> has the position {position}, but the kernel's last <name> is number "
                f"{len(titles)}; correct the position."
            )
            checks.fail("bad-details", element, message)
        elif (tag, position) in seen:
            message = (
                f"There is a second <{tag}> for the kernel's <name> number {position}; "
                "remove it, or give it the position of another name."
            )
            checks.fail("bad-details", element, message)
        else:
            seen.add((tag, position))
            name = kernel.names[position - 1]
            if tag == "title":
                change = {"text": _same_words(element, name.value, "value", checks)}
            else:
                change = {"subtitle": _same_words(element, name.subname, "subnameValue", checks)}
            titles[position - 1] = replace(titles[position - 1], **change)
    return tuple(titles)


def _same_words(
    element: Element, in_kernel: str, kernel_tag: str, checks: RecordChecks
) -> RichText:
    """Return a title's markup, and fail the record if the kernel has other words for that title.

    A formula has no one plain form, so a title that holds one is taken on trust.
    """
    markup = _read_filled_markup(element, checks)
    has_formula = next(element.iter("{*}math", "{*}tex-math"), None) is not None
    plain_forms = (_letters_and_digits(text_of(element)), _letters_and_digits(to_plain(markup)))
    if not in_kernel or not (has_formula or _letters_and_digits(in_kernel) in plain_forms):
        message = (
            f"<{local_name(element)}> is {quoted(text_of(element))}, but the kernel's "
            f"<{kernel_tag}> is {quoted(in_kernel)}; write the same words in both."
        )
        checks.fail("bad-details", element, message)
    return markup


def _letters_and_digits(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text))).casefold()


def _read_filled_markup(element: Element, checks: RecordChecks) -> RichText:
    markup = read_markup(element)
    if not markup:
        message = f"<{local_name(element)}> is empty; fill it in, or leave it out."
        checks.fail("empty-value", element, message)
    return markup


def _read_passage(element: Element, checks: RecordChecks) -> Text:
    markup, kind = _read_filled_markup(element, checks), attribute(element, "kind")
    language = read_language(element, checks, "language")
    if local_name(element) == "abstract":
        return Text(markup, "abstract", subtype=kind, language=language)
    return Text(markup, kind or "description", language=language)


def _read_subject(element: Element, checks: RecordChecks) -> Subject:
    fields = {field: attribute(element, name) for name, field in SUBJECT_FIELDS.items()}
    language = read_language(element, checks, "language")
    return Subject(checks.filled(element), language=language, **fields)


def _with_affiliations(
    elements: list[Element], kernel: Kernel, work: Work, checks: RecordChecks
) -> tuple[Contributor, ...]:
    """Return the work's contributors, each with the affiliations that name its position."""
    # The positions stay text, as int() refuses a very long number.
    by_position: dict[str, list[Organization]] = {
        str(position): [] for position in contributor_positions(kernel)
    }
    copied_characters = 0
    for element in elements:
        institution = _read_institution(element, checks)
        positions = dict.fromkeys(element.get("agent", "").split())
        copied_characters += len(positions) * len(repr(institution))
        if copied_characters > checks.limits.record_bytes:
            message = (
                "Each agent gets a copy of its affiliations, and the copies pass the limit of "
                f"{checks.limits.record_bytes:,} bytes for a record; shorten them."
            )
            checks.fail("too-large", element, message)
            return work.contributors
        unknown = next((position for position in positions if position not in by_position), None)
        if unknown is not None:
            checks.fail("bad-details", element, _no_such_agent(unknown, kernel))
            continue
        for position in positions:
            by_position[position].append(institution)
    pairs = zip(work.contributors, by_position.values(), strict=True)
    return tuple(replace(person, affiliations=tuple(found)) for person, found in pairs)


def _no_such_agent(position: str, kernel: Kernel) -> str:
    count = len(_agents_of(kernel))
    start = f"<affiliation> names the agent {quoted(position)}"
    if len(position) <= len(str(count)) and int(position) <= count:
        return f"{start}, which is the publisher; give the position of an author or a contributor."
    return f"{start}, but the kernel has {count} <principalAgent>; count them from 1."


def _read_institution(element: Element, checks: RecordChecks) -> Organization:
    stated = {name: attribute(element, name) for name in INSTITUTION_SCHEMES}
    if stated["ror"]:
        stated["ror"] = _read_ror_id(element, checks)
    checks.check_digit(element, "ISNI", stated["isni"])
    identifiers = tuple(
        Identifier(INSTITUTION_SCHEMES[name], value) for name, value in stated.items() if value
    )
    name = collapse(element.text)
    if not (name or identifiers):
        message = "<affiliation> is empty; give the institution's name or its ROR id."
        checks.fail("empty-value", element, message)
    fields: dict[str, Any] = {"country": attribute(element, "country")}
    if department := attribute(element, "department"):
        fields["departments"] = (department,)
    if place := attribute(element, "place"):
        fields["places"] = (place,)
    return Organization(name, identifiers, **fields)


def _read_ror_id(element: Element, checks: RecordChecks) -> str:
    """Return an affiliation's ROR id as its full address, however much of that was written."""
    stated = attribute(element, "ror")
    found = _ROR_ID.fullmatch(stated.lower())
    if found is None:
        message = (
            f"The attribute ror of <affiliation> is {quoted(stated)}; "
            "write a ROR id such as https://ror.org/02mhbdp94."
        )
        checks.fail("bad-details", element, message)
        return stated
    body, check_digits = found.groups()
    number = 0
    for digit in body:
        number = number * len(_ROR_DIGITS) + _ROR_DIGITS.index(digit)
    # The check is that of ISO 7064, MOD 97-10.
    if (number * 100 + int(check_digits)) % 97 != 1:
        message = f"The ROR id {quoted(stated)} has wrong check digits; look for a typing slip."
        checks.warn("bad-check-digit", element, message)
    return f"https://ror.org/{body}{check_digits}"
