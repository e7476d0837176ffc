"""Parquet to cells."""

import polars as pl
import pyarrow
import pyarrow.parquet
from pyarrow import types

from ....errors import ShadbookError
from .grid import Grid
from .records import grid_of_records
from .size_limits import MAX_FILE_BYTES, require_shape, require_within

_DAMAGE = (
    *(pyarrow.ArrowException, pl.exceptions.PolarsError, pl.exceptions.PanicException),
    *(OSError, OverflowError, ValueError),
)
_ORDINARY = (
    *(types.is_string, types.is_large_string, types.is_string_view, types.is_boolean, types.is_integer),
    *(types.is_floating, types.is_decimal128, types.is_date, types.is_time, types.is_timestamp),
)


def read_parquet(data: bytes) -> Grid:
    try:
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data))
        about = file.metadata
        require_shape(about.num_rows, about.num_columns)
        unpacked = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        require_within(unpacked, MAX_FILE_BYTES, "bytes once unpacked")
        table = file.read()
        table.validate(full=True)
        names, texts = table.column_names, [_text(column) for column in table.columns]
    except _DAMAGE:
        raise ShadbookError("it is a damaged Parquet file. Export it again.") from None
    return grid_of_records(names, texts)


def _text(column: pyarrow.ChunkedArray) -> pl.Series:
    data_type = column.type.value_type if types.is_dictionary(column.type) else column.type
    if any(is_it(data_type) for is_it in _ORDINARY):
        return pl.Series(column).cast(pl.String)
    return pl.Series([None if value is None else str(value) for value in column.to_pylist()], dtype=pl.String)
