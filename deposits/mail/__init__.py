"""The outbox, and the mail that goes through it."""
