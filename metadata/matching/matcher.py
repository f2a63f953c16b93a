"""Finds the registered work that each citation means, for every kind of query.

A citation is normalised (`parsing`) and turned into ranges of lookup keys (`blocking_keys`). The
works filed there are fetched (`candidates`) and given points (`field_scores` or `text_scores`). The
best is chosen only if it has enough points and no equal, because a wrong DOI is worse than none.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from metadata.index import normalise
from metadata.index.keys import Span
from metadata.index.summaries import pages_of
from metadata.matching import blocking_keys, candidates, field_scores, neighbours, text_scores
from metadata.matching.candidates import Candidate
from metadata.matching.parsing import Fields, ParsedReference, from_reference
from schemas.model.parts import Reference
from schemas.names import key_of

# How many citations share one round of database statements.
_GROUP_SIZE = 1_000

# These four are in the points of `field_scores` and `text_scores`.
# A candidate that is less than this behind the best is its equal, and then neither is chosen.
_TIE_MARGIN = 0.9
# With these points, the work whose DOI a citation gives is chosen even if another fits better.
_PLAUSIBLE_POINTS = 4.0
# What any other work needs on top of `ENOUGH` when a citation gives a DOI. If we do not know that
# DOI, the citation may well mean a work that we do not have.
_EXTRA_POINTS_AGAINST_DOI = 4.0
# With these points, some of them for the page, a hit is final.
_FINAL_POINTS = 11.5

# The score, from 0 to 1, that ends the search early. Journal, author, volume, page and year agree.
_CERTAIN_SCORE = 0.95
# A title of so many letters tells a work from the others of its volume, without the pages.
_DISTINCT_TITLE = 30


@dataclass(frozen=True, slots=True)
class Match:
    """The result for one citation, with a score from 0 to 1.

    It has one candidate for a hit, several when they fit equally well, and none for a miss.
    """

    candidates: tuple[Candidate, ...] = ()
    score: float = 0.0
    # Whether the hit agrees in so much that no work registered later could take its place.
    is_final: bool = False

    @property
    def hit(self) -> Candidate | None:
        """The matched work; None for a miss or a tie."""
        return self.candidates[0] if len(self.candidates) == 1 else None


def look_up(dois: Sequence[str]) -> list[Match]:
    """Return a match for each DOI: its work if it is registered, and otherwise a miss."""
    ids_by_doi = candidates.named({key_of(doi) for doi in dois})
    works = candidates.with_ids(set(ids_by_doi.values()))
    matches = []
    for doi in dois:
        work = works.get(ids_by_doi.get(key_of(doi), 0))
        matches.append(Match((work,), 1.0) if work else Match())
    return matches


def match_references(references: Sequence[Reference]) -> list[Match]:
    """Return a match for each reference: by its fields, or by its text where those give no hit."""
    readings = [from_reference(reference) for reference in references]
    matches = [Match()] * len(references)
    for attempt in range(max(map(len, readings), default=0)):
        unmatched = [
            position
            for position, match in enumerate(matches)
            if not match.hit and attempt < len(readings[position])
        ]
        results = match_all([readings[position][attempt] for position in unmatched])
        for position, match in zip(unmatched, results, strict=True):
            if match.candidates:
                matches[position] = match
    return matches


def match_all(citations: Sequence[ParsedReference]) -> list[Match]:
    """Return a match for each citation. A thousand of them take only a few database statements."""
    matches = []
    for start in range(0, len(citations), _GROUP_SIZE):
        matches += _match_group(citations[start : start + _GROUP_SIZE])
    return matches


def _match_group(citations: Sequence[ParsedReference]) -> list[Match]:
    """Look by volume and page first, and then everywhere for the citations that remain uncertain.

    The more is registered, the more works share an author and a year. Most need not be read.
    """
    ranges = [blocking_keys.first_query_ranges(citation) for citation in citations]
    matches = [
        choose(citation, found, None)
        for citation, found in zip(citations, _works_with(_ids_in_ranges(ranges)), strict=True)
    ]
    positions = [position for position, match in enumerate(matches) if match.score < _CERTAIN_SCORE]
    results = _match_everywhere([citations[position] for position in positions])
    for position, match in zip(positions, results, strict=True):
        matches[position] = match
    return matches


def _match_everywhere(citations: Sequence[ParsedReference]) -> list[Match]:
    """Match each citation among the works in its blocks, and the work whose DOI it gives."""
    ids_by_doi = candidates.named({key for citation in citations for key in citation.dois})
    carried = candidates.with_ids(set(ids_by_doi.values()))
    found = _works_with(_ids_in_blocks(citations))
    matches = []
    for citation, own in zip(citations, found, strict=True):
        named = (carried.get(ids_by_doi[key]) for key in citation.dois if key in ids_by_doi)
        matches.append(choose(citation, own, next(named, None)))
    return _without_guesses(citations, _despite_disputed_pages(citations, found, matches))


def _despite_disputed_pages(
    citations: Sequence[ParsedReference], found: Sequence[list[Candidate]], matches: list[Match]
) -> list[Match]:
    """Try each miss again on the works with its very title, without pages that may be wrong."""
    titled = {
        position: [work for work in found[position] if _has_title(citations[position], work)]
        for position, match in enumerate(matches)
        if not match.candidates
    }
    disputed = neighbours.with_disputed_pages(work for own in titled.values() for work in own)
    matches = list(matches)
    for position, own in titled.items():
        works = {work.id: work for work in own if work.id in disputed}
        unpaged = [
            work._replace(card=replace(work.card, page="", last_page="")) for work in works.values()
        ]
        if unpaged:
            match = choose(citations[position], unpaged, None)
            matches[position] = Match(tuple(works[one.id] for one in match.candidates), match.score)
    return matches


def _has_title(citation: ParsedReference, work: Candidate) -> bool:
    cited = citation.title if isinstance(citation, Fields) else citation.squashed
    if min(len(cited), len(work.card.title)) < _DISTINCT_TITLE or not work.card.last_page:
        return False
    title = normalise.squashed(work.card.title)
    return len(title) >= _DISTINCT_TITLE and title in cited


def _without_guesses(citations: Sequence[ParsedReference], matches: list[Match]) -> list[Match]:
    """Drop each hit that only its author tells from the rest of a volume, if they often write there.

    Such an author is likely to have another article in the volume, which may not be registered.
    """
    guesses = {
        position: match.hit
        for position, (citation, match) in enumerate(zip(citations, matches, strict=True))
        if match.hit and _is_by_author_alone(citation, match.hit)
    }
    regulars = neighbours.by_regular_authors(guesses.values())
    dropped = {position for position, work in guesses.items() if work.id in regulars}
    return [Match() if position in dropped else match for position, match in enumerate(matches)]


def _is_by_author_alone(citation: ParsedReference, work: Candidate) -> bool:
    if not isinstance(citation, Fields) or work.card.type != "JournalArticle":
        return False
    return not (citation.page or citation.title or citation.issue or citation.dois)


def _ids_in_ranges(
    ranges: Sequence[Sequence[Span]], most: int = candidates.CROWD
) -> list[set[int]]:
    """Return the ids of the works in each list of ranges, without those in crowded ones."""
    ids_by_span = candidates.in_spans((span for spans in ranges for span in spans), most)
    return [{id_ for span in spans for id_ in ids_by_span.get(span, ())} for spans in ranges]


def _ids_in_blocks(citations: Sequence[ParsedReference]) -> list[set[int]]:
    """Return the ids of the works in each citation's blocks, or in the parts of crowded ones."""
    asked = [
        [(block.whole, block) for block in blocking_keys.blocks_of(citation)]
        for citation in citations
    ]
    ids_by_span = candidates.read_spans(span for blocks in asked for span, _ in blocks)
    found: list[set[int]] = [set() for _ in citations]
    # The narrower ranges of each citation, by the most works that one of them may hold.
    narrower: dict[int, list[list[Span]]] = defaultdict(lambda: [[] for _ in citations])
    for position, blocks in enumerate(asked):
        for span, block in blocks:
            ids = ids_by_span.get(span, ())
            if len(ids) > block.most:
                narrower[block.most_in_part][position] += block.narrower()
            else:
                found[position].update(ids)
    for most, ranges in narrower.items():
        for own, more in zip(found, _ids_in_ranges(ranges, most), strict=True):
            own.update(more)
    return found


def _works_with(ids: Sequence[set[int]]) -> list[list[Candidate]]:
    """Return the works for each set of ids."""
    works = candidates.with_ids(set().union(*ids))
    return [[works[id_] for id_ in own if id_ in works] for own in ids]


def choose(
    citation: ParsedReference, found: Iterable[Candidate], carried: Candidate | None
) -> Match:
    """Return the best of the candidates with any that equal it, or a miss if none is good enough.

    `carried` is the registered work whose DOI the citation gives. It is chosen unless it fits the
    rest of the citation badly and another work fits it very well.
    """
    rules = field_scores if isinstance(citation, Fields) else text_scores
    scored = [(_points(citation, candidate), candidate) for candidate in found]
    scored.sort(key=lambda pair: (-pair[0], pair[1].id))
    best = scored[0][0] if scored else 0.0
    enough = rules.ENOUGH
    if citation.dois:
        enough += _EXTRA_POINTS_AGAINST_DOI
    if carried and (best < enough or _points(citation, carried) >= _PLAUSIBLE_POINTS):
        return Match((carried,), 1.0, is_final=True)
    if best < enough:
        return Match()
    equal = tuple(candidate for points, candidate in scored if best - points < _TIE_MARGIN)
    is_final = len(equal) == 1 and best >= _FINAL_POINTS and _cites_page(citation, equal[0])
    return Match(equal, round(min(1.0, best / rules.FULL), 3), is_final and not citation.dois)


def _cites_page(citation: ParsedReference, work: Candidate) -> bool:
    pages = pages_of(work.card)
    if isinstance(citation, Fields):
        return citation.page in pages
    return any(normalise.number(number.word) in pages for number in citation.numbers)


def _points(citation: ParsedReference, candidate: Candidate) -> float:
    if isinstance(citation, Fields):
        return field_scores.score(citation, candidate.doi, candidate.card)
    return text_scores.score(citation, candidate.doi, candidate.card)
