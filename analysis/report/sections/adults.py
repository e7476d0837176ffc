"""Figures of the adult run, after Latour et al. (2012) and Olney and Hoenig (2001)."""

from functools import partial
from statistics import NormalDist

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


def _plot_fitted_run(axes: Axes, rows: pl.DataFrame) -> None:
    days = plots.floats(rows, "day")
    axes.plot(days, rows["value"], color=plots.INK, label=f"Fitted, {rows['year'][0]}")
    axes.plot(days, plots.floats(rows, "cpue"), "o", color=plots.BLUE, markersize=3, clip_on=False, label="Day fished")
    axes.set_ylim(bottom=0)
    plots.day_of_year_axis(axes, days.min(), days.max())


def _plot_quantiles(axes: Axes, rows: pl.DataFrame) -> None:
    expected = [NormalDist().inv_cdf(probability) for probability in rows["probability"]]
    axes.axline((0, 0), slope=1, color=plots.INK, linewidth=0.9, dashes=(4, 2))
    axes.plot(expected, rows["value"], "o", color=plots.BLUE, markersize=2.5)


def _plot_residuals(axes: Axes, rows: pl.DataFrame) -> None:
    fitted = plots.floats(rows, "fitted")
    plots.segments(axes, fitted, rows["p05"], rows["p95"], color=plots.SKY, label="90% of days")
    plots.segments(axes, fitted, rows["p25"], rows["p75"], color=plots.BLUE, linewidth=2.5, label="Half")
    axes.plot(fitted, rows["value"], "o", color=plots.INK, label="Median")
    plots.reference_line(axes, 0)


def _plot_fishers(axes: Axes, rows: pl.DataFrame) -> None:
    axes.plot(rows["year"], rows["value"], "o", color=plots.BLUE, alpha=0.6, markeredgewidth=0, markersize=3.5)
    plots.reference_line(axes, 0)
    plots.year_axis(axes, rows)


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


_RATE_UNIT = "'kg per ' || if(s.effort = 'metre', 'm per day', s.effort)"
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
        ),
        Chart(
            "glm_index",
            "Run index: lognormal model (GLM)",
            "The mean daily catch rate of each season, allowing for which months were fished. Where a river has a "
            "reference level, it is the dashed line.",
            _index_sql("glm", _RATE_UNIT),
            _plot_indices,
            ylabel="Index ({unit})",
            line_column="series",
        ),
        Chart(
            "index_cv",
            "Precision of the indices",
            "Each index's standard error as a percentage of the index. Lower is more precise.",
            """
            select species, river, method, series, year, 100 * value as value, n as days
            from estimates
            where method in ('auc', 'glm', 'run_curve') and quantity = 'cv'
            order by species, river, method, series, year""",
            partial(plots.yearly_lines, by="method"),
            ylabel="CV (%)",
        ),
        Chart(
            "run_curves",
            "The run through the season",
            "The catch rate on each day fished, in the latest season of each series. A line breaks where more than a "
            "week went unfished.",
            f"""
            select species, river, series, year || ' ' || series as legend,
                date, dayofyear(date) as day, cpue as value,
                {_RATE_UNIT} as unit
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
            "fitted_run",
            "Model check: does the run curve fit?",
            "The fitted run and the catch rates, in the season whose fishing saw the least of its run and still has an "
            "index. Where there are no points, the curve rests on the river's other years.",
            f"""
            with least_seen as (
                select species, river, series, year
                from estimates
                semi join fitted_runs using (species, river, series, year)
                where method = 'run_curve' and quantity = 'share_seen'
                qualify row_number() over (partition by species, river order by round(value, 2), year desc, series) = 1
            )
            select species, river, series, year, date, dayofyear(date) as day, fitted as value, cpue,
                {_RATE_UNIT} as unit
            from fitted_runs
            join least_seen using (species, river, series, year)
            join store.river_settings as s using (river)
            left join daily_cpue using (species, river, series, year, date)
            order by species, river, date""",
            _plot_fitted_run,
            xlabel="Date",
            ylabel="Catch rate ({unit})",
        ),
        Chart(
            "glm_quantiles",
            "Model check: are the residuals normal?",
            "Points follow the dashed line if the lognormal model suits the catches. A tail that drops at the left "
            "usually comes from days with no catch: if so, trust `run_curve` over this model. The middle is thinned.",
            """
            with ranked as (
                select species, river, residual, row_number() over (model order by residual) as rank,
                    count(*) over model as days, stddev_samp(residual) over model as sd
                from glm_residuals
                window model as (partition by species, river)
            )
            select species, river, rank, (rank - 0.5) / days as probability, round(residual / sd, 4) as value
            from ranked
            where sd > 1e-9 and (rank <= 10 or rank > days - 10 or rank % (days // 80 + 1) = 0)
            order by species, river, rank""",
            _plot_quantiles,
            xlabel="Normal quantile (SD)",
            ylabel="Residual (SD)",
        ),
        Chart(
            "glm_residuals",
            "Model check: is the scatter even?",
            "Days are sorted by their fitted value into twenty groups of equal size. The model suits the catches if "
            "each group is centred on zero and they are about equally spread.",
            """
            with grouped as (
                select species, river, fitted, residual,
                    ntile(20) over (partition by species, river order by fitted, date, series) as part
                from glm_residuals
            )
            select species, river, median(fitted) as fitted, median(residual) as value,
                quantile_cont(residual, 0.05) as p05, quantile_cont(residual, 0.25) as p25,
                quantile_cont(residual, 0.75) as p75, quantile_cont(residual, 0.95) as p95, count(*) as days
            from grouped
            group by species, river, part
            order by species, river, part""",
            _plot_residuals,
            xlabel="Fitted value (ln catch rate)",
            ylabel="Residual (ln catch rate)",
        ),
        Chart(
            "fisher_deviation",
            "How far one fisher's index strays",
            "Each point is one fisher's season against all the others pooled. It shows how well a single net can stand "
            "for the river. Fishers are not named.",
            """
            select species, river, year, value
            from estimates
            where method = 'fisher_deviation' and quantity = 'percent' and value is not null
            order by all""",
            _plot_fishers,
            ylabel="Difference (%)",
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
        ),
    ),
)
