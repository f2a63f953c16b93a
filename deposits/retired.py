"""Functions and classes of earlier releases that have no successor, and need the site's packages.

Each gives its old kind of result from today's code. Nothing in the project calls them: they are
reached through `schemas/compat/aliases.toml`. They are in this package because it may import all
the others.
"""

from datetime import date
from typing import NamedTuple

import msgspec

from metadata.index.summaries import WorkSummary, summarise
from schemas.model.bibliographic import bibliographic
from schemas.model.description import Description


class Bar(NamedTuple):
    """One month in a chart. `percent` is its value as a share of the chart's highest."""

    month: date
    value: int
    percent: float


def encoded(description: Description | None) -> msgspec.Raw:
    return msgspec.Raw(b"null") if description is None else description.as_json


def card_of(work: object, description: Description) -> WorkSummary:
    return summarise(description.work, bibliographic(description.work), description.fallback_name)
