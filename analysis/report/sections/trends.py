"""A statement of each benchmark and of the trend in each main index, and figures of both."""

import re
from collections.abc import Iterator
from typing import Any

import polars as pl
from matplotlib.axes import Axes

from .. import plots
from ..formatting import (
    as_sentence,
    format_limits,
    format_number,
    format_p,
    format_years,
    pluralize,
    sentence_case,
    stock_name,
)
from ..specs import Chart, Section, SummaryTable, TablePart, by_stock
from .indices import MAIN_METHODS, MAIN_SERIES, index_name

Row = dict[str, Any]
_ALIKE = "neighbouring years are alike"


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


def _arrange_benchmarks(rows: pl.DataFrame) -> Iterator[TablePart]:
    shown = [
        {
            "Stock": stock_name(row),
            "Benchmark": f"{sentence_case(row['benchmark'])}\n{index_name(row['series'] or '', row['stratum'])}",
            "Rule": _rule(row),
            "Result": _benchmark_result(row),
        }
        for row in rows.to_dicts()
    ]
    yield by_stock(shown)


def _rule(row: Row) -> str:
    if row["threshold"] is None:
        return ""
    rule = f"{pluralize(row['years'], 'year')}{' in a row' * (row['years'] > 1)} {row['direction']} "
    rule += format_number(row["threshold"])
    if row["percentile"] is None:
        return f"{rule}, a fixed value"
    return f"{rule}, percentile {row['percentile']:g} of {format_years(row['first_year'], row['last_year'])}"


def _benchmark_result(row: Row) -> str:
    if row["threshold"] is None or row["year"] is None:
        return as_sentence(f"not judged: {row['note']}")
    index = f"the index was {format_number(row['value'])}"
    if row["triggered"]:
        since = f" It has been triggered each year since {row['since']}." if row["since"] < row["year"] else ""
        return f"Triggered in {row['year']}, when {index}.{since}"
    before = f"It was last triggered in {row['last_triggered']}." if row["last_triggered"] else "It has never been."
    if row["triggered"] is None:
        return f"Undecided in {row['year']}: {index}, {row['note'].partition('; ')[0]}."
    return f"Not triggered in {row['year']}, when {index}. {before}"


def _arrange_trends(rows: pl.DataFrame) -> Iterator[TablePart]:
    shown = []
    for (series, stratum, *_), group in rows.group_by("series", "stratum", "species", "river", maintain_order=True):
        periods = {row["years"]: row for row in group.to_dicts()}
        whole, recent = group.row(0, named=True), periods.get("last ten")
        shown.append(
            {
                "Stock": stock_name(whole),
                "Index": index_name(series, stratum),
                "All years": _trend(whole),
                "Last ten years": _trend(recent) if recent and recent["first_year"] != whole["first_year"] else "",
            }
        )
    alike = rows["note"].str.contains(_ALIKE).any()
    note = f"* {sentence_case(_ALIKE)}, so p is too small and the limits are too narrow." if alike else ""
    yield by_stock(shown, note)


def _trend(row: Row) -> str:
    def signed(percent: float) -> str:
        return f"{percent:+.1f}".replace("-", "−")

    direction = re.search(r"(rising|falling) at alpha", row["note"])
    size = "" if row["value"] is None else f"{signed(row['value'])}% a year{format_limits(row, signed)}, "
    verdict = direction[1] if direction else "no clear trend"
    mark = "*" * (_ALIKE in row["note"])
    return f"{format_years(row['first_year'], row['last_year'])}: {verdict}\n{size}{format_p(row['p'])}{mark}"


_TRENDS = rf"""
    with {MAIN_SERIES},
    slopes as (
        select species, river, series, stratum, if(quantity like '%last_ten', 'last ten', 'all years') as years,
            max(value) filter (quantity like 'sen%') as slope, max(lower) as low, max(upper) as high,
            max(value) filter (quantity like 'mann%') as p, max(note) filter (quantity like 'mann%') as note
        from estimates
        where method = 'trend' and (quantity like 'sen_slope%' or quantity like 'mann_kendall_p%')
        group by all
    ),
    levels as (
        select t.*, m.method, m.position, try_cast(regexp_extract(note, '^(\d+) to', 1) as integer) as first_year,
            try_cast(regexp_extract(note, '^\d+ to (\d+)', 1) as integer) as last_year,
            nullif(avg(m.value), 0) / 100 as one_percent
        from slopes as t
        join main_series as m
            on m.species = t.species and m.river = t.river and m.series = t.series
            and m.stratum is not distinct from t.stratum
        where p is not null and not m.partial and m.year between first_year and last_year
        group by all
    )
    select species, river, method, series, stratum, years, first_year, last_year, slope / one_percent as value,
        low / one_percent as lower, high / one_percent as upper, p, note{{columns}}
    from levels{{where}}
    order by species <> (select project_species from store.settings), species, river, position,
        min(first_year) over (partition by species, river, series, stratum), stratum, years"""
_SHORT_NAME = """,
        case method
            when 'petersen' then 'tagging' when 'lift_cpue' then stratum || ' lift'
            when 'run_size' then coalesce(stratum, 'timed counts') when 'auc' then 'run, ' || stratum
            else 'young, ' || stratum
        end as index"""
_OF_ABUNDANCE = "\n    where method in ('auc', 'jai', 'lift_cpue', 'petersen', 'run_size')"

SECTION = Section(
    "trends",
    "Benchmarks and trends",
    (
        SummaryTable(
            "benchmark_results",
            "Benchmarks",
            "Each benchmark in the latest year that has its index. The index's own error is not allowed for.",
            """
            with results as (
                select species, river, series as benchmark, stratum,
                    max(value) filter (quantity = 'threshold') as threshold, max(year) as year,
                    arg_max_null(value, year) as triggered, max(year) filter (value = 1) as last_triggered,
                    coalesce(max(year) filter (value is distinct from 1) + 1, min(year)) as since,
                    first(note order by year desc nulls last, quantity) as note
                from estimates
                where method = 'benchmark' and quantity <> 'failed'
                group by all
            )
            select r.species, r.river, r.benchmark, s.series, r.stratum, s.direction, s.years, s.percentile,
                s.reference_years[1] as first_year, s.reference_years[2] as last_year, r.threshold, r.year, b.value,
                r.triggered, r.since, r.last_triggered, r.note
            from results as r
            join store.benchmark_settings as s using (benchmark)
            left join benchmark_series as b
                on b.benchmark = r.benchmark and b.species = r.species and b.river = r.river and b.year = r.year
                and b.stratum is not distinct from r.stratum
            order by all""",
            arrange=_arrange_benchmarks,
            width=3,
            max_rows=None,
            methods=("benchmark",),
        ),
        SummaryTable(
            "trend_results",
            "Trends in the main indices",
            "Sen's slope as a percentage of the period's mean, with 95% limits, and p by the Mann-Kendall test. The "
            "last ten years are those of that survey, which may have ended long ago.",
            _TRENDS.format(columns="", where=""),
            arrange=_arrange_trends,
            width=3,
            max_rows=None,
            methods=("trend", *MAIN_METHODS),
            without_bycatch=True,
        ),
        Chart(
            "benchmarks",
            "Indices against their benchmarks",
            "Each index that has a benchmark. A year is marked when it ends the stated run of years "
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
            methods=("benchmark",),
        ),
        Chart(
            "trends",
            "Trends in abundance",
            "Sen's slope as a percentage of the period's mean. A stroke that crosses zero is no clear trend.",
            _TRENDS.format(columns=_SHORT_NAME, where=_OF_ABUNDANCE),
            _plot_trends,
            xlabel="Change (% of the mean a year)",
            category_column="index",
            methods=("trend",),
            without_bycatch=True,
        ),
    ),
)
