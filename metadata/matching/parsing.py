"""A citation in the form in which it is compared: as fields, or as free text."""

import re
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from anyascii import anyascii

from metadata.index import normalise
from metadata.matching import dois
from metadata.matching.free_text import numbers
from metadata.matching.free_text.numbers import YEAR, Number, Role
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
# So many numbers are kept at each end of a text.
_KEPT_NUMBERS = 20
# A text's last numbers are tried as a volume and a page. An issue or a year may stand between.
_LAST_NUMBERS = 8
_VOLUME_TO_PAGE_DISTANCES = (1, 2, 3)
# A journal field of so many words may hold more than a journal's title.
_LONG_JOURNAL_WORDS = 4

# Where a subtitle starts: the `: ` in `Water: a review`.
_SUBTITLE = re.compile(r"[:.?]\s")
# `et al.`, with or without its full stops.
_ET_AL = re.compile(r"\bet\.? al\b\.?")
# A reference's number in its list: `[12] `, `(12) `, `12. `.
_NUMBERING = re.compile(r"\s*(?:\[\d{1,4}\]|\(\d{1,3}\)|\d{1,3}[.)])\s*(?=\D)")
# An address or an identifier, whose digits are no volume or page: `www.example.org/12`, `PMID: 12`.
_LINK = re.compile(
    r"(?:https?://|www\.)\S+|\bPM(?:C?ID)?:? ?(?:PMC)?\d+"
    r"|\b[EP]?-?IS[SB]N(?:-1[03])?:? ?\d[\dX-]{7,16}",
    re.I,
)
# The number of a preprint at arXiv: `1706.03762v5`, `hep-th/9901001`.
_ARXIV_NUMBER = re.compile(r"(?<![\d.])\d{4}\.\d{4,5}(?:v\d+)?\b(?![.-]\d)|(?<=[a-z])/\d{7}\b")
# The day on which it was read, or came out early: `accessed 3 May 2019`, `[cited 2019 May 3]`.
_LATER_DATE = re.compile(
    r"\b(?:accessed|retrieved|cited|viewed|consulted)(?: on)?(?:\W{1,3}(?:\d{1,4}(?:st|nd|rd|th)?"
    r"|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6})\b){2,3}"
)
# The month and day of a date in figures: `-06-26` in `2003-06-26`.
_MONTH_AND_DAY = re.compile(r"(?<=\b[12]\d{3})([-/.])[01]\d\1[0-3]\d\b")
# The dash between a section's letter and a page: `B-17`.
_SECTION_DASH = re.compile(r"(?<=\b[A-Z])-(?=\d)")
# Where a space is missing before a number: between `nature` and `400` in `nature400`, or `pp12`.
_GLUED = re.compile(
    r"(?<=[a-z]{3})(?=\d{2,4}\b)(?<!\be[a-z]{3})|(?:(?<=\bvol)|(?<=\bpp)|(?<=\bno))(?=\d)"
)
_WORD = re.compile(r"([a-z0-9]+)")
_APOSTROPHES = str.maketrans("", "", "'`")
_STOP = re.compile(r'[.?!")]')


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
    # The words of `title`.
    title_words: tuple[str, ...] = ()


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
    # The spaces and punctuation before each word, and then those after the last.
    gaps: tuple[str, ...] = ()
    numbers: tuple[Number, ...] = ()

    @property
    def volumes(self) -> list[str]:
        """The numbers that could be the volume, from the last."""
        possible = [one.word for one in self.numbers if one.role in (Role.PLAIN, Role.VOLUME)]
        return [normalise.volume(word) for word in reversed(possible) if not YEAR.fullmatch(word)]

    @property
    def phrases(self) -> list[str]:
        """Each stretch between full stops, quotes or brackets, in the form of `squashed`."""
        ends = [at for at, gap in zip(self.offsets, self.gaps, strict=False) if _STOP.search(gap)]
        bounds = pairwise([0, *ends[-_LAST_STARTS:], len(self.squashed)])
        return [self.squashed[start:end] for start, end in bounds]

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
        kept = [one for one in self.numbers if one.role is not Role.LAST_PAGE][-_LAST_NUMBERS:]
        pairs = [
            (normalise.volume(volume.word), normalise.number(page.word))
            for distance in _VOLUME_TO_PAGE_DISTANCES
            for volume, page in zip(kept, kept[distance:], strict=False)
            if volume.role in (Role.PLAIN, Role.VOLUME, Role.PAGE) and page.role is not Role.ISSUE
        ]
        # A number that looks like a year is less likely to be the volume.
        likeliest = sorted(dict.fromkeys(pairs), key=lambda pair: bool(YEAR.fullmatch(pair[0])))
        if self.pages:
            likeliest.append(("", self.pages[0]))  # A chapter or a paper that has no volume.
        return likeliest


ParsedReference = Fields | FreeText
_NO_FIELDS = Fields()


def from_fields(reference: Reference) -> Fields:
    """Return the reference's fields, normalised. Its free text is not read."""
    title = reference.title[:_LONGEST_TEXT]
    start = _SUBTITLE.split(title)[0]
    title_words = tuple(normalise.title_words(title))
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
        title="".join(title_words),
        title_start=normalise.squashed(start) if start != title else "",
        author=normalise.typed_family_words(_ET_AL.sub("", reference.author[:_LONGEST_AUTHOR])),
        volume=normalise.volume(reference.volume),
        issue=normalise.volume(reference.issue),
        page=normalise.page(reference.page or reference.article_number),
        year=normalise.year(reference.year),
        edition=normalise.volume(reference.edition),
        chapter=normalise.volume(reference.component),
        title_words=title_words,
    )


def from_text(text: str) -> FreeText:
    """Return a free-text reference, normalised. A very long one loses its middle."""
    if len(text) > _LONGEST_TEXT:
        text = f"{text[: _LONGEST_TEXT // 2]} {text[-_LONGEST_TEXT // 2 :]}"
    if numbering := _NUMBERING.match(text):
        text = text[numbering.end() :]
    pieces = _WORD.split(_prose(text))
    words, gaps = pieces[1::2], pieces[::2]
    found = numbers.read(words, gaps)
    found = found[:_KEPT_NUMBERS] + found[_KEPT_NUMBERS:][-_KEPT_NUMBERS:]
    # A page may look like a year, so the plain numbers go first.
    by_role = sorted(found, key=lambda number: number.role is not Role.PLAIN)
    years = [int(year[1]) for number in by_role if (year := YEAR.fullmatch(number.word))]
    pages = None
    for first, last in pairwise(found):
        if last.role is Role.LAST_PAGE:
            pages = (normalise.number(first.word), normalise.number(last.word))
    return FreeText(
        dois=dois.spelled_in(text),
        words=tuple(words),
        squashed="".join(words),
        offsets=tuple(accumulate(map(len, words), initial=0))[:-1],
        years=tuple(dict.fromkeys(years)),
        pages=pages,
        gaps=tuple(gaps),
        numbers=found,
    )


def from_reference(reference: Reference) -> list[ParsedReference]:
    """Return the ways to read a reference, in the order to try them: as fields, then as text."""
    fields = from_fields(reference)
    readings: list[ParsedReference] = [fields] if fields != _NO_FIELDS else []
    if shifted := _with_volume_restored(fields):
        readings.append(shifted)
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


def _with_volume_restored(fields: Fields) -> Fields | None:
    """Return the fields as they would be if the volume had slid into the journal or the issue."""
    if not fields.page:
        return None
    *journal, last = fields.container or ("",)
    if journal and last.isdigit() and not (YEAR.fullmatch(last) or fields.issue):
        return replace(fields, container=tuple(journal), volume=last, issue=fields.volume)
    if fields.issue and not fields.volume:
        return replace(fields, volume=fields.issue, issue="")
    return None


def _prose(text: str) -> str:
    """Return the text in lower-case ASCII, without the identifiers and dates that are no place."""
    text = normalise.as_typed(_LINK.sub(" ", dois.without(text)))
    if not text.isascii():
        text = anyascii(text)
    text = _SECTION_DASH.sub("", text).lower().translate(_APOSTROPHES)
    text = _MONTH_AND_DAY.sub("", _LATER_DATE.sub(" ", " ".join(text.split())))
    if "arxiv" in text or "abs/" in text:
        text = _ARXIV_NUMBER.sub(" ", text)
    return _GLUED.sub(" ", text)
