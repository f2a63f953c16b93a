"""A citation in the form in which it is compared: as fields, or as free text."""

import re
from dataclasses import dataclass
from itertools import accumulate

from metadata.index import normalise
from metadata.matching import dois
from schemas.model.parts import Reference

# How many characters of each part are read.
_LONGEST_TEXT = 6_000
_LONGEST_CONTAINER = 500
_LONGEST_AUTHOR = 200
# A title may start at one of a text's first words, or at one of its last.
_FIRST_STARTS = 4
_LAST_STARTS = 120
# Of a text's first words, a few are tried as the first author's family name.
_LEADING_WORDS = 8
_MOST_NAMES = 4
# A text's last numbers are tried as a volume and a page. An issue or a year may stand between.
_LAST_NUMBERS = 8
_VOLUME_TO_PAGE_DISTANCES = (1, 2, 3)
# A journal field of so many words may hold more than a journal's title.
_LONG_JOURNAL_WORDS = 4

# A year, perhaps with the letter that tells an author's works apart: `1970`, `2013a`.
_YEAR = re.compile(r"(1[5-9]\d\d|20\d\d|21\d\d)[a-z]?")
# Where a subtitle starts: the `: ` in `Water: a review`.
_SUBTITLE = re.compile(r"[:.?]\s")
# `et al.`, with or without its full stops.
_ET_AL = re.compile(r"\bet\.? al\b\.?")
# A reference's number in its list: `[12] `, `(12) `, `12. `.
_NUMBERING = re.compile(r"\s*(?:\[\d{1,4}\]|\(\d{1,3}\)|\d{1,3}[.)])\s*(?=\D)")
# A web address or a PubMed id, whose digits are no volume or page: `www.example.org/12`, `PMID:
# 123`.
_LINK = re.compile(r"(?:https?://|www\.)\S+|\bPM(?:C?ID)?:? ?(?:PMC)?\d+", re.I)
# A range of pages: `635-41`, `S12–S19`. One that ends a bracket, as in `69(3-4)`, is a double
# issue.
_RANGE = re.compile(r"\b([A-Za-z]?\d{1,6}[a-z]?) ?[-‐‑‒–—−]{1,2} ?([A-Za-z]?\d{1,6})\b(?! ?\))")
# Where a space is missing before a number: between `nature` and `400` in `nature400`.
_GLUED = re.compile(r"(?<=[a-z]{3})(?=\d{2,4}\b)")


@dataclass(frozen=True, slots=True)
class Fields:
    """A citation that was given as fields, each normalised. A field that it lacks is empty."""

    # The keys that its DOI could have, from `dois.spelled_in`.
    dois: tuple[str, ...] = ()
    issns: tuple[str, ...] = ()
    isbns: tuple[str, ...] = ()
    # The words of the journal's or the book's title.
    container: tuple[str, ...] = ()
    series: tuple[str, ...] = ()
    # Whether `container` is a book's title, and so may be the title of the work itself.
    book: bool = False
    # That title in the form of `title`.
    book_title: str = ""
    # In the form of `normalise.squashed`.
    title: str = ""
    # The title up to its subtitle, if it has one.
    title_start: str = ""
    author: tuple[str, ...] = ()
    volume: str = ""
    issue: str = ""
    page: str = ""
    year: int | None = None
    edition: str = ""
    chapter: str = ""


@dataclass(frozen=True, slots=True)
class FreeText:
    """A citation that was given as one string, as normalised words."""

    dois: tuple[str, ...]
    words: tuple[str, ...]
    # The words, with no spaces between them.
    squashed: str
    # Where each word starts in `squashed`.
    offsets: tuple[int, ...]
    years: tuple[int, ...]
    # The last range of numbers in the text, which is usually its pages.
    pages: tuple[str, str] | None

    @property
    def starts(self) -> tuple[int, ...]:
        """The offsets in `squashed` where a title might start. A long list of authors is skipped."""
        return self.offsets[:_FIRST_STARTS] + self.offsets[_FIRST_STARTS:][-_LAST_STARTS:]

    @property
    def leading_names(self) -> list[str]:
        """The words near the start that could be the first author's family name."""
        names = [word for word in self.words[:_LEADING_WORDS] if len(word) > 1 and word.isalpha()]
        return [*normalise.family_words(" ".join(names))][:_MOST_NAMES]

    @property
    def places(self) -> list[tuple[str, str]]:
        """Pairs of numbers that could be a volume and a page, the likeliest first."""
        numbers = [word for word in self.words if not word.isalpha()][-_LAST_NUMBERS:]
        pairs = [
            (normalise.volume(volume), normalise.number(page))
            for distance in _VOLUME_TO_PAGE_DISTANCES
            for volume, page in zip(numbers, numbers[distance:], strict=False)
        ]
        # A number that looks like a year is less likely to be the volume.
        return sorted(dict.fromkeys(pairs), key=lambda pair: bool(_YEAR.fullmatch(pair[0])))


ParsedReference = Fields | FreeText


def from_fields(reference: Reference) -> Fields:
    """Return the reference's fields, normalised. Its free text is not read."""
    title = reference.title[:_LONGEST_TEXT]
    start = _SUBTITLE.split(title)[0]
    identifiers = f"{reference.issn},{reference.isbn}".replace(";", ",").split(",")
    return Fields(
        dois=dois.spelled_in(reference.doi),
        issns=tuple(filter(None, map(normalise.issn, identifiers))),
        isbns=tuple(filter(None, map(normalise.isbn13, identifiers))),
        container=normalise.journal_words(
            (reference.journal or reference.book)[:_LONGEST_CONTAINER]
        ),
        series=normalise.journal_words(reference.series[:_LONGEST_CONTAINER]),
        book=bool(reference.book and not reference.journal),
        book_title=""
        if reference.journal
        else normalise.squashed(reference.book[:_LONGEST_CONTAINER]),
        title=normalise.squashed(title),
        title_start=normalise.squashed(start) if start != title else "",
        author=normalise.typed_family_words(_ET_AL.sub("", reference.author[:_LONGEST_AUTHOR])),
        volume=normalise.volume(reference.volume),
        issue=normalise.volume(reference.issue),
        page=normalise.page(reference.page or reference.article_number),
        year=normalise.year(reference.year),
        edition=normalise.volume(reference.edition),
        chapter=normalise.volume(reference.component),
    )


def from_text(text: str) -> FreeText:
    """Return a free-text reference, normalised. A very long one loses its middle."""
    if len(text) > _LONGEST_TEXT:
        text = f"{text[: _LONGEST_TEXT // 2]} {text[-_LONGEST_TEXT // 2 :]}"
    if numbering := _NUMBERING.match(text):
        text = text[numbering.end() :]
    prose = _LINK.sub(" ", dois.without(text))
    words = _GLUED.sub(" ", " ".join(normalise.title_words(prose))).split()
    years = [int(found[1]) for word in words if (found := _YEAR.fullmatch(word))]
    pages = None
    if ranges := _RANGE.findall(prose):
        first, last = ranges[-1]
        pages = (normalise.page(first), normalise.page(last))
    return FreeText(
        dois=dois.spelled_in(text),
        words=tuple(words),
        squashed="".join(words),
        offsets=tuple(accumulate(map(len, words), initial=0))[:-1],
        years=tuple(dict.fromkeys(years)),
        pages=pages,
    )


def from_reference(reference: Reference) -> list[ParsedReference]:
    """Return the ways to read a reference, in the order to try them: as fields, then as text."""
    fields = from_fields(reference)
    readings: list[ParsedReference] = [fields] if fields != Fields() else []
    if reference.text:
        readings.append(from_text(reference.text))
    elif len(fields.container) >= _LONG_JOURNAL_WORDS and _SUBTITLE.search(reference.journal):
        # Software that fails to take a reference apart leaves the rest of it in the journal.
        parts = (
            reference.author,
            reference.year,
            reference.journal,
            reference.volume,
            reference.page,
        )
        readings.append(from_text(" ".join(parts)))
    return readings
