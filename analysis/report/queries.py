"""Run the query of a chart or table, and format its rows as CSV or as table cells."""

import textwrap
from dataclasses import dataclass

import polars as pl

from ...warehouse.connection import Connection, fetch
from ...warehouse.spreadsheet_text import as_csv_text
from .formatting import format_number


@dataclass(frozen=True)
class QueryResult:
    """A query and its rows. `name` names the files that can be saved from it."""

    name: str
    sql: str
    rows: pl.DataFrame

    def csv(self, *, synthetic: bool) -> str:
        """Return the rows as CSV, with the byte order mark that Excel needs to read UTF-8."""
        rows = self.rows.with_columns(
            pl.Series(column.name, [text and as_csv_text(text) for text in column], pl.String)
            for column in self.rows
            if column.dtype == pl.String
        )
        return "\ufeff" + (rows.with_columns(synthetic=True) if synthetic else rows).write_csv()

    def cells(self, limit: int) -> list[list[str]]:
        return [[_format_cell(value) for value in row] for row in self.rows.head(limit).rows()]

    @property
    def numeric(self) -> list[bool]:
        return [dtype.is_numeric() for dtype in self.rows.dtypes]


def run_query(connection: Connection, name: str, sql: str) -> QueryResult:
    sql = textwrap.dedent(sql).strip()
    # The last digits of a sum depend on the order in which threads finish.
    rows = fetch(connection, sql).with_columns(pl.col(pl.Float64).round_sig_figs(10))
    return QueryResult(name, sql, rows)


def _format_cell(value: object) -> str:
    if value is None:
        return ""
    return format_number(value, 4) if isinstance(value, float) else str(value)
