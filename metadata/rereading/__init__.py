"""Brings stored records up to today's readers and today's index, without making a version.

`deposits.rereading` reads the batches, and leaves a `PendingReading` for each version that came
from one. `recovery` applies those, and `reindexing` renews what is derived from the other records.
"""
