"""The project's benchmarks, and the trends in its main indices."""

import polars as pl
from matplotlib.axes import Axes

from .. import plots
from ..formatting import sentence_case
from ..specs import Chart, Section


def _plot_benchmark(axes: Axes, rows: pl.DataFrame) -> None:
    plots.yearly_lines(axes, rows)
    plots.reference_line(axes, rows["threshold"][0], "Threshold")
    if (flagged := rows.filter(triggered=1)).height:
        axes.plot(flagged["year"], flagged["value"], "s", color=plots.ORANGE, markersize=4.5, label="Triggered")


def _plot_trends(axes: Axes, rows: pl.DataFrame) -> None:
    names = rows["index"].unique(maintain_order=True).to_list()
    for place, (group, style) in enumerate(plots.styled_groups(rows.sort("years"), "years")):
        positions = plots.floats(group.select(pl.col("index").cast(pl.Enum(names)).to_physical()), "index")
        positions = positions + 0.3 * place - 0.15
        lower, upper = plots.floats(group, "lower"), plots.floats(group, "upper")
        plots.segments(axes, positions, lower, upper, horizontal=True, color=style["color"], alpha=0.4)
        axes.plot(plots.floats(group, "value"), positions, linestyle="none", markersize=3.5, **style)
    axes.axvline(0, color=plots.INK, linewidth=0.9)
    plots.category_axis(axes, [sentence_case(name) for name in names])


SECTION = Section(
    "trends",
    "Benchmarks and trends",
    (
        Chart(
            "benchmarks",
            "Benchmarks",
            "Each index that the settings give a benchmark. A year is marked when it ends the stated run of years "
            "beyond the threshold.",
            """
            with results as (
                select species, river, series as benchmark, stratum, quantity, year, value
                from estimates
                where method = 'benchmark'
            )
            select b.species, b.river, b.benchmark, b.series, b.stratum, b.year, b.value,
                max(r.value) filter (r.quantity = 'threshold') as threshold,
                max(r.value) filter (r.quantity = 'triggered') as triggered
            from benchmark_series as b
            join results as r
                on r.species = b.species and r.river = b.river and r.benchmark = b.benchmark
                and r.stratum is not distinct from b.stratum and coalesce(r.year = b.year, true)
            group by all
            order by all""",
            _plot_benchmark,
            ylabel="Index",
            by=("river", "species", "benchmark", "stratum"),
        ),
        Chart(
            "trends",
            "Trends in abundance",
            "Sen's slope as a percentage of the index's mean over all its years. A stroke that crosses zero is no "
            "clear trend. The last ten years are those of that survey, which may have ended long ago.",
            """
            with levels as (
                select species, river, series, stratum, avg(value) / 100 as one_percent
                from annual_series
                where series in (
                    'auc_index', 'jai_geometric', 'lift_cpue_geometric', 'petersen_abundance', 'run_size_total'
                )
                group by all
            )
            select e.species, e.river,
                case e.series
                    when 'petersen_abundance' then 'tagging' when 'lift_cpue_geometric' then e.stratum || ' lift'
                    when 'run_size_total' then coalesce(e.stratum, 'timed counts') else e.stratum
                end as index,
                if(quantity = 'sen_slope', 'all years', 'last ten') as years, value / one_percent as value,
                lower / one_percent as lower, upper / one_percent as upper, note
            from estimates as e
            join levels as l
                on l.species = e.species and l.river = e.river and l.series = e.series
                and l.stratum is not distinct from e.stratum
            where method = 'trend' and quantity in ('sen_slope', 'sen_slope_last_ten') and one_percent > 0
                and value is not null
            order by all""",
            _plot_trends,
            xlabel="Change (% of the mean a year)",
            category_column="index",
        ),
    ),
)
