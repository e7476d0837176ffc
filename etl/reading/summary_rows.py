"""Find the rows that a column which gives no field calls a total or a mean."""

import polars as pl

from .cells.read_cell import shortened
from .layout.extra_columns import extra_columns
from .layout.find_table import SourceTable
from .layout.total_lines import TOTAL, TOTAL_WORDS

_MEAN = r"(?i)^\W*(?:mean|average)\W*$"
# These are also a kind of length, a tide or a water level.
_MAY_BE_A_VALUE = r"(?i)^\W*(?:total|mean|average)\W*$"
_ROUNDING = 0.5


def summary_rows(table: SourceTable, cells: pl.DataFrame, rows: pl.DataFrame) -> list[pl.DataFrame]:
    """`PROBLEMS`, given the lines of data and the typed rows."""
    problems = []
    for key, header in extra_columns(table).items() if not table.record_type.gauge else ():
        if not cells[key].str.contains_any(TOTAL_WORDS, ascii_case_insensitive=True).any():
            continue
        labelled = rows.with_columns(label=cells[key].gather(cells["line"].search_sorted(rows["source_line"])))
        message = pl.format(
            '{} says "{}", so the row may sum up other rows. If it does, leave it out with drop in a source rule, or '
            "exclude it. If it does not, accept it.",
            pl.lit(shortened(header)),
            "label",
        )
        found = _summaries(table, labelled.filter(~pl.col("total")))
        problems.append(
            found.select("row", text="label", rule=pl.lit("maybe_total"), message=message, severity=pl.lit("error"))
        )
    return problems


def _summaries(table: SourceTable, rows: pl.DataFrame) -> pl.DataFrame:
    """A word that may be an ordinary value counts only among figures, or where the arithmetic bears it out."""
    label, says_so, record_type = pl.col("label"), pl.col("says_so"), table.record_type
    rows = rows.with_columns(says_so=label.str.contains(TOTAL).fill_null(False))
    rows = rows.with_columns(run=says_so.cum_sum() - says_so)
    among_figures = label.filter(~says_so).str.contains(r"\d").mean().fill_null(1) > 0.5
    borne_out = _agrees_with_rows_above(record_type.measurements).filter(says_so).mean() >= 0.5
    is_summary = says_so & (says_so.mean() <= 0.5) & (~label.str.contains(_MAY_BE_A_VALUE) | among_figures | borne_out)
    if table.options.add_up and record_type.adding_up and record_type.key:
        is_summary &= ~pl.struct(record_type.key).is_duplicated()  # validation/add_up.py judges the parts of a sum
    return rows.filter(is_summary)


def _agrees_with_rows_above(names: list[str]) -> pl.Expr:
    """Whether a row has the sum, or the mean, of two or more rows since the last such row."""
    sums, means = [pl.lit(False)], [pl.lit(None, pl.Boolean)]
    for value in map(pl.col, names):
        above = value.filter(~pl.col("says_so"))
        is_telling = (value > 0) & (above.count().over("run") > 1)
        sums.append(is_telling & ((value - above.sum().over("run")).abs() < _ROUNDING))
        means.append(pl.when(is_telling).then((value - above.mean().over("run")).abs() <= _ROUNDING))
    is_mean = pl.min_horizontal(means)  # all of those that are known
    return (
        pl.when(pl.col("label").str.contains(_MEAN)).then(is_mean).otherwise(pl.any_horizontal(sums)).fill_null(False)
    )
