"""Figures and tables of how far the records can be trusted.

None shows a cell's text, a logbook's file name or the rows of a project's own check: any of them may name a fisher.
"""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from matplotlib.axes import Axes

from ....schemas.records import RECORD_TYPES
from ....warehouse.audit.checks import BUILT_IN
from .. import plots
from ..formatting import as_sentence, humanize, place_name, plain_text, sentence_case
from ..specs import Chart, Section, SummaryTable, TablePart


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


def _field_name(field: str) -> str:
    return re.sub(r" (kg|g|mm|m|lb)$", r" (\1)", sentence_case(field))


def _plot_keying(axes: Axes, rows: pl.DataFrame) -> None:
    plots.horizontal_bars(axes, [_field_name(name) for name in rows["field"]], np.round(plots.floats(rows, "value"), 2))


def _arrange_audit(rows: pl.DataFrame) -> Iterator[TablePart]:
    words = {"failed": "found something", "crashed": "could not be run", "accepted": "findings accepted"}
    yield TablePart(rows.with_columns(pl.col("result").replace(words)))


def _arrange_findings(rows: pl.DataFrame) -> Iterator[TablePart]:
    shown = [
        {"Check": row["check"], "Records": _records(row), "Finding": as_sentence(plain_text(row["finding"]))}
        for row in rows.to_dicts()
    ]
    yield TablePart(pl.DataFrame(shown))


def _records(row: dict[str, Any]) -> str:
    parts = (row["type"] and humanize(row["type"]), row["river"] and place_name(row["river"]), row["year"])
    return sentence_case(", ".join(str(part) for part in parts if part))


def _arrange_failures(rows: pl.DataFrame) -> Iterator[TablePart]:
    shown = [
        {
            "Records": _records(row),
            "Source": row["source"] or "",
            "Column": _field_name(row["field"] or ""),
            "Value": row["value"],
            "Expected": re.sub(r"^[a-z_]+", lambda name: humanize(name[0]), row["expectation"].removeprefix("expect_")),
        }
        for row in rows.to_dicts()
    ]
    yield TablePart(pl.DataFrame(shown, infer_schema_length=None))


def _arrange_reasons(rows: pl.DataFrame) -> Iterator[TablePart]:
    reasons = [as_sentence(plain_text(reason or "no reason is given")) for reason in rows["commonest_reason"]]
    yield TablePart(rows.with_columns(commonest_reason=pl.Series(reasons)))


_YEARS = "\n        union all ".join(
    f"select '{name}' as type, year from {name}"
    + " where $on_source_rivers" * ("river" in record_type or bool(record_type.parent))
    for name, record_type in RECORD_TYPES.items()
    if "date" in record_type or "year" in record_type
)
_BUILT_IN = ", ".join(f"'{name}'" for name in BUILT_IN)
FINDINGS = f"""
    select "check", type, species, river, year,
        case
            when status = 'crashed' then 'the check could not be run'
            when "check" not in ({_BUILT_IN}) then 'some records fail this check, which is the project''s own'
            when "check" in ('unusable_file', 'quarantine_share')
                then regexp_replace(replace(message, subject, ''), '^.*?: ', 'in one file, ')
            else concat_ws(': ', subject, regexp_replace(message, '^.*?: ', ''))
        end as finding
    from audit
    where status in ('failed', 'crashed') and message is not null and $on_source_rivers
    order by level <> 'block', row_number() over (partition by "check" order by message), 1, 2, 3, 4, 5"""
_NAMING = sorted({field.name for each in RECORD_TYPES.values() for field in each.fields if field.confidential})
_SURVEYS = [name for name, each in RECORD_TYPES.items() if not each.commercial]

SECTION = Section(
    "quality",
    "Data quality",
    (
        Chart(
            "coverage",
            "What the records cover",
            "The years in which each kind of record has rows, with any from tributaries and tagging sites.",
            f"""
    select 'Years with records' as title, type, year, count(*) as value
    from (
        {_YEARS}
    )
    where year is not null
    group by type, year
    order by min(year) over (partition by type), type, year""",
            _plot_coverage,
            by=("title",),
            category_column="type",
        ),
        Chart(
            "rows_held",
            "Rows in quarantine",
            "Rows of the whole project that failed a check and await a decision. An estimate uses one only if its "
            "fault is in a cell that the estimate does not need.",
            """
            select type, sum(rows_quarantined) as value
            from loads
            where current
            group by type
            having value > 0
            order by value desc, type""",
            _plot_held,
            xlabel="Held (rows)",
            by=(),
            category_column="type",
            hint="Decide them with `shadbook review`.",
        ),
        Chart(
            "keying",
            "Keying of the microfilm",
            "Cells on which the keyings of a line differed, before any correction, in the whole project.",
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
            "problems",
            "Why rows were held or flagged",
            "In the whole project. A flagged row is unusual but possible, and is in the estimates. A row may break "
            "several rules.",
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
            "audit",
            "Audit",
            "Checks across rows, for what no single row shows.",
            """
            select status as result, count(*) as checks,
                string_agg(replace("check", '_', ' '), ', ' order by "check") as which
            from (
                select "check",
                    coalesce(arg_min(status, status = 'accepted') filter ($on_source_rivers), 'passed') as status
                from audit
                group by all
            )
            group by status
            order by list_position(['failed', 'crashed', 'accepted', 'passed', 'no_data', 'off'], status)""",
            when_empty="The audit has not been run.",
            arrange=_arrange_audit,
            width=2,
        ),
        SummaryTable(
            "findings",
            "What the audit found",
            "A finding is a reason to look at the records, and need not be an error.",
            FINDINGS,
            arrange=_arrange_findings,
            width=3,
            hint="`shadbook audit` gives each in full.",
        ),
        SummaryTable(
            "expectation_failures",
            "Records that fail the project's expectations",
            "These are in the estimates. A value or a file that may name a person is not shown.",
            f"""
            with failures as (
                select *, list_has_any(string_split(field, ', '), {_NAMING}) as naming,
                    view_name in (select unnest({_SURVEYS})) as of_survey
                from expectation_failures
                where $on_source_rivers
            )
            select view_name as type, river, year,
                if(of_survey, source_file || ' line ', 'line ') || source_line as source, field,
                if(naming or try_cast(value as double) is null and not of_survey, null, value) as value,
                if(naming, split_part(expectation, ' (', 1), expectation) as expectation
            from failures
            order by row_number() over (partition by view_name, expectation order by source_file, source_line),
                1, 2, 3, 4, 5, 6, 7""",
            arrange=_arrange_failures,
            width=3,
            hint="The view `expectation_failures` has them all, in full.",
        ),
        SummaryTable(
            "not_estimated",
            "What could not be estimated",
            "Results that the records were too few or too odd to support. No figure or table has a value for them.",
            """
            with reasons as (
                select method, split_part(note, '; ', 1) as note, count(*) as alike
                from estimates
                where value is null and ($on_rivers or quantity = 'failed')
                group by all
            )
            select method, sum(alike) as results, first(note order by alike desc, note) as commonest_reason
            from reasons
            group by method
            order by commonest_reason not like 'the method failed%', 2 desc, method""",
            arrange=_arrange_reasons,
            width=3,
        ),
    ),
)
