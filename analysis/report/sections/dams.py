"""Figures of the fish lifts, tagging and angling, after Maryland DNR (2021)."""

from functools import partial

from .. import plots
from ..specs import Chart, Section

SECTION = Section(
    "dams",
    "Lifts, tags and anglers",
    (
        Chart(
            "lift_totals",
            "Fish lifted",
            "All of a dam's lifts together. The total depends on how long the lifts ran as well as on the run.",
            """
            select species, river, series || '_lifts' as lifts, year, value, n as days, note
            from estimates
            where method = 'lift_cpue' and quantity = 'total' and regexp_matches(series, '(^|_)all$')
            order by all""",
            plots.yearly_bars,
            ylabel="Lifted (fish)",
            by=("river", "species", "lifts"),
            methods=("lift_cpue",),
        ),
        Chart(
            "lift_rates",
            "Catch rate of the lifts",
            "The geometric mean of each day's fish per hour of lifting.",
            """
            select species, river, series as lift, year, value, lower, upper, n as days, note
            from estimates
            where method = 'lift_cpue' and quantity = 'geometric'
            qualify not regexp_matches(series, '(^|_)all$')
                or count(*) over (partition by species, river, year, regexp_replace(series, '[^_]+$', '')) = 1
            order by all""",
            partial(plots.yearly_lines, by="lift"),
            ylabel="Catch rate (fish per hour)",
            line_column="lift",
            methods=("lift_cpue",),
        ),
        Chart(
            "petersen",
            "Abundance from tagging",
            "Petersen estimates. They run high if tagged fish are less likely than others to enter a lift.",
            """
            select species, river, year, value, lower, upper, note
            from estimates
            where method = 'petersen' and quantity = 'abundance'
            order by all""",
            plots.yearly_lines,
            ylabel="Abundance (fish)",
            methods=("petersen",),
        ),
        Chart(
            "recaptures",
            "Tags seen again",
            "The share of each year's tagged fish that were recaptured at the lifts in that same year.",
            """
            select species, river, year, value, lower, upper, note
            from estimates
            where method = 'petersen' and quantity = 'recapture_percent'
            order by all""",
            plots.yearly_lines,
            ylabel="Recaptured (%)",
            methods=("petersen",),
        ),
        Chart(
            "tag_survival",
            "Survival of tagged fish",
            "The share of adults that lived from each year to the next, from the tags recovered in later years.",
            """
            select species, river, year, 100 * value as value, 100 * lower as lower, 100 * upper as upper,
                n as tagged, note
            from estimates
            where method = 'brownie' and quantity = 'survival'
            order by all""",
            plots.yearly_lines,
            ylabel="Survival (% a year)",
            methods=("brownie",),
        ),
        Chart(
            "angler_rates",
            "Catch rate of anglers",
            "The geometric mean of each day's catch per angler hour, from the season's first catch to its last.",
            """
            select species, river, series as survey, year, value, lower, upper, n as days, note
            from estimates
            where method = 'angler_cpue' and quantity = 'geometric'
            order by all""",
            partial(plots.yearly_lines, by="survey"),
            ylabel="Catch rate (fish per hour)",
            line_column="survey",
            methods=("angler_cpue",),
        ),
    ),
)
