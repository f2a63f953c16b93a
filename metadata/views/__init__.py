"""The public pages, and a record in its negotiated format."""
