"""Sort a grid's lines into rows of data and lines to skip. A line that might be data is a row, with its fault."""

from dataclasses import dataclass

import polars as pl

from ....schemas.columns import SKIPPED
from ..formats.grid import is_among
from . import skipped_lines, total_lines
from .find_table import Table
from .row_problems import faults_among, is_misshapen, remarked, stray_cells

_FIGURES = r"^[0-9][-0-9./]*(?:[ T][0-9][-0-9:.+Z]*|[A-Za-z]{3}-[0-9]+)?$"
_NO_VALUES = r"^[\s\-–—=_:+|,;]*$"
_NOTHING_SKIPPED = pl.DataFrame(schema=SKIPPED)


@dataclass(frozen=True)
class Body:
    """`cells` are the grid's rows of data, and `totals` the lines among them that are page totals.

    `faults` and `remarks` are problems of whole rows, by line. A fault means that the row's cells may have shifted.
    """

    cells: pl.DataFrame
    skipped: pl.DataFrame
    remarks: list[pl.DataFrame]
    faults: pl.DataFrame | None = None
    totals: pl.Series | None = None


def find_body(table: Table) -> Body:
    grid, header, line = table.grid, table.header, pl.col("line")
    first = grid.cells["line"].search_sorted(max(header.lines), "right")
    misshapen = is_misshapen(table)
    doubted = grid.cells.select(_is_doubtful(table) | misshapen).to_series()
    if first == 1 and not doubted.slice(1).any():
        return Body(grid.cells.slice(1), _NOTHING_SKIPPED, stray_cells(table, grid.cells.slice(1)))

    lines = grid.cells.filter(doubted).with_columns(text=grid.as_text())
    is_empty = pl.col("text").str.contains(_NO_VALUES)
    blank, filled = lines.filter(is_empty)["line"], lines.filter(~is_empty)
    below = filled.filter(line > max(header.lines))
    reasons, second_table = skipped_lines.titles_and_headers(table, filled)
    summed = below.filter(total_lines.is_total(table))
    pages = summed.filter(total_lines.is_on_a_page(table))["line"]
    notes = skipped_lines.footnotes(table, pl.concat([blank, summed["line"], pl.Series(list(reasons), dtype=pl.Int32)]))
    reasons |= dict.fromkeys(notes, "note below the table")
    reason = pl.coalesce(
        line.replace_strict(reasons, default=None, return_dtype=pl.String),
        pl.when(is_empty).then(pl.lit("blank line")),
        pl.when(is_among(summed["line"]) & ~is_among(pages)).then(pl.lit("total line")),
    )
    lines = lines.filter(line != header.lines[0]).with_columns(reason=reason)
    skipped = lines.drop_nulls("reason").select(source_line="line", reason="reason", text="text")
    cells = grid.cells.slice(1)
    if first > 1 or len(skipped):
        cells = grid.cells.filter(~is_among(skipped["source_line"]), line != header.lines[0])
    kept = lines.filter(pl.col("reason").is_null()).select(cells.columns)
    if second_table:
        kept = pl.concat([kept.filter(line < second_table), cells.filter(line >= second_table)])
    faults = faults_among(table, kept, misshapen, second_table)
    remarks = stray_cells(table, cells)
    if len(unsure := kept.filter(total_lines.may_be_total(table), ~is_among(pages))):
        says = "The row may be a total of other rows. If it is, leave it out with drop in a source rule."
        remarks.append(remarked(table, unsure, "maybe_total", says, "error"))
    return Body(cells, skipped, remarks, faults if len(faults) else None, pages if len(pages) else None)


def _is_doubtful(table: Table) -> pl.Expr:
    """A quick test that every line meets but an ordinary row of data."""
    no_figures = [
        table.grid.where(key, lambda texts: ~texts.str.contains(_FIGURES).fill_null(False)) for key in table.anchor
    ] or [pl.lit(True)]
    in_heading = pl.col("line") <= max(table.header.lines)
    return pl.any_horizontal(in_heading, *no_figures, *total_lines.hints(table)).fill_null(False)
