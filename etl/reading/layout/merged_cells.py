"""Give every row of a merged range the value that it shows."""

import polars as pl

from ..formats.grid import MARKS, Grid


def fill_merged(grid: Grid, rows: pl.DataFrame, header_end: int = 0) -> pl.DataFrame:
    """`rows` of the grid, with the value of each range that is merged downwards in all of its rows."""
    for (column,), covered in (
        covered_cells(grid, rows["line"], header_end).partition_by("column", as_dict=True).items()
    ):
        key = str(column)
        shown = grid.cells[key].gather(grid.cells["line"].search_sorted(covered["first_line"]))
        rows = rows.with_columns(rows[key].clone().scatter(rows["line"].search_sorted(covered["line"]), shown))
    return rows


def covered_cells(grid: Grid, lines: pl.Series, header_end: int) -> pl.DataFrame:
    """The `line` and `column` of each cell on these lines that shows the cell on `first_line`, which is above it."""
    found = [pl.DataFrame(schema=dict.fromkeys(("line", "column", "first_line"), pl.Int32))]
    if grid.merged is not None:
        line = pl.col("line")
        ranges = grid.merged.filter(
            line > header_end, pl.col("last_line") > line, pl.col("column").cast(pl.String).is_in(grid.columns)
        )
        for in_column in ranges.rename({"line": "first_line"}).sort("first_line").partition_by("column"):
            nearest = lines.to_frame("line").join_asof(in_column, left_on="line", right_on="first_line")
            found.append(
                nearest.filter(line > pl.col("first_line"), line <= pl.col("last_line")).select(found[0].columns)
            )
    return pl.concat(found)


def marks_with_merged(grid: Grid, covered: pl.DataFrame) -> pl.DataFrame:
    """The grid's marks. A covered cell looks as the first cell of its range does; a comment is not repeated."""
    marks = pl.DataFrame(schema=MARKS) if grid.marks is None else grid.marks
    looks = marks.filter(pl.col("mark") != "comment").rename({"line": "first_line"})
    return pl.concat([marks, covered.join(looks, on=("first_line", "column")).select(MARKS.names())])
