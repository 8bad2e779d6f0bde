"""Writing thousands of rows at once. `bulk_create` spends 0.1 ms of Python on each, which an alarm cannot spare."""

import json
from collections.abc import Sequence
from typing import Any

from django.db import connection, models


def insert(model: type[models.Model], rows: Sequence[dict[str, Any]], **shared: Any) -> None:
    """All `rows` have the same keys. Every other column gets its value in `shared`, or its default once."""
    if not rows:
        return
    fields = [field for field in model._meta.fields if not field.primary_key]
    varying = [field for field in fields if field.attname in rows[0]]
    fixed = [field for field in fields if field not in varying]
    constants = [_plain(field, shared.get(field.attname, field.get_default())) for field in fixed]
    values = [[*(_plain(field, row[field.attname]) for field in varying), *constants] for row in rows]
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(quote(str(field.column)) for field in varying + fixed)})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in values:
                    copy.write_row(row)
        else:
            cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(fields))})", values)


def _plain(field: models.Field, value: Any) -> Any:
    if value is None or type(value) in (str, int, bool):
        return value
    if isinstance(field, models.JSONField):
        return json.dumps(value)
    return str(value) if isinstance(value, str) else field.get_db_prep_save(value, connection)


def update_each(model: type[models.Model], column: str, values: dict[int, str]) -> None:
    if values:
        quote = connection.ops.quote_name
        cases, keys = " ".join(["WHEN %s THEN %s"] * len(values)), ", ".join(["%s"] * len(values))
        statement = (
            f"UPDATE {quote(model._meta.db_table)} SET {quote(column)} = CASE id {cases} END WHERE id IN ({keys})"
        )
        with connection.cursor() as cursor:
            cursor.execute(statement, [*(part for pair in values.items() for part in pair), *values])
