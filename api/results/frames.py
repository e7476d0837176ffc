"""A user's query as a Polars frame, whatever the names and types of its columns."""

import re
from collections.abc import Sequence

import polars as pl

from ...warehouse.connection import Connection, as_frame, quoted

_NOT_IN_POLARS = re.compile(r"\b(INTERVAL|UNION|BIT|BIGNUM|VARIANT|TIME WITH TIME ZONE)\b")


def query_frame(connection: Connection, sql: str, parameters: Sequence[object]) -> pl.DataFrame:
    """An interval is a duration, with months of 30 days. Any other type that Polars lacks is text."""
    result = connection.sql(sql, params=parameters or None)
    names = _distinct(result.columns)
    types = dict(zip(names, map(str, result.types), strict=True))
    select = (f"{_converted(f'#{at}', types[name])} AS {quoted(name)}" for at, name in enumerate(names, start=1))
    frame = as_frame(result.project(", ".join(select)))
    return frame.cast({name: pl.Duration("us") for name in names if types[name] == "INTERVAL"})


def _converted(column: str, data_type: str) -> str:
    if data_type == "INTERVAL":
        return f"epoch_us({column})"
    return f"{column}::VARCHAR" if _NOT_IN_POLARS.search(data_type) else column


def _distinct(names: Sequence[str]) -> list[str]:
    """A second `river` is `river_1`, as DuckDB itself would call it."""
    distinct: list[str] = []
    for name in names:
        candidates = (f"{name}_{number}" for number in range(1, 2 * len(names)))
        is_repeat = name in distinct
        distinct.append(next(new for new in candidates if new not in (*names, *distinct)) if is_repeat else name)
    return distinct
