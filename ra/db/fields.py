"""A model field for typed values that are stored as JSON."""

from typing import Any

import msgspec
from django.db import models


class StructField(models.Field):
    """A value of the type `holds`, which msgspec writes as JSON to a `text` column.

    The column is not `json`, because PostgreSQL seldom looks into it and would parse every value on
    the way in.
    """

    def __init__(self, *args: Any, holds: Any = Any, **kwargs: Any) -> None:
        self.holds = holds
        super().__init__(*args, **kwargs)

    def db_type(self, connection: Any) -> str:
        return "text"

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        return None if value is None else msgspec.json.decode(value, type=self.holds)

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else msgspec.json.encode(value).decode()
