"""Figures of landings and of the restoration targets that they imply, after the Versar memorandum."""

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullLocator

from .. import plots
from ..formatting import place_name
from ..specs import Chart, Section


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
            select species, concat(river, ' ', year, '–', right(last_year::varchar, 2)) as period,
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
            "Restoration targets",
            "The run that past landings imply. The range is from the highest to the lowest exploitation rate assumed; "
            "it is not a confidence interval.",
            """
            select species, river, max(value) filter (stratum = 'mean') as value,
                max(value) filter (stratum = 'maximum') as if_high, max(value) filter (stratum = 'minimum') as if_low
            from estimates
            where method = 'restoration_target' and quantity = 'abundance' and estimates.value > 0
            group by all
            order by species, value desc, river""",
            _plot_targets,
            xlabel="Adults (fish, log scale)",
            by=("species",),
            category_column="river",
        ),
    ),
)
