"""Registers the pages of `deposits.staff`."""

from deposits.staff import batches, conflicts, dois, members

__all__ = ["batches", "conflicts", "dois", "members"]
