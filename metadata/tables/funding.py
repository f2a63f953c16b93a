"""Puts a row's funders and awards in place of a record's. Pure functions."""

from collections.abc import Sequence

from msgspec.structs import replace

from metadata.writer import RuleError
from schemas.model.parts import Funding, Parts


def with_funding(
    parts: Parts, funders: Sequence[Funding] | None, awards: Sequence[str] | None
) -> Parts:
    """Return the parts with these funders and awards. None leaves them as they are.

    Raises RuleError if we cannot tell whose the awards are.
    """
    stored = parts.funding or ()
    funding = stored if funders is None else _with_funders(stored, funders)
    if awards is not None:
        funding = _with_awards(funding, awards)
    funding = tuple(one for one in dict.fromkeys(funding) if one != Funding())
    return parts if funding == stored else replace(parts, funding=funding)


def _with_funders(stored: Sequence[Funding], typed: Sequence[Funding]) -> Sequence[Funding]:
    """Return the typed funders. One that was there before keeps its identifiers and awards."""
    if list(dict.fromkeys(map(_key, stored))) == list(map(_key, typed)) and not any(
        funder.identifiers for funder in typed
    ):
        return stored
    by_key: dict[str, list[Funding]] = {}
    for one in stored:
        by_key.setdefault(_key(one), []).append(one)
    funding = []
    for funder in typed:
        entries = by_key.get(_key(funder), [funder])
        # A funder that is stored once for each award, and is typed so too, takes them in turn.
        earlier = entries.pop(0) if len(entries) > 1 else entries[0]
        funding.append(replace(earlier, identifiers=funder.identifiers or earlier.identifiers))
    return funding


def _with_awards(funding: Sequence[Funding], awards: Sequence[str]) -> Sequence[Funding]:
    """Return the funders with the awards: all for the only one, or one for each in turn."""
    stated = [award for award in awards if award]
    if stated == [award for one in funding for award in one.awards] and len(awards) != len(funding):
        return funding
    if len(funding) <= 1 or not stated:
        return [_awarded(one, stated) for one in funding or [Funding()]]
    if len(awards) < len(funding) or any(awards[len(funding) :]):
        raise RuleError(
            "bad-cell",
            f"The work has {len(funding)} funders and the column Award has {len(stated)}, so we "
            "cannot tell whose each award is. Give one for each funder in turn, with nothing "
            "between two ; for a funder that has none. Name a funder twice if it has two.",
        )
    pairs = zip(funding, awards, strict=False)
    return [_awarded(one, [award] if award else []) for one, award in pairs]


def _awarded(funder: Funding, awards: list[str]) -> Funding:
    if funder.awards == tuple(awards):
        return funder
    # The address and the title were those of the former award.
    return replace(funder, awards=tuple(awards), award_uri="", award_title="", award_language="")


def _key(funder: Funding) -> str:
    return funder.funder.casefold() or "".join(funder.identifiers[:1])
