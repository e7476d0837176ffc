"""Figures of the young of the year, after Aiken (2000) and the Versar memorandum."""

import math

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, MaxNLocator

from .. import plots
from ..specs import Chart, Section


def _plot_index(axes: Axes, rows: pl.DataFrame) -> None:
    plots.yearly_lines(axes, rows)
    plots.reference_line(axes, rows["threshold"][0], "Poor-year threshold")
    if (failed := rows.filter(failure=True)).height:
        style = {"color": plots.ORANGE, "markersize": 4.5, "clip_on": False, "label": "Failure"}
        axes.plot(failed["year"], failed["value"], "v", **style)


def _plot_blocks(axes: Axes, rows: pl.DataFrame) -> None:
    plots.bubbles(axes, rows, "from_mile", " fish·days per tow")
    blocks = rows.select("from_mile", "to_mile").unique().sort("from_mile").rows()
    labelled = blocks[:: math.ceil(len(blocks) / 9)]
    axes.set_yticks([first for first, _ in labelled], [f"{first}–{last}" for first, last in labelled])
    depth = blocks[0][1] - blocks[0][0] + 1
    axes.set_ylim(blocks[0][0] - 0.7 * depth, blocks[-1][0] + 0.7 * depth)


def _plot_occurrence(axes: Axes, rows: pl.DataFrame) -> None:
    years = plots.floats(rows, "year")
    axes.plot(years, plots.floats(rows, "value"), "o", color=plots.SKY, clip_on=False, label="Each year")
    if rows["running_mean"].count():
        plots.line_with_gaps(axes, years, plots.floats(rows, "running_mean"), color=plots.BLUE, label="Running mean")
    axes.set_ylim(0, min(104, 1.3 * np.nanmax(plots.floats(rows, "value"))))
    plots.year_axis(axes, rows)


def _plot_hatching(axes: Axes, rows: pl.DataFrame) -> None:
    """Plot the water's line above the bars of fish hatched, since two scales laid over each other would mislead."""
    days, fish = plots.floats(rows, "day"), plots.floats(rows, "fish")
    water, filled = plots.floats(rows, "value"), rows["filled"].fill_null(False).to_numpy()
    axes.plot(days, water, color=plots.ORANGE, marker="o", markersize=1)
    if filled.any():
        hollow = {"color": plots.ORANGE, "markerfacecolor": "white", "markersize": 2.5}
        axes.plot(days[filled], water[filled], "o", label="Filled in", **hollow)
    low, high = np.nanmin(water), np.nanmax(water)
    span = high - low or 1
    scale = MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(low, low + span)
    ticks = [tick for tick in scale if tick >= low - 0.12 * span]
    axes.yaxis.set_major_locator(FixedLocator(ticks))
    axes.set_ylim(low - 0.75 * span, low + 1.05 * span)
    style = {
        "color": plots.BLUE,
        "transform": axes.get_xaxis_transform(),
        "label": f"Fish hatched (peak {fish.max():.0f})",
    }
    plots.bars(axes, days, 0.33 * fish / fish.max(), 0.85, **style)
    plots.day_of_year_axis(axes, days.min(), days.max())


def _plot_hatch_dates(axes: Axes, rows: pl.DataFrame) -> None:
    days = plots.floats(rows, "day")
    plots.bars(axes, days, plots.floats(rows, "value"), 0.85, color=plots.BLUE)
    axes.set_ylim(bottom=0)
    plots.day_of_year_axis(axes, days.min(), days.max())


def _hatching_sql(measure: str, filled: str) -> str:
    return f"""
        with hatched as (
            select species, river, year, hatch_date as date, count(*) as fish
            from hatch_dates
            where hatch_date is not null
            group by all
        ),
        days as (
            select species, river, year,
                unnest(generate_series(min(date) - 10, max(date) + 10, interval 1 day))::date as date
            from hatched
            group by species, river, year
        )
        select d.species, d.river, d.year, d.date, d.date - make_date(d.year, 1, 1) + 1 as day,
            coalesce(h.fish, 0) as fish, c.{measure} as value, {filled} as filled
        from days as d
        left join hatched as h using (species, river, year, date)
        left join river_conditions as c on c.river = d.river and c.date = d.date
        order by all"""


def _plot_cohorts(axes: Axes, rows: pl.DataFrame) -> None:
    days = plots.floats(rows, "first_day")
    plots.lines(axes, rows, "first_day", "rate", step=np.diff(np.unique(days)).min(initial=366))
    plots.day_of_year_axis(axes, days.min(), days.max())


def _index_sql(where: str) -> str:
    return f"""
        select e.species, e.river, e.series, e.quantity as form, e.year, e.value, e.lower, e.upper,
            t.value as threshold, f.value = 1 as failure, e.n, e.note,
            case e.series when 'pushnet' then 'tow' when 'seine' then 'haul' else 'sample' end as sample
        from estimates as e
        left join estimates as t on t.method = 'recruitment_failure' and t.quantity = 'threshold'
            and (t.species, t.river, t.series, t.stratum) = (e.species, e.river, e.series, e.quantity)
        left join estimates as f on f.method = 'recruitment_failure' and f.quantity = 'triggered'
            and (f.species, f.river, f.series, f.stratum, f.year) = (e.species, e.river, e.series, e.quantity, e.year)
        where e.method = 'jai' and {where}
        order by e.species, e.river, e.series, e.year"""


MAIN_INDEX_FORM = """e.quantity = (
            select max(form) from juvenile_index as i
            where (i.species, i.river, i.series) = (e.species, e.river, e.series)
                and form in ('arithmetic', 'geometric')
        )"""
_SURVEY = ("river", "species", "series")
_FAILURE = "A triangle marks recruitment failure: too many poor years in a row, by the project's settings."

SECTION = Section(
    "juveniles",
    "Young of the year",
    (
        Chart(
            "juvenile_index",
            "Juvenile index in the seine surveys",
            f"The mean catch of young fish: geometric, unless a survey has only an arithmetic one. {_FAILURE}",
            _index_sql(f"e.series <> 'pushnet' and {MAIN_INDEX_FORM}"),
            _plot_index,
            ylabel="Fish per {sample} ({form})",
            by=_SURVEY,
            methods=("jai", "recruitment_failure"),
        ),
        Chart(
            "pushnet_index",
            "Juvenile index in the pushnet survey",
            f"The mean catch of young fish in a standard tow. {_FAILURE}",
            _index_sql(f"e.series = 'pushnet' and {MAIN_INDEX_FORM}"),
            _plot_index,
            ylabel="Fish per tow ({form})",
            by=_SURVEY,
            methods=("jai", "recruitment_failure"),
        ),
        Chart(
            "pushnet_areal",
            "Areal index in the pushnet survey",
            "Cruise means summed over the summer, so that a long stay in the nursery counts as well as a high peak.",
            _index_sql("e.series = 'pushnet' and e.quantity = 'areal'"),
            _plot_index,
            ylabel="Index (fish·days per tow)",
            by=_SURVEY,
            methods=("jai", "recruitment_failure"),
        ),
        Chart(
            "river_blocks",
            "Where in the river they were",
            "The area of a circle is the areal index of that stretch of river. Upstream is at the top.",
            """
            select species, river, year, split_part(stratum, '_', 2)::integer as from_mile,
                split_part(stratum, '_', 3)::integer as to_mile, value, n as tows
            from estimates
            where method = 'jai_blocks' and quantity = 'areal' and stratum is not null
            order by all""",
            _plot_blocks,
            ylabel="River block (miles)",
            methods=("jai_blocks",),
        ),
        Chart(
            "occurrence",
            "How often the gear found any",
            "The share of seine hauls with a young fish, or of plankton tows with an egg or larva.",
            """
            select species, river, series, year, max(value) filter (quantity = 'percent') as value,
                max(value) filter (quantity = 'running_mean') as running_mean
            from estimates
            where method = 'occurrence' and quantity in ('percent', 'running_mean')
            group by all
            order by all""",
            _plot_occurrence,
            ylabel="Samples with any (%)",
            by=_SURVEY,
            methods=("occurrence",),
        ),
        Chart(
            "hatch_dates",
            "Hatch dates",
            "The aged young fish that hatched on each day, in years with no record of the water to set them against.",
            """
            select species, river, year, hatch_date, hatch_day as day, count(*) as value
            from hatch_dates
            anti join (
                select h.river, h.year
                from hatch_dates as h
                join river_conditions as c on c.river = h.river and c.date = h.hatch_date
            ) using (river, year)
            where hatch_date is not null
            group by all
            order by all""",
            _plot_hatch_dates,
            xlabel="Date",
            ylabel="Hatched (fish)",
            by=("river", "species", "year"),
        ),
        Chart(
            "hatching_temperature",
            "Hatch dates and water temperature",
            "Bars count the aged young fish that hatched on each day; the line is the water's daily mean, filled "
            "in from another site where it was not measured.",
            _hatching_sql("water_temp_c", "c.temperature_filled"),
            _plot_hatching,
            xlabel="Date",
            ylabel="Temperature (°C)",
            by=("river", "species", "year"),
            methods=("hatch_environment",),
        ),
        Chart(
            "hatching_flow",
            "Hatch dates and river flow",
            "Bars count the aged young fish that hatched on each day; the line is the river's daily mean discharge.",
            _hatching_sql("discharge_cms", "false"),
            _plot_hatching,
            xlabel="Date",
            ylabel="Discharge (m³/s)",
            by=("river", "species", "year"),
            methods=("hatch_environment",),
        ),
        Chart(
            "cohort_rates",
            "Growth and loss of each cohort",
            "A cohort gains weight as a whole while its fish grow faster than they are lost. Loss includes leaving the "
            "nursery.",
            """
            select species, river, year, if(quantity = 'm', 'loss', 'growth in weight') as rate,
                split_part(stratum, '_', 2)::integer as first_day, value, lower, upper, note
            from estimates
            where method = 'cohorts' and quantity in ('g_weight', 'm') and stratum like 'days%'
            order by all""",
            _plot_cohorts,
            xlabel="First hatch date of the cohort",
            ylabel="Rate (per day)",
            by=("river", "species", "year"),
            line_column="rate",
            methods=("cohorts",),
        ),
    ),
)
