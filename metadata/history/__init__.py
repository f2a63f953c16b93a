"""A DOI's versions: what each holds, and how two of them differ."""
