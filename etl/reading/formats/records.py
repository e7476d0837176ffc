"""Grids for the formats that name their columns and number their records."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import polars as pl

from ....errors import ShadbookError
from .grid import Grid, cells_from_rows


def grid_of_records(names: Sequence[str], columns: Iterable[pl.Series]) -> Grid:
    """`columns` are text. Records are numbered from 1, so their names are put on a line 0."""
    if not names:
        raise ShadbookError("it is empty. Export it again.")
    texts = pl.DataFrame({str(i): column for i, column in enumerate(columns)})
    records = texts.select(pl.int_range(1, pl.len() + 1, dtype=pl.Int32).alias("line"), pl.all())
    grid = Grid(pl.concat([cells_from_rows([0], [names], len(names)), records]), header_line=0)
    grid.require_short_cells()
    return grid


@contextmanager
def refusing_damage(message: str) -> Iterator[None]:
    """Refuse a file in one line, whichever of a dozen kinds of error its damage causes in a library."""
    try:
        yield
    except (ShadbookError, MemoryError, ImportError):
        raise
    except Exception as error:
        raise ShadbookError(message) from error
