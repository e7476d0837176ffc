"""The tables of a public export. A view or column is left out unless it is allowed here."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import polars as pl

from ...errors import ShadbookError
from ...schemas.declaration import RecordType
from ...schemas.records import RECORD_TYPES
from ..connection import Connection, scalar
from ..own_views import FOLDER, own_view_names
from .names import Names
from .tables import ExportTable, read_table

PUBLIC_VIEWS = (*RECORD_TYPES, "estimates", "quantities")
FISHERS = "fishers"
# Not record_id: it is a digest of the key, so a guessed name could be tested against it.
_ADDED = ("year", "fished", "illegible")
_ESTIMATE = "method quantity species river series year stratum value se lower upper n note current"
_CONFIDENTIAL = {"record_id", "record_ids", "source_file", "source_line"} | {
    field.name
    for record_type in RECORD_TYPES.values()
    for field in record_type.fields
    if field.confidential and field.name != "site"  # which is a dam's too; a stand is found by its name
}
_RECORD_ID = rf"\b({'|'.join(RECORD_TYPES)})-[0-9a-f]{{14}}\b"
_POOLS = re.compile(r"\b(group\s+by|(sum|avg|mean|count|count_star|median)\s*\()", re.IGNORECASE)


def public_tables(connection: Connection, views: Collection[str]) -> list[ExportTable]:
    """These of PUBLIC_VIEWS, from a warehouse made public. Rows are sorted by what is shown, to betray no more."""
    tables = [
        _records(connection, RECORD_TYPES[name])
        if name in RECORD_TYPES
        else read_table(connection, name, _ESTIMATE.split() if name == "estimates" else None)
        for name in PUBLIC_VIEWS
        if name in views
    ]
    return [replace(table, rows=table.rows.sort(table.rows.columns)) for table in tables]


def _records(connection: Connection, record_type: RecordType) -> ExportTable:
    fields = [field for field in record_type.fields if not field.confidential]
    shown = {*(field.name for field in fields), *_ADDED}
    table = read_table(
        connection, record_type.name, [name for name in connection.table(record_type.name).columns if name in shown]
    )
    rows = table.rows
    for column in [field.name for field in fields if field.renumbered]:
        rows = rows.sort(name for name in rows.columns if name != column)
        first_row = pl.int_range(pl.len()).min().over(column)
        rows = rows.with_columns(
            pl.when(pl.col(column).is_not_null()).then(first_row + 1).cast(pl.String).alias(column)
        )
    pooled = scalar(connection, "SELECT 1 FROM store.staged WHERE load_id = ?", [pooled_load(record_type)])
    grain = "All fishers' catch of a species on a river and day" if pooled else table.grain
    return replace(table, rows=rows, grain=grain)


def pooled_load(record_type: RecordType) -> str:
    """The load_id of a type's pooled rows."""
    return f"pooled_{record_type.name}"


def require_publishable(connection: Connection, views: Sequence[str]) -> None:
    allowed = {*PUBLIC_VIEWS, *own_view_names(connection)}
    if refused := [name for name in views if name not in allowed]:
        raise ShadbookError(
            f"{refused[0]} cannot be in a public export. These can: {', '.join(PUBLIC_VIEWS)}, "
            f"and a pooled view of your own from {FOLDER}/."
        )


def pooled_view(connection: Connection, name: str, names: Names, minimum: int) -> tuple[ExportTable, str]:
    """A user's own view, from the whole warehouse, with a sentence on how far it was checked."""
    table = read_table(connection, name)
    counts = FISHERS in table.rows.columns and table.rows[FISHERS].dtype.is_numeric()
    rows = table.rows.filter(pl.col(FISHERS) >= minimum) if counts else table.rows
    if fault := _naming_fault(replace(table, rows=rows), names):
        raise ShadbookError(f"{name} cannot be in a public export: {fault}. Take that out of the view.")
    if counts:
        withheld = table.rows.height - rows.height
        return replace(table, rows=rows), (
            f"{name} is the publisher's own table. Rows withheld for fewer than {minimum} fishers: {withheld:,}."
        )
    if not _POOLS.search(scalar(connection, "SELECT sql FROM duckdb_views() WHERE view_name = ?", [name])):
        raise ShadbookError(
            f"{name} cannot be in a public export, as it pools nothing. "
            f"Group its rows, and add the column: count(distinct fisher) as {FISHERS}"
        )
    return table, f"{name} is the publisher's own table. It has no column {FISHERS}, so their number was not checked."


def _naming_fault(table: ExportTable, names: Names) -> str | None:
    described = [table.grain, *(column.meaning for column in table.columns.values())]
    if names.in_label(table.name) or any(map(names.in_prose, described)):
        return "its name or its opening comment holds a person's name"
    for column in table.rows:
        if column.name.lower() in _CONFIDENTIAL:
            return f"its column {column.name} may identify a person"
        texts = column.drop_nulls().unique() if column.dtype == pl.String else pl.Series(dtype=pl.String)
        if names.in_label(column.name) or any(map(names.in_label, texts)) or texts.str.contains(_RECORD_ID).any():
            return f"its column {column.name} holds a person's name or a record's id"
    return None
