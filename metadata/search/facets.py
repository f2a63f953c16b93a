"""Counts the matches of a search by type, year and publisher, so that a reader can narrow it."""

from collections import Counter
from dataclasses import dataclass

from metadata import costs
from metadata.dictionary import dictionary
from metadata.index.terms import Section, name_words
from metadata.models import Declaration
from metadata.search.conditions import section
from metadata.search.selection import Selection
from ra.members.models import Member
from schemas.model.bibliographic import publisher_of

_MOST_PUBLISHERS = 8

# Matches are first grouped by their facts' start, which holds the member, the years and the types.
# The groups are then joined across prefixes, which is quicker than to cut those from each match.
_GROUPS = """
    SELECT regexp_replace(facts, '^prefix:[^ ]*', ''), publisher, sum(count)::bigint, min(id) FROM (
        SELECT facts, publisher, count(*), min(id) AS id FROM (
            SELECT d.id, split_part({facts}, ' in:', 1) COLLATE "C" AS facts,
                   {publisher} COLLATE "C" AS publisher
            {source} LIMIT {bound:d}) AS matches
        GROUP BY facts, publisher) AS groups
    GROUP BY 1, 2
"""


@dataclass(frozen=True)
class Facets:
    """Values, each with the number of matches that its filter would leave."""

    # The most frequent come first, and of the years the latest.
    types: list[tuple[str, int]]
    years: list[tuple[str, int]]
    publishers: list[tuple[str, int]]


def facets_of(selection: Selection, bound: int) -> Facets:
    """Return the facets of the first `bound` records of a selection."""
    statement = _GROUPS.format(
        facts=section(Section.FACTS),
        publisher=section(Section.PUBLISHER),
        source=selection.source,
        bound=bound,
    )
    types: Counter[frozenset[str]] = Counter()
    years: Counter[str] = Counter()
    stated: Counter[str] = Counter()
    members: Counter[str] = Counter()
    examples = {}
    for facts, publisher, count, example in selection.select(statement):
        terms = facts.split()
        types[frozenset(_values(terms, "type:"))] += count
        years.update(dict.fromkeys(_values(terms, "year:"), count))
        if publisher:
            stated[publisher] += count
            examples[publisher] = example
        else:
            members.update(dict.fromkeys(filter(str.isdigit, _values(terms, "member:")), count))
    return Facets(
        _with_narrower_types(types),
        sorted(years.items(), key=lambda pair: -int(pair[0])),
        _publishers(stated, examples, members),
    )


def _values(terms: list[str], label: str) -> list[str]:
    return [term.removeprefix(label) for term in terms if term.startswith(label)]


def _with_narrower_types(counts: Counter[frozenset[str]]) -> list[tuple[str, int]]:
    """The filter for a type takes in those under it, so its count does too."""
    terms, totals = dictionary(), Counter[str]()
    for kind in sorted(set().union(*counts)):
        if covered := {"Party"} if kind == "Party" else terms.with_narrower("creationType", kind):
            totals[kind] = sum(n for kinds, n in counts.items() if not kinds.isdisjoint(covered))
    return totals.most_common()


def _publishers(
    stated: Counter[str], examples: dict[str, int], members: Counter[str]
) -> list[tuple[str, int]]:
    """The terms have only a name's words, so the name is read from a member or from one record."""
    counts, names = stated.copy(), {}
    for pk, name in Member.objects.filter(pk__in=list(members)).values_list("pk", "name"):
        if words := name_words(name):
            counts[words] += members[str(pk)]
            names[words] = name
    most = counts.most_common(_MOST_PUBLISHERS)
    unnamed = {examples[words]: words for words, _ in most if words not in names}
    costs.charge_records(unnamed)
    for id_, description in Declaration.objects.filter(id__in=unnamed).values_list(
        "id", "description"
    ):
        names[unnamed[id_]] = publisher_of(description.work)[0]
    return [(names[words], count) for words, count in most if words in names]
