"""Checks of the models and of the people who read ages. They close the report."""

from collections.abc import Iterator
from functools import partial
from statistics import NormalDist

import polars as pl
from matplotlib.axes import Axes

from .. import plots
from ..formatting import format_limits, format_number, format_p, sentence_case, stock_name
from ..specs import Chart, Section, SummaryTable, TablePart, by_stock
from .adults import RATE_UNIT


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


def _arrange_agreement(rows: pl.DataFrame) -> Iterator[TablePart]:
    shown = [
        {
            "Stock": stock_name(row),
            "Readings": f"{sentence_case(row['readings'])}, {row['pair']}",
            "Year": str(row["year"]),
            "Fish": f"{row['fish']:,}",
            "Same (%)": format_number(row["value"], 2) + format_limits(row, lambda limit: format_number(limit, 2)),
            "Mean CV (%)": "" if row["mean_cv"] is None else f"{row['mean_cv']:.1f}",
            "Test of bias": "" if row["bias_p"] is None else format_p(row["bias_p"]),
        }
        for row in rows.filter(pl.col("year").rank("dense", descending=True).over(_READINGS) <= 5).to_dicts()
    ]
    yield by_stock(shown)


_READINGS = ("river", "species", "readings")
# A stratum has the readers' names.
_AGREEMENT = """
    with results as (
        select species, river, if(series = 'increments', 'daily rings', 'ages') as readings, year, stratum,
            max(value) filter (quantity = 'agreement') as value, max(lower) filter (quantity = 'agreement') as lower,
            max(upper) filter (quantity = 'agreement') as upper, max(n) as fish,
            max(value) filter (quantity = 'acv') as mean_cv, max(value) filter (quantity = 'evans_hoenig_p') as bias_p
        from estimates
        where method = 'reader_agreement'
        group by all
    )
    select species, river, readings,
        'pair ' || dense_rank() over (partition by species, river, readings order by stratum) as pair,
        year, value, lower, upper, fish, mean_cv, bias_p
    from results
    where value is not null
    order by all"""

SECTION = Section(
    "diagnostics",
    "Diagnostics",
    (
        SummaryTable(
            "reader_tests",
            "Agreement and bias between two readings of a fish",
            "The latest five years. A small p, by Evans and Hoenig's test, means that one reading tends to be the "
            "higher. Readers are not named.",
            _AGREEMENT,
            arrange=_arrange_agreement,
            width=3,
            methods=("reader_agreement",),
        ),
        Chart(
            "reader_agreement",
            "Agreement between readers",
            "The share of fish given the same age, or the same count of daily rings, in two readings.",
            _AGREEMENT,
            partial(plots.yearly_lines, by="pair"),
            ylabel="Same reading (%)",
            by=_READINGS,
            line_column="pair",
            methods=("reader_agreement",),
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
            line_column="method",
            methods=("auc", "glm", "run_curve"),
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
                {RATE_UNIT} as unit
            from fitted_runs
            join least_seen using (species, river, series, year)
            join store.river_settings as s using (river)
            left join daily_cpue using (species, river, series, year, date)
            order by species, river, date""",
            _plot_fitted_run,
            xlabel="Date",
            ylabel="Catch rate ({unit})",
            methods=("run_curve",),
        ),
        Chart(
            "glm_quantiles",
            "Model check: are the residuals normal?",
            "Points follow the dashed line if the lognormal model suits the catches. A tail that drops at the left "
            "usually comes from days with no catch: if so, trust the run curve index more. The middle is thinned.",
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
            methods=("glm",),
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
            methods=("glm",),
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
            methods=("fisher_deviation",),
        ),
    ),
)
