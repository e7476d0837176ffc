"""Figures of landings and of the restoration targets that they imply, after the Versar memorandum."""

from collections.abc import Iterator

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullLocator

from .. import plots
from ..formatting import format_limits, format_number, place_name, stock_name
from ..specs import Chart, Section, SummaryTable, TablePart, by_stock


def _plot_mean_landings(axes: Axes, rows: pl.DataFrame) -> None:
    plots.horizontal_bars(axes, [place_name(name) for name in rows["period"]], plots.floats(rows, "value"))


def _plot_targets(axes: Axes, rows: pl.DataFrame) -> None:
    positions = np.arange(rows.height)
    ends = plots.floats(rows, "if_high"), plots.floats(rows, "if_low")
    plots.segments(axes, positions, *ends, horizontal=True, color=plots.SKY, linewidth=3, label="Range")
    axes.plot(rows["value"], positions, "o", color=plots.BLUE, markersize=5, label="Target")
    formatter = axes.xaxis.get_major_formatter()
    axes.set_xscale("log")
    low, high = np.nanmin([*ends, rows["value"]]), np.nanmax([*ends, rows["value"]])
    axes.set_xlim(10 ** np.floor(np.log10(low)) / 1.3, 10 ** np.ceil(np.log10(high)) * 1.3)
    axes.xaxis.set(major_formatter=formatter, major_locator=LogLocator(numticks=5), minor_locator=NullLocator())
    plots.category_axis(axes, [place_name(river) for river in rows["river"]])


def _arrange_targets(rows: pl.DataFrame) -> Iterator[TablePart]:
    def fish(value: float | None) -> str:
        return "" if value is None else format_number(value)

    shown = [
        {
            "Stock": stock_name(row),
            "Mean": fish(row["mean"]),
            "Reported": fish(row["reported"]) or "no rate reported",
            "Highest to lowest rate": f"{fish(row['if_high'])} to {fish(row['if_low'])}",
            "Monte Carlo": fish(row["median"]) + format_limits(row),
        }
        for row in rows.to_dicts()
    ]
    yield by_stock(shown)


SECTION = Section(
    "targets",
    "Landings and targets",
    (
        Chart(
            "landings",
            "Commercial landings",
            "Weight landed by all gears. Landings follow effort, markets and closures as well as the number of fish. "
            "A year with a blank or quarantined row is left as a gap.",
            """
            select species, river, year, if(incomplete_rows = 0, round(weight_kg / 1000, 6), null) as value,
                incomplete_rows
            from annual_landings
            where last_year = year
            order by all""",
            plots.yearly_bars,
            ylabel="Landings (tonnes)",
        ),
        Chart(
            "mean_landings",
            "Mean landings",
            "Annual means, where the records give one figure for a span of years.",
            """
            select species, river, concat(river, ' ', year, '–', right(last_year::varchar, 2)) as period,
                round(weight_kg / 1000, 6) as value
            from annual_landings
            where last_year > year and incomplete_rows = 0 and weight_kg is not null
            order by species, value desc, period""",
            _plot_mean_landings,
            xlabel="Landings (tonnes a year)",
            by=("species",),
            category_column="period",
        ),
        Chart(
            "restoration_targets",
            "Restoration targets compared",
            "The run that past landings imply at the mean exploitation rate. The range is from the highest to the "
            "lowest rate assumed; it is not a confidence interval.",
            """
            select species, river, max(value) filter (stratum = 'mean') as value,
                max(value) filter (stratum = 'maximum') as if_high, max(value) filter (stratum = 'minimum') as if_low
            from estimates
            where method = 'restoration_target' and quantity = 'abundance' and estimates.value > 0 and $on_rivers
            group by species, river
            qualify count(*) over (partition by species) > 1
            order by species, value desc, river""",
            _plot_targets,
            xlabel="Mean target (adults, log scale)",
            by=("species",),
            category_column="river",
            methods=("restoration_target",),
        ),
        SummaryTable(
            "target_values",
            "Restoration targets",
            "The number of adults that past landings imply: at the mean exploitation rate assumed, at any rate "
            "reported for the river, at the extremes, and as the median and middle 95% when every assumption varies.",
            """
            select species, river, max(value) filter (stratum = 'mean') as mean,
                max(value) filter (stratum = 'reported') as reported,
                max(value) filter (stratum = 'maximum') as if_high, max(value) filter (stratum = 'minimum') as if_low,
                max(value) filter (stratum = 'monte_carlo') as median, max(lower) as lower, max(upper) as upper
            from estimates
            where method = 'restoration_target' and quantity = 'abundance' and value is not null
            group by all
            order by all""",
            arrange=_arrange_targets,
            width=3,
            max_rows=None,
            methods=("restoration_target",),
        ),
    ),
)
