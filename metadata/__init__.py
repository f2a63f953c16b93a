"""The metadata database, and the one writer of DOIs."""
