"""Deposited references: what a work cites, what cites it, and their matching."""
