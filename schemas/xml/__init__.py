"""Safe, streaming XML reading with errors in plain words."""
