"""Keeps the module paths and names of earlier releases importable, with a DeprecationWarning."""
