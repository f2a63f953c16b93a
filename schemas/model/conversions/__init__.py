"""Pure functions between a work, its kernel, and the details that format 1 stored."""
