"""Intake, the workers' pipeline, logs and mail."""

from schemas.compat import finder

finder.install()
