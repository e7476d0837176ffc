"""Naming a row by what it says, so that the name outlasts sorting the file or saving it in another form.

These strings are kept in the ledger and feed record ids, so their form is part of the archive's format.
"""

from collections.abc import Iterable

import polars as pl

from ...schemas.declaration import RecordType
from ..reading import ParsedFile


def cells_as_written(record_type: RecordType, parsed: ParsedFile, row_numbers: pl.Series | None = None) -> pl.DataFrame:
    """Each field's value in one spelling, or its text where it has no value; null where it is blank.

    So 4/15/53 and 1953-04-15 are alike, as are 12 and 12.0. `row_numbers` picks rows by their place.
    """
    rows, text = (
        (parsed.rows, parsed.text) if row_numbers is None else (parsed.rows[row_numbers], parsed.text[row_numbers])
    )
    cells = {}
    for field in record_type.fields:
        value = rows[field.name]
        if field.data_type == "number":
            value = value.cast(pl.Decimal(38, 6), strict=False)
        cells[field.name] = value.cast(pl.String)
        if field.name in text.columns and value.has_nulls():
            cells[field.name] = cells[field.name].fill_null(text[field.name].str.strip_chars().replace("", None))
    return pl.DataFrame(cells)


def joined(names: Iterable[str]) -> pl.Expr:
    """`date=1953-04-15; river=york` from the frame that `cells_as_written` gives. Blank cells are left out."""
    parts = [pl.lit(f"{name}=") + pl.col(name) for name in sorted(names)]
    return pl.concat_str(parts, separator="; ", ignore_nulls=True)


def duplicate_number(*alike: str) -> pl.Expr:
    """0 for the first of the rows that are alike in these columns, 1 for the second, and so on."""
    return pl.int_range(pl.len(), dtype=pl.Int32).over(alike)
