"""Statements of what members have registered and what it costs, for the admin and the portal."""
