"""Figures of age and mortality, after Maryland DNR (2021) and Maki et al. (2001)."""

from functools import partial

import polars as pl
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .. import plots
from ..specs import Chart, Section

_Z40 = "coalesce(if(e.species = project_species, r.z40, null), s.z40)"
_WITH_SETTINGS = """estimates as e
            cross join store.settings
            left join store.species_settings as s using (species)
            left join store.river_settings as r using (river)"""


def _plot_mortality(axes: Axes, rows: pl.DataFrame, by: str) -> None:
    plots.yearly_lines(axes, rows, by)
    plots.reference_line(axes, rows["z40"][0], "Z40% reference point")


def _plot_catch_at_age(axes: Axes, rows: pl.DataFrame) -> None:
    plots.bubbles(axes, rows, "age", "% of the sample")
    ages = plots.floats(rows, "age")
    axes.set_ylim(ages.min() - 0.7, ages.max() + 0.7)
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))


def _plot_maturity(axes: Axes, rows: pl.DataFrame) -> None:
    plots.lines(axes, rows, "age", "sex")
    plots.integer_axis(axes, plots.floats(rows, "age").min(), plots.floats(rows, "age").max(), 8)


SECTION = Section(
    "ages",
    "Age and mortality",
    (
        Chart(
            "total_mortality",
            "Total mortality",
            "Z from how quickly numbers fall with age, both sexes together. At Z = 1, 37% of adults live to the next "
            "year. A strong or weak year class moves both methods beyond their limits, so neither is a verdict.",
            f"""
            select e.species, e.river, e.method, e.year, e.value, e.lower, e.upper, {_Z40} as z40, e.n as fish, e.note,
                if(e.method = 'catch_curve', 'Poisson curve', 'Chapman-Robson') as legend
            from {_WITH_SETTINGS}
            where e.quantity = 'z' and (e.method = 'chapman_robson' or (e.method, e.stratum) = ('catch_curve', 'all'))
            order by e.species, e.river, e.method desc, e.year""",
            partial(_plot_mortality, by="method"),
            ylabel="Z (per year)",
            line_column="method",
            methods=("chapman_robson", "catch_curve"),
        ),
        Chart(
            "spawner_mortality",
            "Mortality from repeat spawners",
            "Z from the share of each run that came back, as the mean of the five years to each point, or by single "
            "years in a river with no such span. Year classes do not move it, but a change in catchability does.",
            f"""
            select e.species, e.river, e.series as index, e.year, e.value, e.lower, e.upper, {_Z40} as z40, e.note,
                e.quantity, regexp_replace(e.series, '_cpue|_geometric|_total|_abundance', '', 'g') as legend
            from {_WITH_SETTINGS}
            where e.method = 'spawner_mortality' and e.quantity in ('z', 'z_five_year') and e.value is not null
            qualify e.quantity = max(e.quantity) over (partition by e.species, e.river)
            order by all""",
            partial(_plot_mortality, by="index"),
            ylabel="Z (per year)",
            line_column="index",
            methods=("spawner_mortality",),
        ),
        Chart(
            "repeat_spawners",
            "Repeat spawners",
            "The share of fish whose scales show that they had spawned before. Sexes are pooled only in a year that "
            "has no figure for either.",
            """
            select species, river, stratum as sex, year, value, lower, upper, n as fish, note
            from estimates
            where method = 'repeat_spawners' and quantity = 'percent'
            qualify stratum <> 'all'
                or count(value) filter (stratum <> 'all') over (partition by species, river, year) = 0
            order by all""",
            partial(plots.yearly_lines, by="sex"),
            ylabel="Repeat spawners (%)",
            line_column="sex",
            methods=("repeat_spawners",),
        ),
        Chart(
            "catch_at_age",
            "Catch at age",
            "The area of a circle is that age's share of the year's sample. A strong year class shows as a rising "
            "diagonal.",
            """
            select species, river, year, stratum::integer as age, value
            from estimates
            where method = 'age_structure' and quantity = 'percent' and stratum is not null
            order by all""",
            _plot_catch_at_age,
            ylabel="Age (years)",
            methods=("age_structure",),
        ),
        Chart(
            "maturity",
            "Age at first spawning",
            "The share of a year class that first spawns at each age, allowing for the immature fish still at sea.",
            """
            select species, river, series as sex, stratum::integer as age, 100 * value as value, 100 * lower as lower,
                100 * upper as upper, n as fish, note
            from estimates
            where method = 'maturity' and quantity = 'proportion' and stratum is not null
            qualify series <> 'all' or count(value) filter (series <> 'all') over (partition by species, river) = 0
            order by all""",
            _plot_maturity,
            xlabel="Age (years)",
            ylabel="First spawning (%)",
            line_column="sex",
            methods=("maturity",),
        ),
    ),
)
