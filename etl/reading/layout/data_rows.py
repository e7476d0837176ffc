"""Sort a grid's lines into rows of data and lines to skip. A line that might be data is a row, with its problem."""

from dataclasses import dataclass, replace

import polars as pl

from ....schemas.columns import SKIPPED
from ..formats.grid import Grid, is_among
from . import skipped_lines, total_lines
from .find_table import SourceTable
from .merged_cells import fill_merged
from .row_problems import find_malformed, has_wrong_shape, row_problem, stray_cells
from .table_titles import titles_against_defaults

_FIGURES = r"^[0-9][-0-9./]*(?:[ T][0-9][-0-9:.+Z]*|[A-Za-z]{3}-[0-9]+)?$"
_NO_VALUES = r"^[\s\-–—=_:+|,;]*$"
_NOTHING_SKIPPED = pl.DataFrame(schema=SKIPPED)


@dataclass(frozen=True)
class DataRows:
    """The grid's lines below the header, sorted into `cells` (rows of data) and `skipped`.

    row_problems: problems of whole rows, by line, that leave their cells in place.
    malformed: problems, by line, of rows whose cells may have shifted.
    page_totals: the lines among `cells` that are a transcribed page's total.
    """

    cells: pl.DataFrame
    skipped: pl.DataFrame
    row_problems: list[pl.DataFrame]
    malformed: pl.DataFrame | None = None
    page_totals: pl.Series | None = None


def find_data_rows(table: SourceTable) -> DataRows:
    rows = _sorted_lines(table)
    rows = replace(rows, row_problems=[*rows.row_problems, *titles_against_defaults(table, rows.cells, rows.skipped)])
    if table.grid.merged is not None:  # only now, or a total under a merged date would pass for that day's row
        rows = replace(rows, cells=fill_merged(table.grid, rows.cells, max(table.header.lines)))
    return rows if table.grid.problems is None else _with_problems(rows, table.grid.problems, table.grid)


def _with_problems(rows: DataRows, problems: pl.DataFrame, grid: Grid) -> DataRows:
    """Add problems that were found before the rows were. An error counts as malformed, so that no filter hides it."""
    found = rows.cells.select("line", text=grid.as_text()).join(problems, on="line", maintain_order="left")
    found = found.select("line", "rule", "message", "text", "severity")
    errors = found.filter(severity="error")
    malformed = pl.concat([errors] if rows.malformed is None else [rows.malformed, errors])
    return replace(
        rows,
        row_problems=[*rows.row_problems, found.filter(severity="warning")],
        malformed=malformed.unique("line", keep="first", maintain_order=True) if len(malformed) else None,
    )


def _sorted_lines(table: SourceTable) -> DataRows:
    grid, header, line = table.grid, table.header, pl.col("line")
    first = grid.cells["line"].search_sorted(max(header.lines), "right")
    wrong_shape = has_wrong_shape(table)
    needs_a_look = grid.cells.select(_may_not_be_data(table) | wrong_shape).to_series()
    if first == 1 and not needs_a_look.slice(1).any():
        return DataRows(grid.cells.slice(1), _NOTHING_SKIPPED, stray_cells(table, grid.cells.slice(1)))

    lines = grid.cells.filter(needs_a_look).with_columns(text=grid.as_text())
    is_empty = pl.col("text").str.contains(_NO_VALUES)
    blank, filled = lines.filter(is_empty)["line"], lines.filter(~is_empty)
    below = filled.filter(line > max(header.lines))
    reasons, second_table = skipped_lines.titles_and_headers(table, filled)
    totals = below.filter(total_lines.is_total(table))
    page_totals = totals.filter(total_lines.is_on_a_page(table))["line"]
    notes = skipped_lines.footnotes(table, pl.concat([blank, totals["line"], pl.Series(list(reasons), dtype=pl.Int32)]))
    reasons |= dict.fromkeys(notes, skipped_lines.FOOTNOTE)
    reason = pl.coalesce(
        line.replace_strict(reasons, default=None, return_dtype=pl.String),
        pl.when(is_empty).then(pl.lit("blank line")),
        pl.when(is_among(totals["line"]) & ~is_among(page_totals)).then(pl.lit("total line")),
    )
    lines = lines.filter(line != header.lines[0]).with_columns(reason=reason)
    skipped = lines.drop_nulls("reason").select(source_line="line", reason="reason", text="text")
    cells = grid.cells.slice(1)
    if first > 1 or len(skipped):
        cells = grid.cells.filter(~is_among(skipped["source_line"]), line != header.lines[0])
    kept = lines.filter(pl.col("reason").is_null()).select(cells.columns)
    if second_table:
        kept = pl.concat([kept.filter(line < second_table), cells.filter(line >= second_table)])
    malformed = find_malformed(table, kept, wrong_shape, second_table)
    row_problems = stray_cells(table, cells)
    if len(unsure := kept.filter(total_lines.may_be_total(table), ~is_among(page_totals))):
        message = "The row may be a total of other rows. If it is, leave it out with drop in a source rule."
        row_problems.append(row_problem(table, unsure, "maybe_total", message, "error"))
    return DataRows(
        cells, skipped, row_problems, malformed if len(malformed) else None, page_totals if len(page_totals) else None
    )


def _may_not_be_data(table: SourceTable) -> pl.Expr:
    """A quick test for the lines that may not be ordinary rows of data."""
    no_figures = [
        table.grid.where(key, lambda texts: ~texts.str.contains(_FIGURES).fill_null(False))
        for key in table.date_or_number_column
    ] or [pl.lit(True)]
    in_heading = pl.col("line") <= max(table.header.lines)
    tests = (in_heading, *no_figures, *total_lines.quick_tests(table), skipped_lines.heads_figures(table))
    return pl.any_horizontal(tests).fill_null(False)
