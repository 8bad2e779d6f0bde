"""A small table kept as JSON in its owner's row, so that history and restore take the whole thing."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from django.db import models


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    kind: Literal["text", "number", "date"] = "text"
    required: bool = False
    width: Literal["narrow", "normal", "wide"] = "normal"


class RowsField(models.JSONField):
    def __init__(self, *args: Any, columns: Sequence[Column] = (), **kwargs: Any) -> None:
        self.columns = columns
        kwargs.update(default=list, blank=True)
        super().__init__(*args, **kwargs)
