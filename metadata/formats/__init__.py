"""The output formats: one module each, all written from an `Item`."""
