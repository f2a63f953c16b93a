"""The JSON interfaces to the metadata."""
