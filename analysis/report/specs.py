"""The classes with which a section declares its charts and tables."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import polars as pl
from matplotlib.axes import Axes


@dataclass(frozen=True)
class Chart:
    """A figure of one or more panels.

    sql: gives the rows in a fixed order, with a column `value`. See `run_query` for how rivers are selected.
    draw: plots one panel's rows on its axes.
    xlabel, ylabel: {column} in either stands for that column of the panel's first row.
    by: a panel is drawn for each combination of these columns that has a value.
    line_column: the column that names a panel's lines. Lines past the fourth go into another panel.
    category_column: the column that names the categories on the y axis. The panel grows to hold up to 24.
    methods: those whose estimates it may show, which the report then describes.
    hint: a line on what to run next, which is not printed.
    without_bycatch: it leaves out the species that have no headline for being bycatch.
    """

    name: str
    title: str
    caption: str
    sql: str
    draw: Callable[[Axes, pl.DataFrame], None]
    ylabel: str = ""
    xlabel: str = "Year"
    by: tuple[str, ...] = ("river", "species")
    line_column: str | None = None
    category_column: str | None = None
    methods: tuple[str, ...] = ()
    hint: str = ""
    without_bycatch: bool = False


@dataclass(frozen=True)
class TablePart:
    """Rows as a reader sees them, under a number of their own. `label` follows the title, and `note` the rows.

    width: in place of the table's own.
    """

    rows: pl.DataFrame
    label: str = ""
    note: str = ""
    width: int | None = None


def by_stock(rows: Sequence[Mapping[str, object]], note: str = "") -> TablePart:
    """A table with a column "Stock", which moves into the title where there is only one."""
    table = pl.DataFrame(rows, infer_schema_length=None)
    if table["Stock"].n_unique() == 1:
        return TablePart(table.drop("Stock"), table["Stock"][0], note)
    return TablePart(table, note=note)


def as_written(rows: pl.DataFrame) -> Iterable[TablePart]:
    return [TablePart(rows)]


@dataclass(frozen=True)
class SummaryTable:
    """A table. With no rows, the report says `when_empty`, or else leaves the table out.

    arrange: turns the query's rows into the one or more tables that are shown.
    width: 1, 2 or 3 columns of a wide screen.
    max_rows: any further rows are counted and not shown.
    methods, hint, without_bycatch: as for a chart.
    """

    name: str
    title: str
    caption: str
    sql: str
    when_empty: str = ""
    arrange: Callable[[pl.DataFrame], Iterable[TablePart]] = as_written
    width: int = 1
    max_rows: int | None = 25
    methods: tuple[str, ...] = ()
    hint: str = ""
    without_bycatch: bool = False


@dataclass(frozen=True)
class Section:
    """A heading, and the charts and tables under it.

    macro: the macro of section_macros.html that writes the body, if it has text of its own. Such a section is always
        shown; any other is left out when it has no chart or table to show.
    needs_release: its charts and tables are left out until the project has a release.
    """

    name: str
    title: str
    contents: tuple[Chart | SummaryTable, ...]
    macro: str | None = None
    needs_release: bool = False
