"""Opening the DuckDB file, and moving frames in and out of it."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from ..errors import ShadbookError

if TYPE_CHECKING:
    import polars as pl

FILE_NAME = "warehouse.duckdb"
Connection = duckdb.DuckDBPyConnection

_CONFIG: dict[str, Any] = {
    "autoinstall_known_extensions": False,  # installing one would use the network
    "python_enable_replacements": False,  # a mistyped view must not find a Python variable
    "storage_compatibility_version": "v1.0.0",  # so that DuckDB 1.x clients can open the file
}
# Trying these compressions on every column takes a third of the time of a large load, and saves next to no space.
# A file is written as a copy, which the commit syncs once; DuckDB would wait for the disk at every statement.
_SETTINGS = """
    SET enable_progress_bar = false;
    SET disabled_compression_methods = 'fsst,alprd,rle,zstd,roaring,dict_fsst,chimp,patas';
    SET fsync_mode = 'none'"""


class WarehouseInUse(ShadbookError):
    """A client has the file open for writing, which keeps every other out."""

    def __init__(self, path: Path) -> None:
        super().__init__(f"Another program has {path} open for writing. Close it there, or open it read-only.")


def open_for_writing(path: Path | None) -> Connection:
    """Open a file that no one else has open, or with None a database in memory."""
    connection = duckdb.connect(str(path or ":memory:"), config=_CONFIG)
    connection.execute(_SETTINGS)
    return connection


def open_for_reading(path: Path) -> Connection:
    # duckdb.connect(path) would hand back a connection that this process already has, even to a file since replaced.
    connection = open_for_writing(None)
    try:
        connection.execute(f"ATTACH {literal(str(path))} AS warehouse (READ_ONLY); USE warehouse")
    except duckdb.Error as error:
        connection.close()
        if "Could not set lock" in str(error) or "already open in" in str(error) or "another process" in str(error):
            raise WarehouseInUse(path) from None
        raise ShadbookError(f"{path} cannot be opened ({error}). Make it again with: shadbook rebuild") from None
    return connection


@contextmanager
def damage_refused(path: Path) -> Iterator[None]:
    """A damaged file may open well: DuckDB checks each block only as it reads it."""
    try:
        yield
    except duckdb.Error as error:
        if "Corrupt database file" not in str(error):
            raise
        raise ShadbookError(f"{path} is damaged. Make it again with: shadbook rebuild") from None


def literal(text: str) -> str:
    """Text as a SQL constant, for statements that take no parameters."""
    return "'" + text.replace("\0", "").replace("'", "''") + "'"


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def scalar(connection: Connection, sql: str, parameters: Sequence[object] = ()) -> Any:
    """The first value of the first row, or None."""
    rows = connection.execute(sql, parameters).fetchall()
    return rows[0][0] if rows else None


def dicts(connection: Connection, sql: str, parameters: Sequence[object] = ()) -> list[dict[str, Any]]:
    result = connection.execute(sql, parameters)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def fetch(connection: Connection, sql: str, parameters: Sequence[object] = ()) -> "pl.DataFrame":
    return as_frame(connection.sql(sql, params=parameters or None))


def as_frame(result: duckdb.DuckDBPyRelation) -> "pl.DataFrame":
    """DuckDB's sums of integers and its decimals arrive as plain integers and floats."""
    import polars as pl

    frame = pl.DataFrame(_ArrowStream(result))
    return frame.cast(
        {
            name: pl.Float64 if dtype.scale else pl.Int64
            for name, dtype in frame.schema.items()
            if isinstance(dtype, pl.Decimal)
        }
    )


def insert(connection: Connection, table: str, frame: "pl.DataFrame", select: str = "*") -> None:
    """Append a frame to a table by column name; the table's other columns take their defaults."""
    if not frame.is_empty():
        _read_frame(connection, f"INSERT INTO {table} BY NAME SELECT {select}", frame)


def temporary_table(connection: Connection, table: str, frame: "pl.DataFrame") -> None:
    _read_frame(connection, f"CREATE OR REPLACE TEMP TABLE {table} AS SELECT *", frame)


def _read_frame(connection: Connection, statement: str, frame: "pl.DataFrame") -> None:
    connection.register("incoming_frame", _ArrowStream(frame))
    try:
        connection.execute(f"{statement} FROM incoming_frame")
    finally:
        connection.unregister("incoming_frame")


def insert_rows(connection: Connection, table: str, rows: Sequence[Sequence[object]]) -> None:
    """Append plain values, in the table's column order, as one statement and without Polars."""
    if rows:
        types = [str(dtype) for dtype in connection.table(table).types]
        values = ", ".join(
            f"(cells -> {at})::{dtype}" if dtype.endswith("[]") else f"(cells ->> {at})::{dtype}"
            for at, dtype in enumerate(types)
        )
        query = f"INSERT INTO {table} SELECT {values} FROM (SELECT unnest(?::JSON::JSON[]) AS cells)"
        connection.execute(query, [json.dumps(rows, ensure_ascii=False).encode(errors="replace").decode()])


class _ArrowStream:
    """Hides which library a table is from, so that neither side imports pyarrow and pandas to convert it."""

    def __init__(self, table: Any) -> None:
        self._table = table

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._table.__arrow_c_stream__(requested_schema)
