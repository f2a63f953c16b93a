"""A model field for typed values that are stored as JSON."""

from typing import Any

import msgspec
from django.db import models


class StructField(models.Field):
    """A `json` column, not `jsonb`: it is written far more often than PostgreSQL looks into it."""

    def __init__(self, *args: Any, holds: Any = Any, **kwargs: Any) -> None:
        self.holds = holds
        super().__init__(*args, **kwargs)

    def db_type(self, connection: Any) -> str:
        return "json"

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        return None if value is None else msgspec.convert(value, self.holds)

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else msgspec.json.encode(value).decode()
