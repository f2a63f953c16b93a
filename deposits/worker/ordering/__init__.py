"""Tells whether a record is newer than what is stored, where its timestamp alone cannot."""
