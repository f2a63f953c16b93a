"""The pages on which a member registers a work, edits it, or publishes a notice about it."""
