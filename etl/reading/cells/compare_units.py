"""Two columns that give one field in different units must agree."""

from dataclasses import replace

import polars as pl

from ....schemas.columns import PROBLEMS
from ....schemas.units import conversion
from ..layout.reshape import ColumnText
from .read_cell import ColumnFormat
from .read_column import ColumnValues

_TOLERANCE = 0.01  # people convert with 2.2 lb to the kilogram


def compare_units(
    first: tuple[ColumnValues, ColumnText, ColumnFormat], second: tuple[ColumnValues, ColumnText, ColumnFormat]
) -> tuple[ColumnValues, ColumnText]:
    """The first column's values, with the second's where the first is blank."""
    (values, texts, column_format), (other_values, other_texts, other_format) = first, second
    frame = pl.DataFrame(
        {"a": values.value, "b": other_values.value, "a_text": texts.resolved, "b_text": other_texts.resolved}
    )
    frame = frame.with_row_index("row")
    a, b = pl.col("a"), pl.col("b")
    flagged_rows = [
        rows
        for column in (values, other_values)
        for rows in (column.problems["row"], column.not_fished)
        if rows is not None
    ]
    is_flagged = pl.col("row").is_in(pl.concat([rows.cast(pl.UInt32) for rows in flagged_rows]).implode())
    one_blank = (a.is_null() != b.is_null()) & ~is_flagged
    # A formula that converts a blank gives 0, so a lone zero is no evidence of an empty net.
    lone_zero = one_blank & (pl.coalesce(a, b) == 0) & pl.lit(column_format.field.unit != "c")
    rounding = _half_step("a_text", column_format) + _half_step("b_text", other_format)
    differ = (a - b).abs() > rounding + _TOLERANCE * a.abs()

    def quoted(column: str, of: ColumnFormat) -> pl.Expr:
        return pl.format(f'{of.label} "{{}}"', pl.col(column).fill_null("").str.strip_chars())

    both = quoted("a_text", column_format) + " and " + quoted("b_text", other_format)
    problems = frame.filter(lone_zero | differ).select(
        pl.col("row").cast(pl.Int32),
        field=pl.lit(column_format.field.name),
        text=pl.col("a_text"),
        rule=pl.when(lone_zero).then(pl.lit("blank_beside_zero")).otherwise(pl.lit("units_disagree")),
        message=pl.when(lone_zero)
        .then(both + " are a blank and a zero, so the value is taken as missing.")
        .otherwise(both + " are not the same amount."),
        suggestion=pl.lit(None, pl.String),
        severity=pl.when(lone_zero).then(pl.lit("warning")).otherwise(pl.lit("error")),
    )
    from_second = a.is_null() & one_blank & ~lone_zero
    value, written = frame.select(
        value=pl.when(from_second).then(b).when(~lone_zero).then(a),
        written=pl.when(from_second).then(pl.col("b_text") + f" {other_format.unit}").otherwise(pl.lit(texts.written)),
    )
    merged = ColumnValues(
        value,
        pl.concat([values.problems, other_values.problems, problems.select(PROBLEMS.names())]),
        _either(values.not_fished, other_values.not_fished),
        _either(values.illegible, other_values.illegible),
    )
    return merged, replace(texts, written=written)


def _half_step(column: str, column_format: ColumnFormat) -> pl.Expr:
    """How far rounding to the digits written can have moved a value, in the stored unit."""
    places = pl.col(column).str.extract(r"[.,](\d+)\D*$").str.len_bytes().fill_null(0).cast(pl.Float64)
    factor, _ = conversion(column_format.unit or "", column_format.field.unit or "")
    return 0.5 * factor * pl.lit(0.1).pow(places)


def _either(one: pl.Series | None, other: pl.Series | None) -> pl.Series | None:
    return other if one is None else one if other is None else pl.concat([one, other]).unique().sort()
