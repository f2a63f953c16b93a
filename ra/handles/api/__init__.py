"""The JSON interfaces to handle records."""
