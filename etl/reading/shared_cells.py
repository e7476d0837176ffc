"""Find the values that were written once for several rows, so that `add_up` counts them once."""

import polars as pl

from .formats.grid import is_blank
from .layout.find_table import SourceTable
from .layout.merged_cells import covered_cells
from .layout.reshape import named_fields


def stating_cells(table: SourceTable, cells: pl.DataFrame, lines: pl.Series) -> dict[str, pl.Series]:
    """For each field that adds up, a name for the cell that gives each row its value. `lines` are the rows'."""
    place = cells["line"].search_sorted(lines)
    entry = lines.to_frame("line").select(pl.int_range(pl.len()).over("line")).to_series()
    filled = named_fields(table.record_type, table.options.fill_down)
    found = {}
    for name in table.record_type.adding_up:
        sources = [sources[name][0] for sources in table.mapping.entries if sources.get(name)]
        if len(sources) == len(table.mapping.entries) and all(source.headings for source in sources):
            # A catch that is filled down is the same catch again, as under a ditto mark.
            is_filled = name in filled and table.record_type[name].is_effort
            keys = [source.headings[0].key for source in sources]
            by_entry = [f"{key}:" + _stating_lines(table, cells, key, is_filled).cast(pl.String) for key in keys]
            found[name] = pl.concat(by_entry).gather(entry * len(cells) + place)
    return found


def _stating_lines(table: SourceTable, cells: pl.DataFrame, key: str, is_filled: bool) -> pl.Series:
    """For each line of data, the line on which its cell in this column was written, here or in a looked-up table."""
    grid = table.grid
    if key in grid.looked_up:
        stating = grid.looked_up[key].gather(grid.cells["line"].search_sorted(cells["line"]))
    else:
        covered = covered_cells(grid, cells["line"], max(table.header.lines)).filter(column=int(key))
        stating = cells["line"].replace(covered["line"], covered["first_line"])
    if not is_filled:
        return stating
    return cells.select(pl.when(~is_blank(pl.col(key))).then(stating).forward_fill()).to_series()
