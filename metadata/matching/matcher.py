"""The one matcher under every kind of query. A wrong DOI is worse than none."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from metadata.index.keys import Span
from metadata.matching import blocking_keys, candidates, field_scores, text_scores
from metadata.matching.candidates import Candidate
from metadata.matching.parsing import Fields, ParsedReference, from_reference
from schemas.model.parts import Reference
from schemas.names import key_of

_AT_ONCE = 1_000
# Candidates closer than this are equal.
_MARGIN = 0.9
# What a reference's own DOI must score to stand against another record that the text fits.
_PLAUSIBLE = 4.0
# The score at which journal, author, volume, page and year all agree.
_CERTAIN = 0.95


@dataclass(frozen=True, slots=True)
class Match:
    """One candidate for a hit, several when they are equal, none for a miss."""

    candidates: tuple[Candidate, ...] = ()
    score: float = 0.0

    @property
    def hit(self) -> Candidate | None:
        return self.candidates[0] if len(self.candidates) == 1 else None


def look_up(dois: Sequence[str]) -> list[Match]:
    """The reverse: each name's work, if it is registered."""
    named = candidates.named({key_of(doi) for doi in dois})
    found = candidates.with_ids(set(named.values()))
    works = (found.get(named.get(key_of(doi), 0)) for doi in dois)
    return [Match((work,), 1.0) if work else Match() for work in works]


def match_references(references: Sequence[Reference]) -> list[Match]:
    """Each by its fields, and by its text where those find nothing."""
    readings = [from_reference(reference) for reference in references]
    matches = [Match()] * len(references)
    for turn in (0, 1):
        open_ = [n for n, match in enumerate(matches) if not match.hit and turn < len(readings[n])]
        for n, match in zip(open_, match_all([readings[n][turn] for n in open_]), strict=True):
            matches[n] = match if match.candidates else matches[n]
    return matches


def match_all(citations: Sequence[ParsedReference]) -> list[Match]:
    """A few statements for each thousand citations, whatever they hold."""
    matches = []
    for start in range(0, len(citations), _AT_ONCE):
        group = citations[start : start + _AT_ONCE]
        # The more is registered, the more works share an author and a year; most need not be read.
        first = _among(group, blocking_keys.first_query_ranges, {})
        doubtful = [c for c, match in zip(group, first, strict=True) if match.score < _CERTAIN]
        named = candidates.named({key for citation in doubtful for key in citation.dois})
        second = iter(_among(doubtful, blocking_keys.query_ranges, named))
        matches += [next(second) if match.score < _CERTAIN else match for match in first]
    return matches


def _among(
    citations: Sequence[ParsedReference],
    ask: Callable[[ParsedReference], list[Span]],
    named: Mapping[str, int],
) -> list[Match]:
    spans = [ask(citation) for citation in citations]
    in_span = candidates.in_spans(span for asked in spans for span in asked)
    found = candidates.with_ids({*named.values(), *(i for ids in in_span.values() for i in ids)})
    matches = []
    for citation, asked in zip(citations, spans, strict=True):
        ids = {id_ for span in asked for id_ in in_span.get(span, ())}
        carried = next((found.get(named[key]) for key in citation.dois if key in named), None)
        matches.append(choose(citation, (found[id_] for id_ in ids if id_ in found), carried))
    return matches


def choose(
    citation: ParsedReference, found: Iterable[Candidate], carried: Candidate | None
) -> Match:
    """`carried` is the registered work whose DOI the citation holds."""
    rules = field_scores if isinstance(citation, Fields) else text_scores
    scored = sorted(
        ((_score(citation, c), c) for c in found), key=lambda pair: (-pair[0], pair[1].id)
    )
    best = scored[0][0] if scored else 0.0
    # With a DOI of its own that we do not know, it may well mean a work that we do not have.
    enough = rules.ENOUGH + (4.0 if citation.dois else 0.0)
    if carried and (best < enough or _score(citation, carried) >= _PLAUSIBLE):
        return Match((carried,), 1.0)
    if best < enough:
        return Match()
    equal = tuple(candidate for points, candidate in scored if best - points < _MARGIN)
    return Match(equal, round(min(1.0, best / rules.FULL), 3))


def _score(citation: ParsedReference, candidate: Candidate) -> float:
    if isinstance(citation, Fields):
        return field_scores.score(citation, candidate.doi, candidate.card)
    return text_scores.score(citation, candidate.doi, candidate.card)
