"""Figures of timed counts and of the size of the fish."""

import polars as pl
from matplotlib.axes import Axes

from .. import plots
from ..specs import Chart, Section


def _plot_growth(axes: Axes, rows: pl.DataFrame) -> None:
    for group, style in plots.styled_groups(rows, "sex"):
        ages = plots.floats(group, "age")
        axes.plot(ages, plots.floats(group, "value"), linestyle="none", markersize=4, **style)
        axes.plot(ages, plots.floats(group, "fitted"), color=style["color"], linewidth=1)
    plots.integer_axis(axes, plots.floats(rows, "age").min(), plots.floats(rows, "age").max(), 8)


def _plot_lengths(axes: Axes, rows: pl.DataFrame) -> None:
    plots.yearly_lines(axes, rows, "fish")
    lengths = plots.floats(rows.drop_nulls("value"), "value")
    axes.set_ylim(0.9 * lengths.min(), 1.08 * lengths.max())


SECTION = Section(
    "monitoring",
    "Run counts and sizes",
    (
        Chart(
            "run_size",
            "Run size from timed counts",
            "Counts of a few minutes, expanded to the whole of each day's counting hours. Periods with no count add "
            "nothing, so a year with many runs low.",
            """
            select species, river, series as site, year, value, lower, upper, n as counts, note
            from estimates
            where method = 'run_size' and quantity = 'total'
            order by all""",
            plots.yearly_lines,
            ylabel="Run (fish)",
            by=("river", "species", "site"),
            methods=("run_size",),
        ),
        Chart(
            "mean_length",
            "Mean length of adults",
            "All ages together, so a strong young year class lowers it. The scale does not start at zero.",
            """
            select species, river, series as fish, year, value, lower, upper, n as measured, note
            from estimates
            where method = 'size' and quantity = 'mean_length' and stratum = 'all' and series <> 'juvenile'
            qualify series <> 'all'
                or count(value) filter (series <> 'all') over (partition by species, river, year) = 0
            order by all""",
            _plot_lengths,
            ylabel="Length (mm)",
            line_column="fish",
            methods=("size",),
        ),
        Chart(
            "length_at_age",
            "Length at age",
            "Points are means over all years, and lines are the von Bertalanffy curves. The scale does not start at "
            "zero.",
            """
            with curves as (
                select species, river, series, max(value) filter (quantity = 'linf') as linf,
                    max(value) filter (quantity = 'k') as k, max(value) filter (quantity = 't0') as t0
                from estimates
                where method = 'size'
                group by all
            )
            select species, river, series as sex, try_cast(stratum as integer) as age,
                sum(n * value) / sum(n) as value, min(linf * (1 - exp(-k * (age - t0)))) as fitted,
                sum(n)::bigint as fish
            from estimates
            join curves using (species, river, series)
            where method = 'size' and quantity = 'mean_length' and age is not null
            group by species, river, series, age
            qualify series <> 'all' or count(*) filter (series <> 'all') over (partition by species, river) = 0
            order by all""",
            _plot_growth,
            xlabel="Age (years)",
            ylabel="Length (mm)",
            line_column="sex",
            methods=("size",),
        ),
    ),
)
