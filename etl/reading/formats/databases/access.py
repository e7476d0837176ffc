"""Access databases (mdb, accdb) to a grid for each table."""

import struct
from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import polars as pl
from pyopenvba.access import AccessDatabase, Table

from .....errors import ShadbookError
from ..grid import Grid
from ..number_formats import without_midnights
from ..records import grid_of_records, refusing_damage
from ..size_limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES, require_shape, require_within

_DAMAGED = (
    "it is a damaged or encrypted Access database. In Access, remove any password and use Compact and Repair Database."
)
_REMEDY = "Export the table as CSV."
_SINGLE = 0x06
# Binary, OLE object, and attachment or multiple choice: the row has bytes or a pointer, and nothing to read as text.
_NOT_TEXT = (0x09, 0x0B, 0x11, 0x12)
_EXTENDED_DATE = 0x14
_DAY_ZERO = date(1899, 12, 30)  # the date of a value that is only a time
_BATCH_ROWS = 10_000
_INDEX_COUNTS = 47  # where a table's definition gives its two counts of indexes
_MAX_INDEXES = 1_000  # Access allows 32


class _CheckedDatabase(AccessDatabase):
    """pyOpenVBA makes room for as many indexes as a table claims, so one damaged byte could take all the memory."""

    def definition(self, page: int) -> Any:
        if max(struct.unpack_from("<II", self.store.read(page), _INDEX_COUNTS)) > _MAX_INDEXES:
            raise ShadbookError(_DAMAGED)
        return super().definition(page)


def open_access(data: bytes) -> dict[str, Callable[[], Grid]]:
    """By each table's name, a function that reads it. Queries and linked tables have no rows in the file."""
    require_within(len(data), MAX_UNPACKED_BYTES, "bytes", _REMEDY)
    if data[20:21] == b"\0":
        raise ShadbookError(
            "it is in the format of Access 97, which is not read. Save it as Access 2000 or later, or export the "
            "table as CSV, as mdb-export of MDB Tools can."
        )
    with refusing_damage(_DAMAGED):
        database = _CheckedDatabase(data)
        names = [name for name in database.table_names() if not name.startswith("~")]  # ~TMP: a deleted table
    if not names:
        raise ShadbookError("it has no tables of its own. If they are linked, load the database that holds them.")
    return {name: partial(_read_table, database, name) for name in names}


def _read_table(database: AccessDatabase, name: str) -> Grid:
    with refusing_damage(_DAMAGED):
        table = database.table(name)
        require_shape(table.row_count, len(table.columns), MAX_SHEET_CELLS, _REMEDY)
        texts = _texts(table)
    if len(texts) < table.row_count:  # the library passes over a page that is lost
        raise ShadbookError(
            f"only {len(texts):,} of its {table.row_count:,} records are there, so the database is damaged. "
            "In Access, use Compact and Repair Database."
        )
    grid = grid_of_records(table.column_names, map(without_midnights, texts))
    if unread := [column.name for column in table.columns if column.type_code in _NOT_TEXT]:
        return replace(grid, notes=(f"Columns of objects, attachments or lists are not read: {', '.join(unread)}.",))
    return grid


def _texts(table: Table) -> pl.DataFrame:
    """The table as text, made in batches so that few of Python's objects are alive at once."""
    rows, schema = table.rows(), dict.fromkeys(table.column_names, pl.String)
    texts = pl.DataFrame(schema=schema)
    while batch := list(islice(rows, _BATCH_ROWS)):
        columns = {
            column.name: [_text(row[column.name], column.type_code) for row in batch] for column in table.columns
        }
        texts = texts.vstack(pl.DataFrame(columns, schema))
        require_shape(len(texts), texts.width, MAX_SHEET_CELLS, _REMEDY)
        require_within(int(texts.estimated_size()), MAX_UNPACKED_BYTES, "bytes of text", _REMEDY)
    return texts


def _text(value: object, type_code: int) -> str | None:
    if value is None or type_code in _NOT_TEXT:
        return None
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):  # as a double, the Single 12.3 is 12.300000190734863
        return str(np.float32(value) if type_code == _SINGLE else value).removesuffix(".0")
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    if isinstance(value, bytes) and type_code == _EXTENDED_DATE:  # days since year 1, and tenths of a microsecond
        days, ticks, _ = value.split(b":")
        value = datetime.min + timedelta(days=int(days), microseconds=int(ticks) // 10)
    if isinstance(value, datetime):
        moment = (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
        return moment[11:] if value.date() == _DAY_ZERO else moment
    return str(value) or None
