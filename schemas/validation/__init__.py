"""The checks of a record's identifiers, URLs, handle values and templates."""
