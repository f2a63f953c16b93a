#!/usr/bin/env python
"""The `ra` command, for use from a checkout."""

from ra.cli import main

if __name__ == "__main__":
    main()
