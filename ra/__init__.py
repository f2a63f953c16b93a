"""The site: its settings, routes, processes and command."""

from schemas.compat import finder

finder.install()
