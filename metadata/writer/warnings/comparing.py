"""Tells whether two records have the same title or people, or are related. Pure functions."""

from collections.abc import Collection, Mapping, Sequence

from metadata.index.entries import link_key
from metadata.index.normalise import family_words, squashed
from metadata.index.summaries import WorkSummary
from metadata.writer.plan import Step
from schemas.names import key_of

# How many other DOIs one warning names.
NAMED_DOIS = 3


def share_a_title(first: WorkSummary, second: WorkSummary) -> bool:
    """Return whether two works have a title in common. One of them may lack the subtitle."""
    first_titles, second_titles = _whole_titles(first), _whole_titles(second)
    return (
        not first_titles.isdisjoint(second_titles)
        or _short_title(first) in second_titles
        or _short_title(second) in first_titles
    )


def _whole_titles(summary: WorkSummary) -> set[str]:
    titles = (f"{summary.title} {summary.subtitle}", *summary.other_titles)
    return {squashed(title) for title in titles}


def _short_title(summary: WorkSummary) -> str:
    return squashed(summary.title.partition(":")[0])


def has_family_name_in(family_names: Sequence[str], other_names: Sequence[str]) -> bool:
    """Return whether any of the family names occurs in the other names, however it is spelt."""
    other_words = {word for name in other_names for word in family_words(name)}
    return any(words and other_words.issuperset(words) for words in map(family_words, family_names))


def related_names(step: Step, keys_by_name: Mapping[str, Collection[int]]) -> set[str]:
    """Return those of the DOIs that relations join to the step's DOI, whichever end declares them.

    `keys_by_name` has each DOI's index keys. A relation through another of these DOIs counts, so
    the third version of a work need only name the second.
    """
    own_name = step.standing.name
    keys = {**keys_by_name, own_name: step.index.keys}
    link_to = {name: link_key(key_of(name)) for name in keys}
    related: set[str] = set()
    unvisited = [own_name]
    while unvisited:
        name = unvisited.pop()
        for other in keys_by_name.keys() - related:
            if link_to[other] in keys[name] or link_to[name] in keys[other]:
                related.add(other)
                unvisited.append(other)
    return related
