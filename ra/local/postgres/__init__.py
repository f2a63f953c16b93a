"""The embedded PostgreSQL: creating its cluster, starting it and keeping it up."""
