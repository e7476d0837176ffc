"""Run the query of a chart or table, and format its rows as CSV or as table cells."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from ...schemas.settings import Settings
from ...warehouse.connection import Connection, fetch
from ...warehouse.spreadsheet_text import as_csv_text
from ..juveniles.samples import source_rivers
from .formatting import format_cell, plain_text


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
        return [[format_cell(value) for value in row] for row in self.rows.head(limit).rows()]

    @property
    def numeric(self) -> list[bool]:
        return [dtype.is_numeric() for dtype in self.rows.dtypes]


def run_query(
    connection: Connection, name: str, sql: str, settings: Settings, rivers: Sequence[str] = ()
) -> QueryResult:
    """Run a query for these rivers, or for all.

    Rows are selected by their column `river`, if they have one. A query that pools rivers has `$on_rivers` as a
    condition, or `$on_source_rivers` to take in the tributaries and tagging sites whose records they draw on.
    """
    sql = textwrap.dedent(sql).strip()
    selects_itself = "$on_" in sql
    behind = sorted({source for river in rivers for source in rivers_behind(settings, river)})
    sql = sql.replace("$on_rivers", _among(rivers) if rivers else "true")
    sql = sql.replace("$on_source_rivers", f"coalesce({_among(behind)}, true)" if rivers else "true")
    rows = fetch(connection, sql)
    if rivers and not selects_itself and "river" in rows.columns:
        rows = rows.filter(pl.col("river").is_in(rivers))
        sql = f"select * from (\n{textwrap.indent(sql, '    ')}\n)\nwhere {_among(rivers)}"
    if "note" in rows.columns:
        rows = rows.with_columns(pl.Series("note", [note and plain_text(note) for note in rows["note"]], pl.String))
    # The last digits of a sum depend on the order in which threads finish.
    return QueryResult(name, sql, rows.with_columns(pl.col(pl.Float64).round_sig_figs(10)))


def rivers_behind(settings: Settings, river: str) -> set[str]:
    """The river, and those whose records its estimates may draw on."""
    return {*source_rivers(settings, river), settings.get("rivers.*.tagging_river", river) or river}


def _among(rivers: Sequence[str]) -> str:
    literals = ("'" + river.replace("'", "''") + "'" for river in rivers)
    return f"river in ({', '.join(literals)})"
