"""What every app needs of PostgreSQL: raw SQL, locks, the replica, and telling an outage."""
