"""The text by which search finds a record: its facts, and then its words, field by field.

    prefix:10.5555 member:7 year:1999  rise eclair      muller ines      journal baking    PARIS

One space parts two terms, and two spaces part two sections. The index holds each term once,
whatever its section, and the sections serve to rank and to search one field. Affiliations are in
capitals, so that only a search of affiliations finds them. The text is stored: after a change,
raise `summaries.INDEX_REVISION`.
"""

import re
from collections.abc import Sequence
from enum import IntEnum

from metadata.index.summaries import WorkSummary
from metadata.index.words import search_words, spelled_out
from schemas.model.bibliographic import is_author, publisher_of
from schemas.model.work import Work
from schemas.text.caching import cache_short
from schemas.text.rich import to_plain

SEPARATOR = "  "
# A title of so few words is also one term, by which it is found among all that have those words.
SHORT_TITLE = 3

_SUPERSCRIPT = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ]+")
_SEARCHED_CONTRIBUTORS = 50
_ONLY_AUTHOR = ("author",)


class Section(IntEnum):
    """The sections, by their place. A record that was indexed before revision 2 has only one."""

    FACTS = 1
    TITLE = 2
    SUBTITLE = 3
    OTHER_TITLES = 4
    AUTHORS = 5
    EDITORS = 6
    OTHER_CONTRIBUTORS = 7
    CONTAINER = 8
    PUBLISHER = 9
    # Those of a grant.
    FUNDERS = 10
    AFFILIATIONS = 11


def terms_of(facts: list[str], work: Work, summary: WorkSummary) -> str:
    """Return the stored text of a work with these facts."""
    title, subtitle, other_titles = _titles(work, summary)
    if 0 < len(title) <= SHORT_TITLE:
        facts = [*facts, title_term(title)]
    authors, editors, others, affiliations = _people(work, summary)
    funders = ""
    if work.projects:
        awards = [award for project in work.projects for award in project.awards]
        funders = name_words(" ".join([award.funder.name for award in awards]))
    sections = (
        " ".join(facts), " ".join(title), subtitle, other_titles, authors, editors, others,
        name_words(summary.containers[0]) if summary.containers else "",
        name_words(publisher_of(work)[0]), funders, affiliations,
    )  # fmt: skip
    return SEPARATOR.join(sections)


def title_term(words: Sequence[str]) -> str:
    """Return the term of a short title with these words."""
    return "title:" + "-".join(words)


@cache_short(16_384)
def name_words(name: str) -> str:
    """Return the words of a name that many records share, such as a journal's or an institute's."""
    return " ".join(search_words(name))


def _titles(work: Work, summary: WorkSummary) -> tuple[list[str], str, str]:
    """Return the main title's words, and the sections of its subtitle and of the other titles."""
    main = work.main_title
    if main is None:
        return search_words(summary.title), "", ""
    title = to_plain(main.text)
    subtitle = to_plain(main.subtitle) if main.subtitle else ""
    if len(work.titles) == 1 and not subtitle and title.isascii():
        return search_words(title), "", ""
    others = [
        to_plain(text)
        for other in work.titles
        if other is not main
        for text in (other.text, other.subtitle)
    ]
    # A charge or a footnote's mark must not hide its word: `SO4` finds `SO₄²⁻`.
    marked = filter(_SUPERSCRIPT.search, (title, subtitle, *others))
    others += [_SUPERSCRIPT.sub(" ", text) for text in marked]
    return (
        search_words(title),
        " ".join(search_words(subtitle)) if subtitle else "",
        " ".join(search_words(" ".join(others))) if others else "",
    )


def _people(work: Work, summary: WorkSummary) -> tuple[str, str, str, str]:
    """Return the sections of the authors, the editors, the others and all their affiliations."""
    if not work.contributors:
        return " ".join(spelled_out(" ".join(summary.authors))), "", "", ""
    authors, editors, others = [], [], []
    affiliations: dict[str, None] = {}
    for person in work.contributors[:_SEARCHED_CONTRIBUTORS]:
        name = f"{person.sort_name} {person.given} {person.suffix}"
        is_editor = "editor" in person.roles
        if is_editor:
            editors.append(name)
        if person.roles == _ONLY_AUTHOR or is_author(person, work.type):
            authors.append(name)
        elif not is_editor:
            others.append(name)
        for affiliation in person.affiliations:
            affiliations[affiliation.name] = None
    return (
        " ".join(spelled_out(" ".join(authors))),
        " ".join(spelled_out(" ".join(editors))) if editors else "",
        " ".join(spelled_out(" ".join(others))) if others else "",
        " ".join(filter(None, map(name_words, affiliations))).upper() if affiliations else "",
    )
