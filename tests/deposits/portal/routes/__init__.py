"""The portal's routes, one file for each area, as the isolation tests walk them.

A file's `ROUTES` gives each route's name, with the lowest role that may open it and the lowest that
may post to it. Its optional `fill(member, n)` gives the member one more of what those pages show,
with MARK in every text. It returns the number, or a dict of arguments, for each route that takes
any; a `name` is DOI unless it says otherwise. `batches.fill` runs first, and registers `doi_of`.
"""

import pkgutil
from importlib import import_module

from ra.members.models import Role

VIEWER, DEPOSITOR, MANAGER = Role.VIEWER, Role.DEPOSITOR, Role.MANAGER
# In everything that the member has, so that any leak or any markup shows.
MARK = 'Zq_<b id="injected">'
DOI = f"10.5555/{MARK}"


def doi_of(member, n):
    """The name of the first work that `batches.fill` registers."""
    return f"{member.member.prefixes.earliest('pk')}/{MARK}" + "x" * n


def areas():
    names = sorted(module.name for module in pkgutil.iter_modules(__path__))
    names.sort(key=lambda name: name != "batches")
    return [import_module(f"{__name__}.{name}") for name in names]
