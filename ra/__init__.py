"""The site: its settings, routes, processes and command."""
