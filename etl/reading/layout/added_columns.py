"""Add columns to a table that its file does not have, as a lookup does."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from ....schemas.aliases import HeaderMeaning
from ..formats.grid import Grid
from .header import Header, Heading


def with_columns(
    grid: Grid, header: Header, columns: Sequence[tuple[str, HeaderMeaning | None, pl.Series]]
) -> tuple[Grid, Header]:
    """Each column is a label, its meaning, and a cell for every line of the grid. They follow the table's own."""
    # The surplus cells of a line of text that is too long move to the right, so that it is still too long.
    first, count = grid.width_of(header.lines[0]), len(columns)
    moved = {key: str(int(key) + count) for key in grid.columns[first:]}
    is_header = pl.col("line") == header.lines[0]
    cells = grid.cells.rename(moved).with_columns(
        pl.when(is_header).then(pl.lit(label)).otherwise(texts).alias(str(first + i))
        for i, (label, _, texts) in enumerate(columns)
    )
    keys = [str(i) for i in range(len(grid.columns) + count)]
    cells = cells.select(pl.exclude(keys), *keys)
    if grid.separator:  # a row may leave off the header's trailing blanks
        width = pl.col("width")
        cells = cells.with_columns(pl.when(width >= header.width).then(width.clip(first)).otherwise(width) + count)
    added = (Heading(str(first + i), label, meaning) for i, (label, meaning, _) in enumerate(columns))
    after = (replace(heading, key=moved[heading.key]) for heading in header.headings[first:])
    return replace(grid, cells=cells), replace(header, headings=(*header.headings[:first], *added, *after))


def with_problems(grid: Grid, rule: str, severity: str, messages: pl.Series) -> Grid:
    """`messages` has one for every line of the grid: null where the line has no such problem."""
    found = pl.DataFrame({"line": grid.cells["line"], "message": messages}).drop_nulls()
    if found.is_empty():
        return grid
    found = found.select("line", rule=pl.lit(rule), message="message", severity=pl.lit(severity))
    both = found if grid.problems is None else pl.concat([grid.problems, found])
    return replace(grid, problems=both.unique(["line", "severity"], keep="first", maintain_order=True))
