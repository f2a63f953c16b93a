"""Template filters for the pages that show records."""
