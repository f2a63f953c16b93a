"""The embedded PostgreSQL and broker, and the supervision of the site's processes."""
