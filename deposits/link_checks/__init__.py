"""Visits the landing pages of DOIs, and reports those that stay broken. RA_LINK_CHECKS turns it on."""
