"""A formatted citation, in any CSL style and locale.

Each one takes a pandoc process of up to 180 MB. So few run at once, their text is cached, and a
caller with no login pays for each that is not in the cache.
"""

import hashlib
import json
import logging
import subprocess
from pathlib import Path
from threading import BoundedSemaphore
from typing import Any

from django.conf import settings
from django.core.cache.backends.locmem import LocMemCache

from metadata import costs
from metadata.formats import bibtex
from metadata.formats.citations import entry, pandoc, styles
from metadata.formats.item import Item
from metadata.formats.status_notes import warnings_about
from ra.web.api import ProblemError
from ra.web.server import turns
from schemas.faults import quoted

logger = logging.getLogger(__name__)

DEFAULT_STYLE = "apa"
DEFAULT_LOCALE = "en-US"
# In each web process.
PROCESSES_AT_ONCE = 2
WAIT_SECONDS = 5
CACHED_CITATIONS = 5_000

_LONGEST_CACHED = 10_000
# With this many requests waiting behind it, a page leaves its citation out.
_CROWD = 2
_slots = BoundedSemaphore(PROCESSES_AT_ONCE)
_waiting_places = BoundedSemaphore(max(1, settings.RA_WEB_THREADS // 2))
# Apart from Django's default cache, from which it would push out the counts of rate limits.
_cache = LocMemCache("citations", {"TIMEOUT": None, "OPTIONS": {"MAX_ENTRIES": CACHED_CITATIONS}})


class UnavailableError(Exception):
    """The style or the locale is unknown, or the style cannot format this record."""


def write(item: Item, style: str = DEFAULT_STYLE, locale: str = DEFAULT_LOCALE) -> str:
    """Return the citation, followed by a warning if the work is retracted or withdrawn.

    Raises UnavailableError, or ProblemError if pandoc stays busy or the caller's budget is spent.
    """
    return _write(item, style, locale, WAIT_SECONDS)


def write_if_free(
    item: Item, style: str = DEFAULT_STYLE, locale: str = DEFAULT_LOCALE
) -> str | None:
    """Return the citation, or None at once if pandoc is busy or the caller's budget is spent.

    This is for a page, which can do without it. Raises UnavailableError.
    """
    try:
        return _write(item, style, locale, wait_seconds=0)
    except ProblemError:
        return None


def _write(item: Item, style: str, locale: str, wait_seconds: float) -> str:
    style_file, locale_tag = styles.find_style(style), styles.find_locale(locale)
    if style_file is None:
        raise UnavailableError(
            f"The style {quoted(style)} is unknown; use a CSL style's name, such as apa or ieee."
        )
    if locale_tag is None:
        raise UnavailableError(
            f"The locale {quoted(locale)} is unknown; use one such as en-US or de-DE."
        )
    if style_file.stem == "bibtex":
        # CSL cannot escape text, so its style of this name gives entries that do not parse.
        return bibtex.write(item)

    fields = entry.fields_to_cite(
        item,
        in_title_case=styles.uses_title_case(style_file),
        names_director=styles.names_director(style_file),
    )
    # The key is made from the content, since a record that is read again keeps its version number.
    key = hashlib.sha256(json.dumps([fields, style_file.stem, locale_tag]).encode()).hexdigest()
    text = _cache.get(key)
    if text is None:
        text = _run_pandoc(fields, style_file, locale_tag, wait_seconds)
        if len(text) <= _LONGEST_CACHED:
            _cache.set(key, text)
    if not text:
        raise UnavailableError(f"We cannot format this record in the style {style}; try another.")
    citation = entry.finish(text, item.doi)
    if warnings := warnings_about(item):
        citation += f" [{' '.join(warnings).removesuffix('.')}]"
    return citation + "\n"


def _run_pandoc(fields: dict[str, Any], style_file: Path, locale: str, wait_seconds: float) -> str:
    """Return pandoc's text, which is empty if the style fails on this work."""
    _take_slot(wait_seconds)
    try:
        costs.charge_requests(1)
        return pandoc.format_entry(fields, styles.rules_for_pandoc(style_file), locale)
    except pandoc.StyleError as error:
        logger.info("The style %s failed: %s", style_file.stem, error)
        return ""
    except (subprocess.TimeoutExpired, OSError) as error:
        logger.warning("Pandoc gave no citation in the style %s: %s", style_file.stem, error)
        raise _busy() from error
    finally:
        _slots.release()


def _take_slot(wait_seconds: float) -> None:
    """Take one of the slots for pandoc, or raise ProblemError."""
    if wait_seconds:
        has_slot = _wait_for_slot(wait_seconds)
    else:
        # Pandoc costs as much as dozens of pages, so a page does without it while others wait.
        has_slot = turns.waiting_behind() < _CROWD and _slots.acquire(blocking=False)
    if not has_slot:
        raise _busy()
    turns.end_turn()


def _wait_for_slot(seconds: float) -> bool:
    """Return whether a slot was taken. At most half of the web threads wait for one."""
    if not _waiting_places.acquire(blocking=False):
        return False
    try:
        turns.end_turn()
        return _slots.acquire(timeout=seconds)
    finally:
        _waiting_places.release()


def _busy() -> ProblemError:
    message = "We are busy formatting other citations; try again in a moment."
    return ProblemError(503, "unavailable", message, {"Retry-After": "2"})
