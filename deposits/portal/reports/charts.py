"""Lays out a bar chart for `portal/reports/chart.html`.

Places are percentages of the drawing, so it stretches to any width while its text keeps its size.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

_GRID_STEPS = 4
# As many as fit across a phone.
_MOST_LABELS = 4
_BAR_SHARE = 0.7
# A value above 0 stays visible beside a far larger one.
_LEAST_HEIGHT = 0.6
_UNITS = ((10**9, "B"), (10**6, "M"), (10**3, "k"))


class Bar(NamedTuple):
    """One value, and the rectangle that shows it."""

    label: str
    value: int
    x: float
    y: float
    width: float
    height: float


class Tick(NamedTuple):
    """A label on an axis, and its place along it."""

    label: str
    at: float


class Chart(NamedTuple):
    """All that is drawn, and what a reader who cannot see it is told."""

    title: str
    bars: list[Bar]
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    total: int
    highest: Bar


def bar_chart(title: str, values: Mapping[str, int]) -> Chart:
    """Return the chart of one or more values, each under its label."""
    step = _grid_step(max(values.values()))
    slot = 100 / len(values)
    bars = []
    for position, (label, value) in enumerate(values.items()):
        height = max(100 * value / (step * _GRID_STEPS), _LEAST_HEIGHT) if value else 0
        x = slot * (position + (1 - _BAR_SHARE) / 2)
        places = (x, 100 - height, slot * _BAR_SHARE, height)
        bars.append(Bar(label, value, *(round(place, 2) for place in places)))
    every = math.ceil(len(bars) / _MOST_LABELS)
    x_ticks = [
        Tick(bar.label, round(bar.x + bar.width / 2, 2)) for bar in bars[(every - 1) // 2 :: every]
    ]
    y_ticks = [
        Tick(_short(step * line), 100 - 100 * line / _GRID_STEPS) for line in range(_GRID_STEPS + 1)
    ]
    highest = max(bars, key=lambda bar: bar.value)
    return Chart(title, bars, x_ticks, y_ticks, sum(values.values()), highest)


def _grid_step(highest: int) -> int:
    """Return the least round number of which `_GRID_STEPS` reach the highest value."""
    scale = 1
    while True:
        for digit in (1, 2, 3, 5):
            if digit * scale * _GRID_STEPS >= highest:
                return digit * scale
        scale *= 10


def _short(number: int) -> str:
    for size, unit in _UNITS:
        if number >= size:
            return f"{number / size:g}{unit}"
    return str(number)
