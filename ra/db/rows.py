"""Makes model instances from the rows of a statement that is written in SQL."""

from collections.abc import Iterator, Sequence
from typing import Any, Generic, TypeVar

import msgspec
from django.db.models import Model
from django.db.models.base import ModelState

from ra.db import replica
from ra.db.fields import StructField

Instance = TypeVar("Instance", bound=Model)


class Columns(Generic[Instance]):
    """The columns of some of a model's fields. Any other field is read if it is ever used."""

    def __init__(self, model: type[Instance], names: Sequence[str]) -> None:
        self._model = model
        self._fields: list[Any] = [model._meta.get_field(name) for name in names]
        self._attributes = [field.attname for field in self._fields]
        self._decoders = [
            (field.attname, msgspec.json.Decoder(field.holds).decode)
            for field in self._fields
            if isinstance(field, StructField)
        ]

    def of(self, table: str) -> str:
        """Return the list of columns, for a table that the statement calls by this name."""
        return ", ".join(f'{table}."{field.column}"' for field in self._fields)

    def instance(self, row: Iterator[Any], **related: Model) -> Instance:
        """Take these columns from a row, and return their instance with its `related` ones.

        It is made as by unpickling, since a model's constructor costs more than the look-up.
        """
        instance = self._model.__new__(self._model)
        values = vars(instance)
        values.update(zip(self._attributes, row, strict=False))
        for attribute, decode in self._decoders:
            values[attribute] = decode(values[attribute])
        state = values["_state"] = ModelState()
        vars(state).update(adding=False, db=replica.current(), fields_cache=related)
        return instance
