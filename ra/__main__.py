"""Runs the `ra` command as `python -m ra`."""

from ra.cli import main

main()
