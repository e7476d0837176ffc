"""Figures and tables of how far the records can be trusted.

None shows a cell's text, a logbook's file name or the rows of a project's own check: any of them may name a fisher.
"""

import numpy as np
import polars as pl
from matplotlib.axes import Axes

from ....schemas.records import RECORD_TYPES
from ....warehouse.audit.checks import BUILT_IN
from .. import plots
from ..formatting import sentence_case
from ..specs import Chart, Section, SummaryTable


def _plot_coverage(axes: Axes, rows: pl.DataFrame) -> None:
    types = rows["type"].unique(maintain_order=True).to_list()
    rows = rows.with_columns(position=pl.col("type").replace_strict(types, range(len(types))))
    sparse = pl.col("value") < pl.col("value").median().over("type") / 2
    for condition, colour, linewidth, label in (
        (~sparse, plots.BLUE, 8, "Records"),
        (sparse, plots.ORANGE, 4, "Under half the usual"),
    ):
        if (selected := rows.filter(condition)).height:
            years = plots.floats(selected, "year")
            style = {"color": colour, "linewidth": linewidth, "label": label}
            plots.segments(axes, plots.floats(selected, "position"), years - 0.5, years + 0.5, horizontal=True, **style)
    plots.category_axis(axes, [sentence_case(name) for name in types])
    plots.year_axis(axes, rows, nbins=4)


def _plot_held(axes: Axes, rows: pl.DataFrame) -> None:
    plots.horizontal_bars(axes, [sentence_case(name) for name in rows["type"]], plots.floats(rows, "value"))


def _plot_keying(axes: Axes, rows: pl.DataFrame) -> None:
    plots.horizontal_bars(
        axes, [sentence_case(name) for name in rows["field"]], np.round(plots.floats(rows, "value"), 2)
    )


_YEARS = "\n        union all ".join(
    f"select '{name}' as type, year from {name}"
    for name, record_type in RECORD_TYPES.items()
    if "date" in record_type or "year" in record_type
)
_BUILT_IN = ", ".join(f"'{name}'" for name in BUILT_IN)

SECTION = Section(
    "quality",
    "Data quality",
    (
        Chart(
            "coverage",
            "What the records cover",
            "The years in which each kind of record has rows, on any river.",
            f"""
    select type, year, count(*) as value
    from (
        {_YEARS}
    )
    where year is not null
    group by type, year
    order by min(year) over (partition by type), type, year""",
            _plot_coverage,
            by=(),
            category_column="type",
        ),
        Chart(
            "rows_held",
            "Rows in quarantine",
            "These rows are in no estimate until someone decides them, with `shadbook review`.",
            """
            select type, sum(rows_quarantined) as value, sum(rows_read) as rows_read
            from loads
            where current
            group by type
            having value > 0
            order by value desc, type""",
            _plot_held,
            xlabel="Held (rows)",
            by=(),
            category_column="type",
        ),
        Chart(
            "keying",
            "Keying of the microfilm",
            "Cells on which the keyings of a line differed, before any correction.",
            """
            select field, 100 * (1 - sum(agreed) / sum(compared)) as value, sum(compared) as cells_keyed
            from keying_agreement
            group by field
            order by value desc, field""",
            _plot_keying,
            xlabel="Disagreed (% of cells)",
            by=(),
            category_column="field",
        ),
        SummaryTable(
            "audit",
            "Audit",
            "Checks across rows, for what no single row shows.",
            """
            select status as result, count(distinct "check") as checks,
                string_agg(distinct replace("check", '_', ' '), ', ' order by replace("check", '_', ' ')) as which
            from audit
            group by status
            order by list_position(['failed', 'crashed', 'accepted', 'passed', 'no_data', 'off'], status)""",
            when_empty="The audit has not been run.",
        ),
        SummaryTable(
            "findings",
            "What the audit found",
            "`shadbook audit` gives each in full.",
            f"""
            select "check",
                case
                    when "check" not in ({_BUILT_IN}) or status = 'crashed' then 'See shadbook audit.'
                    when "check" in ('unusable_file', 'quarantine_share') then replace(message, subject, 'one file')
                    else message
                end as finding
            from audit
            where status in ('failed', 'crashed')
            order by level <> 'block', row_number() over (partition by "check" order by message), 1""",
            wide=True,
        ),
        SummaryTable(
            "problems",
            "Why rows were held or flagged",
            "A flagged row is unusual but possible, and is in the estimates. A row may break several rules.",
            """
            select rule, count(distinct (load_id, source_line)) filter (held) as held,
                count(distinct (load_id, source_line)) filter (not held) as flagged
            from (
                select rule, load_id, source_line, true as held from quarantine
                union all
                select rule, load_id, source_line, false from flags where not accepted
            )
            group by rule
            order by 2 desc, 3 desc, rule""",
        ),
        SummaryTable(
            "not_estimated",
            "What could not be estimated",
            "Each is a row of the view `estimates` with a reason in place of a value.",
            """
            with reasons as (
                select method, note, count(*) as alike from estimates where value is null group by all
            )
            select method, sum(alike) as rows, first(note order by alike desc, note) as commonest_reason
            from reasons
            group by method
            order by commonest_reason not like 'the method failed%', 2 desc, method""",
            wide=True,
        ),
    ),
)
