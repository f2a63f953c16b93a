"""Reads the four lists in <details>: licences, funding, references and updates."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from msgspec.structs import replace

from schemas.model.parts import Crossmark, Funding, Licence, Parts, Reference, Update
from schemas.text.rich import read_markup, to_plain
from schemas.text.rich.markup import has_markup
from schemas.validation.record_checks import RecordChecks
from schemas.xml.elements import Element, collapse, local_name

T = TypeVar("T")

# The attributes of <reference>, apart from its key, and the field that each fills.
REFERENCE_FIELDS = {
    **{name: name for name in "doi author title journal series book issn isbn".split()},
    **{name: name for name in "volume issue page year edition component standard type".split()},
    "articleNumber": "article_number",
}


def read_parts(children: Mapping[str, list[Element]], parts: Parts, checks: RecordChecks) -> Parts:
    """Return `parts` with the lists among the children of <details>. An absent list stays None."""

    def read_list(tag: str, read: Callable[[Element, RecordChecks], T]) -> tuple[T, ...] | None:
        if tag not in children:
            return None
        return tuple(read(entry, checks) for holder in children[tag] for entry in holder)

    references = read_list("references", _read_reference)
    updates = read_list("updates", _read_update)
    return replace(
        parts,
        licences=read_list("licences", _read_licence),
        funding=read_list("funding", _read_funder),
        references=None if references is None else _with_keys(references),
        crossmark=None if updates is None else Crossmark(updates=updates),
    )


def attribute(element: Element, name: str) -> str:
    """Return an attribute's value without stray white space, or "" if it is absent."""
    return collapse(element.get(name))


def _read_licence(element: Element, checks: RecordChecks) -> Licence:
    start, end = attribute(element, "start"), attribute(element, "end")
    if local_name(element) == "freeToRead":
        return Licence(start=start, end=end)
    name, spdx = attribute(element, "name"), attribute(element, "spdx")
    url = checks.url(element) if collapse(element.text) else ""
    if not (url or name or spdx):
        message = "<licence> is empty; give its URL, or the attribute name or spdx."
        checks.fail("empty-value", element, message)
    return Licence(
        url,
        applies_to=attribute(element, "appliesTo"),
        start=start,
        end=end,
        name=name,
        identifier=spdx,
        identifier_scheme="SPDX" if spdx else "",
    )


def _read_funder(element: Element, checks: RecordChecks) -> Funding:
    funding = Funding(
        attribute(element, "name"),
        identifiers=tuple(attribute(element, "id").split()),
        awards=tuple(checks.filled(award) for award in element.iterchildren("{*}award")),
        grant_dois=tuple(checks.doi(grant) for grant in element.iterchildren("{*}grantDoi")),
        award_title=attribute(element, "awardTitle"),
        award_uri=checks.url(element, "awardUri") if attribute(element, "awardUri") else "",
    )
    if funding == Funding():
        message = "<funder> is empty; give it the attribute name or id, or an <award>."
        checks.fail("empty-value", element, message)
    return funding


def _read_reference(element: Element, checks: RecordChecks) -> Reference:
    """Return a reference as it is written. A wrong DOI in it is for the matcher, and fails nothing."""
    fields: dict[str, Any] = {
        REFERENCE_FIELDS[name]: collapse(value)
        for name, value in element.items()
        if name in REFERENCE_FIELDS
    }
    markup = read_markup(element)
    if has_markup(markup):
        fields["markup"] = markup
    return Reference(attribute(element, "key"), text=to_plain(markup), **fields)


def _with_keys(references: tuple[Reference, ...]) -> tuple[Reference, ...]:
    """Return the references, giving `ref1`, `ref2` and so on to those that have no key."""
    return tuple(
        reference if reference.key else replace(reference, key=f"ref{position}")
        for position, reference in enumerate(references, 1)
    )


def _read_update(element: Element, checks: RecordChecks) -> Update:
    return Update(checks.doi(element), attribute(element, "type"), attribute(element, "date"))
