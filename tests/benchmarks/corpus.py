"""Made-up journal articles, varied as real ones are, and the same for the same seed."""

import random
from dataclasses import dataclass
from functools import cache
from itertools import accumulate

from stdnum import issn

from tests.support import batches

_SYLLABLES = [
    c + v + e for c in "bcdfghklmnprstvz" for v in "aeiou" for e in ("", "n", "r", "l", "s")
]


@cache
def _vocabulary(size, seed):
    """Words with the long-tailed frequencies of natural text."""
    generator = random.Random(seed)
    words = ["".join(generator.choices(_SYLLABLES, k=generator.randint(2, 4))) for _ in range(size)]
    return words, list(accumulate(1 / (rank + 10) for rank in range(size)))


def _pick(generator, size, seed, count):
    words, weights = _vocabulary(size, seed)
    return generator.choices(words, cum_weights=weights, k=count)


@dataclass(frozen=True)
class Article:
    doi: str
    title: str
    authors: list[str]
    journal: str
    issn: str
    volume: int
    issue: int
    page: int
    year: int

    def record(self, edition=""):
        return batches.record(
            self.doi,
            f"https://press.example.org/articles/{self.doi}{edition}",
            title=self.title + edition,
            authors=self.authors,
            journal=self.journal,
            issns=[self.issn],
            volume=self.volume,
            issue=self.issue,
            pages=f"{self.page}-{self.page + 9}",
            date=f"{self.year}-03-01",
        )

    def piped(self):
        family = self.authors[0].partition(",")[0]
        return f"|{self.journal}|{family}|{self.volume}||{self.page}|{self.year}||{self.doi}|"


def article(number, prefix="10.5555"):
    generator = random.Random(number)
    journal, volume = generator.randrange(2000), generator.randint(1, 60)
    digits = f"{1000000 + journal * 37}"
    return Article(
        doi=f"{prefix}/j{journal}.{number}",
        title=" ".join(_pick(generator, 40_000, 1, generator.randint(6, 14))).capitalize(),
        authors=[
            f"{name.title()}, A. B."
            for name in _pick(generator, 30_000, 2, generator.randint(1, 3))
        ],
        journal="Journal of "
        + " ".join(_vocabulary(4000, 3)[0][journal * 2 : journal * 2 + 2]).title(),
        issn=issn.format(digits + issn.calc_check_digit(digits)),
        volume=volume,
        issue=generator.randint(1, 12),
        page=generator.randint(1, 3000),
        year=2025 - journal % 30 - (60 - volume) // 2,
    )


def kernel_batches(start, stop, *, size=1000, timestamp=1, edition="", prefix="10.5555"):
    for first in range(start, stop, size):
        records = (
            article(n, prefix).record(edition) for n in range(first, min(stop, first + size))
        )
        yield batches.batch(*records, timestamp=timestamp, batch_id=f"from-{first}")
