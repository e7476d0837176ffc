"""The Polars types of a record's columns, and of the frames that travel with them."""

import polars as pl

from .declaration import DataType, RecordType

# A large file is checked and stored in parts of this size, sixteen of DuckDB's row groups, to bound the memory.
SLICE_ROWS = 16 * 122_880
DTYPES: dict[DataType, pl.DataType] = {
    "id": pl.String(),
    "text": pl.String(),
    "code": pl.String(),
    "integer": pl.Int64(),
    "number": pl.Float64(),
    "date": pl.Date(),
    "time": pl.String(),
    "boolean": pl.Boolean(),
}
PROBLEMS = pl.Schema(
    {"row": pl.Int32()} | dict.fromkeys(("field", "text", "rule", "message", "suggestion", "severity"), pl.String())
)
SKIPPED = pl.Schema({"source_line": pl.Int32(), "reason": pl.String(), "text": pl.String()})


def row_schema(record_type: RecordType) -> pl.Schema:
    """A source's rows once read.

    `row` counts from 0. `fished` is false where a catch says "did not fish". `illegible` lists the fields that could
    not be read on the page, in declared order and separated by ", ". `total` marks a page's total line.
    """
    return pl.Schema(
        {"row": pl.Int32(), "source_line": pl.Int32()}
        | {field.name: DTYPES[field.data_type] for field in record_type.fields}
        | {"fished": pl.Boolean(), "illegible": pl.String(), "total": pl.Boolean()}
    )
