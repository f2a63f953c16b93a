"""How many works a member or a journal has, and how complete they are."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from hashlib import sha256

from django.core.cache.backends.locmem import LocMemCache
from django.utils import timezone

from metadata.api.crossref.work_json.values import Json
from metadata.index.facts import Flag
from metadata.search import engine
from metadata.search.criteria import Between, DateKind, OneOf, Query

# Figures that come from at least this many works are kept for a while, in each web process.
CACHED_FROM = 5_000
CACHED_SECONDS = 60

# A work is current in the year of its publication, and in this many after it.
_CURRENT_YEARS = 2
_COVERED = {
    "abstracts": Flag.ABSTRACT,
    "affiliations": Flag.AFFILIATION,
    "funders": Flag.FUNDER,
    "licenses": Flag.LICENCE,
    "orcids": Flag.ORCID,
    "references": Flag.REFERENCES,
    "resource-links": Flag.FULL_TEXT,
}
# Apart from Django's default cache, from which it would push out the counts of rate limits.
_cache = LocMemCache("statistics", {"TIMEOUT": CACHED_SECONDS, "OPTIONS": {"MAX_ENTRIES": 2_000}})


def first_current_year() -> int:
    """Return the first year whose works are current. Earlier ones are the backfile."""
    return timezone.now().year - _CURRENT_YEARS


def counts(total: int, current: int) -> dict[str, int]:
    """Return the API's `counts`."""
    return {"total-dois": total, "current-dois": current, "backfile-dois": total - current}


def counted(whose: OneOf) -> Json:
    """Return the `counts` of some works."""

    def count() -> Json:
        every, current = _queries(whose)
        total = engine.count(every)
        return {"counts": counts(total, engine.count(current) if total else 0)}

    return _remembered(f"counts {whose}", count)


def with_coverage(whose: OneOf) -> Json:
    """Return the `counts` of some works, and what share of them has abstracts, licences and so on."""

    def count() -> Json:
        (total, in_all), (current, in_current) = map(engine.count_flags, _queries(whose))
        in_backfile = {flag: in_all.get(flag, 0) - in_current.get(flag, 0) for flag in Flag}
        shares = {
            "all": _shares(in_all, total),
            "current": _shares(in_current, current),
            "backfile": _shares(in_backfile, total - current),
        }
        coverage = {
            f"{name}-{age}": share
            for age in ("current", "backfile")
            for name, share in shares[age].items()
        }
        flags = {f"deposits-{name}": share > 0 for name, share in coverage.items()}
        return {
            "counts": counts(total, current),
            "coverage": coverage,
            "coverage-type": shares,
            "flags": {"deposits": total > 0, **flags},
        }

    return _remembered(f"coverage {whose}", count)


def _queries(whose: OneOf) -> tuple[Query, Query]:
    """Return the searches for all of the works, and for the current ones."""
    every = Query(filters=[whose], mirrored=False)
    recent = Between(DateKind.PUBLISHED, date(first_current_year(), 1, 1))
    return every, replace(every, filters=[whose, recent])


def _shares(having: dict[Flag, int], total: int) -> dict[str, float]:
    return {name: having.get(flag, 0) / (total or 1) for name, flag in _COVERED.items()}


def _remembered(question: str, count: Callable[[], Json]) -> Json:
    key = sha256(question.encode()).hexdigest()
    figures: Json | None = _cache.get(key)
    if figures is None:
        figures = count()
        if figures["counts"]["total-dois"] >= CACHED_FROM:
            _cache.set(key, figures)
    return figures
