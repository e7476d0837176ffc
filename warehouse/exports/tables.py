"""The views that an export holds, read into frames with their documentation."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import duckdb
import polars as pl

from ...errors import ShadbookError, did_you_mean
from ...schemas.records import RECORD_TYPES
from ..connection import Connection, dicts, fetch, quoted
from ..own_views import own_view_names
from ..spreadsheet_text import as_csv_text
from ..view import Column

_RESULTS = ("estimates", "quantities", "audit", "expectation_failures", "releases", "release_estimates")
_PROVENANCE = ("loads", "quarantine", "flags", "skipped", "corrections", "ledger")
_PLAIN = re.compile(r"VARCHAR|BOOLEAN|DATE|TIMESTAMP|DOUBLE|FLOAT|DECIMAL.*\)|U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER")


@dataclass(frozen=True)
class ExportTable:
    name: str
    grain: str
    rows: pl.DataFrame
    columns: dict[str, Column]


def view_names(connection: Connection) -> list[str]:
    return [name for (name,) in connection.execute("SELECT DISTINCT view FROM dictionary ORDER BY view").fetchall()]


def read_tables(connection: Connection, names: Sequence[str]) -> tuple[list[ExportTable], list[str]]:
    """These views; or with none named, whichever have rows of the records, results, provenance and analysts' views.

    An analyst's view that was not named and cannot be read is left out, with a remark.
    """
    known = view_names(connection)
    for name in names:
        if name not in known:
            raise ShadbookError(f'"{name}" is not a view.{did_you_mean(name, known)} The dictionary view lists them.')
    tables = [read_table(connection, name) for name in dict.fromkeys(names or [*RECORD_TYPES, *_RESULTS, *_PROVENANCE])]
    remarks = []
    for name in () if names else sorted(own_view_names(connection)):
        try:
            tables.append(read_table(connection, name))
        except ShadbookError as error:
            remarks.append(f"Left out of the export. {str(error).splitlines()[0]}")
    filled = worth_exporting([table.name for table in tables if table.rows.height])
    return [table for table in tables if names or table.name in filled], remarks


def worth_exporting(filled: list[str]) -> list[str]:
    """`quantities` is never empty, but is wanted only to explain estimates."""
    return [name for name in filled if name != "quantities" or "estimates" in filled]


def read_table(connection: Connection, name: str, only: Iterable[str] | None = None) -> ExportTable:
    described = {row["column"]: row for row in dicts(connection, "FROM dictionary WHERE view = ?", [name])}
    chosen = [described[column] for column in only or described]
    select = ", ".join(f"{_portable(row['column'], row['data_type'])} AS {quoted(row['column'])}" for row in chosen)
    order = " ORDER BY source_file, source_line, record_id" if name in RECORD_TYPES and not only else ""
    try:
        rows = fetch(connection, f"SELECT {select} FROM {quoted(name)}{order}")
    except (duckdb.Error, pl.exceptions.PolarsError) as error:
        raise ShadbookError(f"The view {name} cannot be read: {error}") from None
    columns = {row["column"]: Column(row["meaning"] or "", row["unit"]) for row in chosen}
    return ExportTable(name, chosen[0]["grain"] or "", rows, columns)


def _portable(column: str, data_type: str) -> str:
    """A list or structure becomes JSON, and any other type that not every format has becomes text."""
    if _PLAIN.fullmatch(data_type):
        return quoted(column)
    nested = data_type.endswith("]") or data_type.startswith(("STRUCT", "MAP"))
    return f"to_json({quoted(column)})::VARCHAR" if nested else f"{quoted(column)}::VARCHAR"


def safe_for_spreadsheets(rows: pl.DataFrame) -> pl.DataFrame:
    """`as_csv_text` of every text cell. One that starts with a letter or digit cannot change, so is not looked at."""

    def guarded(column: pl.Series) -> pl.Series:
        doubtful = column.filter(column.str.contains(r"^\W")).unique()
        return column.replace({text: as_csv_text(text) for text in doubtful}) if len(doubtful) else column

    return rows.with_columns(guarded(column) for column in rows if column.dtype == pl.String)


def distinct_name(wanted: str, taken: set[str], longest: int) -> str:
    """A name that will do for a file or a sheet anywhere, and is not yet in `taken`, to which it is added."""
    stem = re.sub(r"[^a-z0-9_-]", "_", wanted.lower())[:longest]
    name, number = stem, 1
    while name in taken:
        number += 1
        name = f"{stem[: longest - len(str(number)) - 1]}_{number}"
    taken.add(name)
    return name
