"""Search, and the pages for what is not found."""

EMPTY = ["/", "/nothing"]
FULL = ["/", "/?q=water", "/?q=watre&year=1970", "/?q=zebra", "/10.5555/Water.1970."]
MISSING = ["/nothing", "/10.5555/Water.1970."]
