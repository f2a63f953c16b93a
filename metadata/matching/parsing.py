"""A citation in the form in which it is compared: as fields, or as free text."""

import re
from dataclasses import dataclass
from itertools import accumulate

from metadata.index import normalise
from metadata.matching import dois
from schemas.model.parts import Reference

_LONGEST_TEXT = 6_000
_MOST_STARTS = 120
_YEAR = re.compile(r"(1[5-9]\d\d|20\d\d|21\d\d)[a-z]?")
_SUBTITLE = re.compile(r"[:.?]\s")
_ET_AL = re.compile(r"\bet\.? al\b\.?")
_NUMBERING = re.compile(r"\s*(?:\[\d{1,4}\]|\(\d{1,3}\)|\d{1,3}[.)])\s*(?=\D)")
_LINK = re.compile(r"(?:https?://|www\.)\S+|\bPM(?:C?ID)?:? ?(?:PMC)?\d+", re.I)
_RANGE = re.compile(r"\b([A-Za-z]?\d{1,6}[a-z]?) ?[-‐‑‒–—−]{1,2} ?([A-Za-z]?\d{1,6})\b(?! ?\))")
_GLUED = re.compile(r"(?<=[a-z]{3})(?=\d{2,4}\b)")


@dataclass(frozen=True, slots=True)
class Fields:
    dois: tuple[str, ...] = ()
    issns: tuple[str, ...] = ()
    isbns: tuple[str, ...] = ()
    container: tuple[str, ...] = ()
    series: tuple[str, ...] = ()
    # Whether `container` is a book's title, and so may be the title of the work itself.
    book: bool = False
    # That title in the form of `title`.
    book_title: str = ""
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
    dois: tuple[str, ...]
    words: tuple[str, ...]
    squashed: str
    # Where each word starts in `squashed`.
    offsets: tuple[int, ...]
    years: tuple[int, ...]
    # The last range of numbers in the text, which is usually its pages.
    pages: tuple[str, str] | None

    @property
    def starts(self) -> tuple[int, ...]:
        """Where a title might start. In a long reference, the start is all authors."""
        return self.offsets[:4] + self.offsets[4:][-_MOST_STARTS:]

    @property
    def leading_names(self) -> list[str]:
        names = [word for word in self.words[:8] if len(word) > 1 and word.isalpha()]
        return [*normalise.family_words(" ".join(names))][:4]

    @property
    def places(self) -> list[tuple[str, str]]:
        """Pairs of numbers that could be a volume and a page, the likeliest first."""
        numbers = [word for word in self.words if not word.isalpha()][-8:]
        pairs = [
            (normalise.volume(volume), normalise.number(page))
            for gap in (1, 2, 3)
            for volume, page in zip(numbers, numbers[gap:], strict=False)
        ]
        return sorted(dict.fromkeys(pairs), key=lambda pair: bool(_YEAR.fullmatch(pair[0])))


ParsedReference = Fields | FreeText


def from_fields(reference: Reference) -> Fields:
    title = reference.title[:_LONGEST_TEXT]
    start = _SUBTITLE.split(title)[0]
    identifiers = re.split(r"[,;]", f"{reference.issn},{reference.isbn}")
    return Fields(
        dois=dois.spelled_in(reference.doi),
        issns=tuple(filter(None, map(normalise.issn, identifiers))),
        isbns=tuple(filter(None, map(normalise.isbn13, identifiers))),
        container=normalise.journal_words((reference.journal or reference.book)[:500]),
        series=normalise.journal_words(reference.series[:500]),
        book=bool(reference.book and not reference.journal),
        book_title="" if reference.journal else normalise.squashed(reference.book[:500]),
        title=normalise.squashed(title),
        title_start=normalise.squashed(start) if start != title else "",
        author=normalise.typed_family_words(_ET_AL.sub("", reference.author[:200])),
        volume=normalise.volume(reference.volume),
        issue=normalise.volume(reference.issue),
        page=normalise.page(reference.page or reference.article_number),
        year=normalise.year(reference.year),
        edition=normalise.volume(reference.edition),
        chapter=normalise.volume(reference.component),
    )


def from_text(text: str) -> FreeText:
    if len(text) > _LONGEST_TEXT:
        text = f"{text[: _LONGEST_TEXT // 2]} {text[-_LONGEST_TEXT // 2 :]}"
    if numbering := _NUMBERING.match(text):
        text = text[numbering.end() :]
    prose = _LINK.sub(" ", dois.without(text))
    words = _GLUED.sub(" ", " ".join(normalise.title_words(prose))).split()
    years = [int(found[1]) for word in words if (found := _YEAR.fullmatch(word))]
    ranges = _RANGE.findall(prose)
    return FreeText(
        dois=dois.spelled_in(text),
        words=tuple(words),
        squashed="".join(words),
        offsets=tuple(accumulate(map(len, words), initial=0))[:-1],
        years=tuple(dict.fromkeys(years)),
        pages=(normalise.page(ranges[-1][0]), normalise.page(ranges[-1][1])) if ranges else None,
    )


def from_reference(reference: Reference) -> list[ParsedReference]:
    """The readings of a reference, the surer first."""
    fields = from_fields(reference)
    readings: list[ParsedReference] = [fields] if fields != Fields() else []
    if reference.text:
        readings.append(from_text(reference.text))
    elif len(fields.container) > 3 and _SUBTITLE.search(reference.journal):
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
