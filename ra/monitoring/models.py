"""Counters, kept in PostgreSQL so that any web server can give the whole agency's."""

from django.db import models


class Series(models.Model):
    """One counter, or one bucket of a histogram, summed over all processes."""

    # A metric's name and its label values, with spaces between.
    key = models.TextField(primary_key=True)
    value = models.FloatField()

    def __str__(self) -> str:
        return self.key
