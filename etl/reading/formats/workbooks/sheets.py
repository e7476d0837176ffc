"""What the readers of the three formats share: a sheet not yet read, and the marks found on it."""

from collections.abc import Callable
from dataclasses import dataclass, field

import polars as pl

from ..grid import MARKS, MERGED, Grid, Mark


@dataclass(frozen=True)
class Sheet:
    hidden: bool
    read: Callable[[], Grid]


@dataclass
class Markup:
    """Gathers a sheet's `MARKS` and `MERGED` ranges. Lines count from 1, and columns from 0 at column A."""

    marks: list[tuple[int | None, int | None, Mark, str | None]] = field(default_factory=list)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    frames: list[pl.DataFrame] = field(default_factory=list)  # further marks, found a column at a time

    def grid(self, cells: pl.DataFrame, first_column: int, from_1904: bool) -> Grid:
        """`cells` start at the sheet's `first_column`."""
        marks = pl.concat([pl.DataFrame(self.marks, MARKS, orient="row"), *self.frames])
        merged = pl.DataFrame(self.merged, MERGED, orient="row")
        return Grid(
            cells,
            from_1904=from_1904,
            marks=marks.with_columns(pl.col("column") - first_column) if len(marks) else None,
            merged=merged.with_columns(pl.col("column", "last_column") - first_column) if len(merged) else None,
        )
