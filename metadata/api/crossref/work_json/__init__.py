"""A record as the JSON object that Crossref calls a work."""

from metadata.api.crossref.work_json.work import FIELDS, as_csl, fields_of

__all__ = ["FIELDS", "as_csl", "fields_of"]
