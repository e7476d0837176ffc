"""Figures of the adult run, after Latour et al. (2012) and Olney and Hoenig (2001)."""

from functools import partial

import polars as pl
from matplotlib.axes import Axes

from .. import plots
from ..specs import Chart, Section


def _plot_indices(axes: Axes, rows: pl.DataFrame) -> None:
    plots.yearly_lines(axes, rows, "series")
    plots.reference_line(axes, rows["reference"][0])


def _plot_run_curves(axes: Axes, rows: pl.DataFrame) -> None:
    plots.lines(axes, rows, "day", "series", step=7)
    plots.day_of_year_axis(axes, plots.floats(rows, "day").min(), plots.floats(rows, "day").max())


def _index_sql(method: str, unit: str) -> str:
    return f"""
        select e.species, e.river, e.series, e.year, e.value, e.lower, e.upper, r.value as reference,
            {unit} as unit, e.n as days, e.note
        from estimates as e
        join store.river_settings as s using (river)
        left join estimates as r on r.method = 'stock_status' and r.quantity = 'reference'
            and r.stratum = e.method and r.species = e.species and r.river = e.river
        where e.method = '{method}' and e.quantity = 'index'
        order by e.species, e.river, e.year, e.series"""


RATE_UNIT = "'kg per ' || if(s.effort = 'metre', 'm per day', s.effort)"
AREA_UNIT = "if(s.effort = 'metre', 'kg per m of net', 'kg·days per ' || s.effort)"


SECTION = Section(
    "adults",
    "Adult runs",
    (
        Chart(
            "auc_index",
            "Run index: area under the curve (AUC)",
            "Daily catch rates summed over each season, with any from microfilm scaled for their less efficient nets. "
            "Where a river has a reference level, it is the dashed line. A season that missed much of the run is too "
            "low here, and is no part of that level.",
            _index_sql("auc", AREA_UNIT),
            _plot_indices,
            ylabel="Index ({unit})",
            line_column="series",
            methods=("auc",),
        ),
        Chart(
            "run_curve_index",
            "Run index: fitted run curve",
            "The area under the curve, scaled up for any part of the run that the season's fishing missed. Where a "
            "river has a reference level, it is the dashed line.",
            _index_sql("run_curve", AREA_UNIT),
            _plot_indices,
            ylabel="Index ({unit})",
            line_column="series",
            methods=("run_curve",),
        ),
        Chart(
            "glm_index",
            "Run index: lognormal model (GLM)",
            "The mean daily catch rate of each season, allowing for which months were fished. Where a river has a "
            "reference level, it is the dashed line.",
            _index_sql("glm", RATE_UNIT),
            _plot_indices,
            ylabel="Index ({unit})",
            line_column="series",
            methods=("glm",),
        ),
        Chart(
            "run_curves",
            "The run through the season",
            "The catch rate on each day fished, in the latest season of each series. A line breaks where more than a "
            "week went unfished.",
            f"""
            select species, river, series, year || ' ' || series as legend,
                date, dayofyear(date) as day, cpue as value,
                {RATE_UNIT} as unit
            from daily_cpue
            join store.river_settings as s using (river)
            where cpue is not null
            qualify year = max(year) over (partition by species, river, series)
            order by species, river, date, series""",
            _plot_run_curves,
            xlabel="Date",
            ylabel="Catch rate ({unit})",
            line_column="series",
        ),
        Chart(
            "pound_nets",
            "Pound-net catch",
            "Fish caught for each day that a pound net fished.",
            """
            select species, river, year, value, lower, upper, n, note
            from estimates
            where method = 'pound_net_index' and quantity = 'catch_per_day'
            order by species, river, year""",
            plots.yearly_lines,
            ylabel="Catch (fish per net-day)",
            methods=("pound_net_index",),
        ),
        Chart(
            "exploitation",
            "Share of the run harvested",
            "From pound-net catches before and after spawning, by two methods. A year is missing where a method's "
            "assumptions fail.",
            """
            select species, river, method, year, 100 * value as value, 100 * lower as lower, 100 * upper as upper, note
            from estimates
            where method in ('index_removal', 'change_in_ratio') and quantity = 'exploitation'
            order by species, river, method, year""",
            partial(plots.yearly_lines, by="method"),
            ylabel="Exploitation (%)",
            line_column="method",
            methods=("index_removal", "change_in_ratio"),
        ),
    ),
)
