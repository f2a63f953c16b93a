"""Reads the funders and awards of a funding <program>."""

from schemas.crossref.repeats import may_repeat
from schemas.model.parts import Funding
from schemas.xml.elements import Element, collapse

# Early files, and some of Crossref's own samples, call an award's number `funding_identifier`.
_AWARD_NAMES = ("award_number", "funding_identifier")


def read_funding(program: Element) -> tuple[Funding, ...]:
    """Return a program's funders. Assertions that are in no group form a group of their own."""
    groups = [list(child) for child in program if child.get("name") == "fundgroup"]
    groups.append([child for child in program if child.get("name") != "fundgroup"])
    return tuple(funding for group in groups for funding in _funders(group))


def _funders(assertions: list[Element]) -> list[Funding]:
    """Return the funders of one group.

    An award belongs to every funder of the group, and an identifier to the funder before it.
    A very large group lists its awards once, in a last entry with no funder.
    """
    funders: list[tuple[str, list[str]]] = []
    awards, grants = [], []
    outermost = set(assertions)
    for assertion in (nested for top in assertions for nested in top.iter()):
        kind, text = assertion.get("name"), _own_text(assertion)
        if kind == "funder_name":
            funders.append((text, []))
        elif text and kind in ("funder_identifier", "ror"):
            if not funders or (funders[-1][1] and assertion in outermost):
                funders.append(("", []))
            funders[-1][1].append(text)
        elif text and kind in _AWARD_NAMES:
            awards.append(text)
        elif text and kind == "grant_doi":
            grants.append(text)
    if not funders and (awards or grants):
        funders.append(("", []))
    shared = Funding(awards=tuple(awards), grant_dois=tuple(grants))
    if may_repeat([*awards, *grants], len(funders)):
        return [
            Funding(name, tuple(ids), shared.awards, shared.grant_dois) for name, ids in funders
        ]
    return [*(Funding(name, tuple(ids)) for name, ids in funders), shared]


def _own_text(assertion: Element) -> str:
    """Return an assertion's text. A funder's name may stand before its identifier, or after it."""
    return collapse(" ".join([assertion.text or "", *(child.tail or "" for child in assertion)]))
