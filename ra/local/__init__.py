"""Runs the site on a machine: the embedded PostgreSQL and broker, supervision and backups."""
