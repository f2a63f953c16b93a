"""Tells a citation of a preprint from a citation of its journal version.

The two share their title and authors, so only what the citation says of the source parts them.
"""

import re
from collections.abc import Sequence

from metadata.index import normalise
from metadata.index.summaries import WorkSummary
from metadata.matching import similarity

# A preprint gets these points where a citation names no source, so that a published version wins.
UNNAMED_SOURCE = -1.0

# What a citation calls a preprint or its server: `bioRxiv`, `PeerJ Preprints`, `working paper`.
_MARK = re.compile(
    r"rxiv\b|\b(?:pre ?prints?|e ?prints?|ssrn|research ?square|authorea|corr abs"
    r"|(?:working|discussion) papers?)\b"
)


def is_preprint(card: WorkSummary) -> bool:
    """Return whether the work is a preprint that has no volume of its own."""
    return card.type == "Preprint" and not card.volume


def is_marked(words: Sequence[str]) -> bool:
    """Return whether a citation's source says that it is a preprint."""
    return _MARK.search(" ".join(words)) is not None


def names_server(words: Sequence[str], card: WorkSummary) -> bool:
    """Return whether a citation's source is where this preprint was posted."""
    titles = [normalise.journal_words(card.server), *similarity.container_words(card)]
    return any(similarity.journal_within(title, words) for title in titles)
