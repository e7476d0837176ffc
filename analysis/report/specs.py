"""The classes with which a section declares its charts and tables."""

from collections.abc import Callable
from dataclasses import dataclass

import polars as pl
from matplotlib.axes import Axes


@dataclass(frozen=True)
class Chart:
    """A figure of one or more panels.

    sql: gives the rows in a fixed order, with a column `value`.
    draw: plots one panel's rows on its axes.
    xlabel, ylabel: {column} in either stands for that column of the panel's first row.
    by: a panel is drawn for each combination of these columns that has a value.
    line_column: the column that names a panel's lines. Lines past the fourth go into another panel.
    category_column: the column that names the categories on the y axis. The panel grows to hold up to 24.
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


@dataclass(frozen=True)
class SummaryTable:
    """A short table. With no rows, the report says `when_empty`, or else leaves the table out."""

    name: str
    title: str
    caption: str
    sql: str
    when_empty: str = ""
    wide: bool = False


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
