"""The opening section: the headlines of headlines.py, and each year against the reference level."""

import polars as pl
from matplotlib.axes import Axes

from .. import plots
from ..specs import Chart, Section
from .adults import AREA_UNIT
from .juveniles import MAIN_INDEX_FORM

SQL = f"""
    select e.species, e.river, e.method, e.quantity, e.series, e.stratum, e.year, e.value, e.lower, e.upper, e.n,
        if(e.method = 'auc', {AREA_UNIT}, null) as unit,
        rank() over (measure order by e.value desc) as rank, count(*) over measure as years, e.note,
        (
            select max(c.year) filter (c.short) from store.run_coverage as c
            where c.species = e.species and c.river = e.river
        ) as short_year
    from estimates as e
    left join store.river_settings as s using (river)
    anti join run_indices as i on i.short and i.method = e.method
        and i.species = e.species and i.river = e.river and i.series = e.series and i.year = e.year
    where e.value is not null and (
        e.method in ('stock_status', 'management_tier')
        or (e.method, e.quantity) in (('auc', 'index'), ('petersen', 'abundance'), ('run_size', 'total'))
        or (e.method = 'jai' and {MAIN_INDEX_FORM})
        or (e.method = 'chapman_robson' and e.quantity in ('z', 'z_over_z40'))
        or (e.method = 'lift_cpue' and e.quantity = 'total' and regexp_matches(e.series, '(^|_)all$'))
        or (e.method = 'restoration_target' and e.quantity = 'abundance' and e.stratum = 'mean')
        or (e.method = 'recruitment_failure' and e.quantity = 'triggered')
    )
    window measure as (partition by e.species, e.river, e.method, e.quantity, e.series, e.stratum)
    qualify e.year is not distinct from max(e.year) over measure
    order by e.species, e.river, e.method, e.quantity, e.year desc, e.series, e.stratum"""


def _plot_proportions(axes: Axes, rows: pl.DataFrame) -> None:
    plots.yearly_lines(axes, rows, "index")
    plots.reference_line(axes, 100, "Reference level")


_PROPORTIONS = Chart(
    "status_by_year",
    "Each year against the reference level",
    "The run as a percentage of its mean in the river's reference years, by each index. Where a year's limits "
    "cross the dashed line, its run cannot be told from the reference level.",
    """
    select species, river, stratum as index, year, 100 * value as value, 100 * lower as lower, 100 * upper as upper,
        n as days, note
    from estimates
    where method = 'stock_status' and quantity = 'proportion' and year is not null
    order by species, river, stratum, year""",
    _plot_proportions,
    ylabel="Run (% of reference)",
    line_column="index",
    methods=("stock_status", "auc", "run_curve", "glm"),
)
SECTION = Section("status", "How the rivers stand", (_PROPORTIONS,), macro="status_section")
