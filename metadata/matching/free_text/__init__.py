"""The parts of a free-text reference: its numbers, and where a work's title and place stand in it."""
