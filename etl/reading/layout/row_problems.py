"""Find problems of whole rows: too many or too few cells, an open quote, a second table."""

import polars as pl

from ....schemas.declaration import Severity
from ..formats.grid import is_blank
from .find_table import SourceTable


def has_wrong_shape(table: SourceTable) -> pl.Expr:
    """A line of text with an open quote, or with more or fewer cells than the table."""
    grid, header = table.grid, table.header
    if not grid.separator:
        return pl.lit(False)
    overflow = (~is_blank(pl.col(key)) for key in grid.columns[grid.width_of(header.lines[0]) :])
    return pl.any_horizontal(pl.col("unclosed"), ~pl.col("width").is_in(_usual_widths(table)), *overflow)


def _usual_widths(table: SourceTable) -> list[int]:
    """The header's, with or without its trailing blanks; or one that nearly all rows share, if it is no less."""
    grid, named = table.grid, table.header.width
    widths, own = grid.cells["width"], grid.width_of(table.header.lines[0])
    if table.header.is_rdb:  # written by a program, which sometimes leaves tabs at the end of a line
        return list(range(named, len(grid.columns) + 10))
    if widths.min() == widths.max():
        return [own]
    full = widths.filter((widths >= named) & (grid.cells["line"] > max(table.header.lines)))
    common = full.to_frame().select(pl.first().median().cast(pl.Int32)).item()
    return [named, common if len(full) > 1 and (full == common).sum() >= 0.9 * len(full) else own]


def find_malformed(
    table: SourceTable, rows: pl.DataFrame, wrong_shape: pl.Expr, second_table: int | None
) -> pl.DataFrame:
    grid, header, line = table.grid, table.header, pl.col("line")
    cases = [(line < min(header.lines), "above_header", pl.lit("The row is above the header but looks like data."))]
    if second_table:
        message = f"Another table, with its own heading, starts at {grid.place(second_table)}. Save it as its own file."
        cases.append((line >= second_table, "second_table", pl.lit(message)))
    if grid.separator:
        is_short = pl.col("width") < header.width
        counts = pl.format(f"The header has {header.width} columns and the row has {{}}. ", "width")
        separator = "tab" if grid.separator == "\t" else f'"{grid.separator}"'
        short = counts + "If rows just leave off their last cells when blank, use --option short_rows=true."
        cases += [
            (pl.col("unclosed"), "unclosed_quote", pl.lit("The row has a quote that opens a cell and never closes.")),
            (is_short & pl.lit(not table.options.short_rows), "ragged_row", short),
            (
                wrong_shape & ~is_short,
                "ragged_row",
                counts + f"Look for an extra {separator} or a cell that needs quotes.",
            ),
        ]
    return rows.select(
        "line",
        rule=pl.coalesce(pl.when(condition).then(pl.lit(rule)) for condition, rule, _ in cases),
        message=pl.coalesce(pl.when(condition).then(message) for condition, _, message in cases),
        text=grid.as_text(),
        severity=pl.lit("error"),
    ).drop_nulls("rule")


def stray_cells(table: SourceTable, rows: pl.DataFrame) -> list[pl.DataFrame]:
    """A cell right of the last header is a note in the margin, or else the end of a row that was once too long."""
    margin = [key for key in table.grid.columns[table.header.width :] if key not in table.mapping.columns()]
    if not margin:
        return []
    found = rows.filter(pl.any_horizontal(~is_blank(pl.col(key)) for key in margin))
    if not 0 < len(found) <= len(rows) / 2:  # most rows have one: a column with no name
        return []
    message = "The row has a cell to the right of the last header. Check that its cells have not shifted."
    return [row_problem(table, found, "stray_cell", message, "warning")]


def row_problem(table: SourceTable, rows: pl.DataFrame, rule: str, message: str, severity: Severity) -> pl.DataFrame:
    text = table.grid.as_text()
    return rows.select("line", rule=pl.lit(rule), message=pl.lit(message), text=text, severity=pl.lit(severity))
