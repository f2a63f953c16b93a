"""Signed and encrypted uploads."""
