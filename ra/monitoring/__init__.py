"""Counters that every process shares, and structured logs."""
