"""Reports on a member's DOIs: their links, their completeness, and what they cost."""
