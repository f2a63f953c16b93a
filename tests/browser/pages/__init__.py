"""The pages that test_every_page.py visits, one file for each area.

A file's `EMPTY` lists paths to visit on a new site, and its `FULL` those to visit once every area's
`fill(page, site)` has run, signed in as `press`. That may return more paths. `MISSING` lists those
of its paths that answer 404. `batches.fill` runs first, and registers DOI.
"""

import pkgutil
from importlib import import_module

from tests.browser.steps import click

DOI = "10.5555/jtr.2020.170"


def areas():
    names = sorted(module.name for module in pkgutil.iter_modules(__path__))
    names.sort(key=lambda name: name != "batches")
    return {name: import_module(f"{__name__}.{name}") for name in names}


def under(start, paths):
    return [start + path for path in paths.split()]


def send(page, path, label, text, button):
    """Fill one field of a portal page, and press a button."""
    page.goto(f"/portal/{path}")
    page.get_by_label(label).fill(text)
    click(page, button, "button")
