"""The Pandera schema of a record type, written from its declaration and the project's limits."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING

import polars as pl

from .columns import DTYPES
from .declaration import Field, RecordType, Severity
from .settings import Settings

if TYPE_CHECKING:
    import pandera.polars as pa

_EARLIEST = date(1800, 1, 1)


@dataclass(frozen=True)
class Check:
    """`fault` ends the sentence that begins with the column's name and text. A null `condition` passes."""

    field: str
    rule: str
    severity: Severity
    condition: pl.Expr
    fault: pl.Expr
    suggestion: pl.Expr | None = None


def checks_of(record_type: RecordType, settings: Settings, empty: Collection[str] = ()) -> list[Check]:
    """A row must also have `fished`, `illegible`, `loaded_on` and `may_be_negative`, a list of fields.

    A column that is `empty` and not required has nothing to fail, so it is spared its own checks.
    """
    fields = [field for field in record_type.fields if field.required or field.name not in empty]
    checks = [check for field in fields for check in _field_checks(record_type, field, settings)]
    return checks + [
        Check(rule.field, rule.code, rule.severity, pl.sql_expr(rule.condition), pl.lit(f"{rule.message}."))
        for rule in record_type.rules
    ]


def pandera_schema(record_type: RecordType, checks: list[Check]) -> "pa.DataFrameSchema":
    """Each Pandera check is named for its place in `checks`."""
    import pandera.polars as pa

    def as_pandera(number: int, check: Check) -> pa.Check:
        condition = check.condition.fill_null(True).alias(check.field)
        return pa.Check(lambda data: data.lazyframe.select(condition), name=str(number), ignore_na=False)

    return pa.DataFrameSchema(
        {
            field.name: pa.Column(
                DTYPES[field.data_type],
                [as_pandera(number, check) for number, check in enumerate(checks) if check.field == field.name],
                nullable=True,
            )
            for field in record_type.fields
        },
        name=record_type.name,
    )


def _field_checks(record_type: RecordType, field: Field, settings: Settings) -> Iterator[Check]:
    value = pl.col(field.name)
    if field.required:
        given = value.is_not_null()
        if field.numeric and field.name not in record_type.key:
            given |= ~pl.col("fished")
        if field.catch:
            given |= lists(pl.col("illegible"), field.name)
        yield Check(field.name, "required", "error", given, pl.lit("is needed."))
    if field.data_type == "date":
        yield Check(field.name, "future_date", "error", value <= pl.col("loaded_on"), pl.lit("is in the future."))
        yield Check(field.name, "too_small", "error", value >= _EARLIEST, pl.lit(f"is before {_EARLIEST.year}."))
    if field.name == "year":  # a standard column
        yield Check("year", "future_date", "error", value <= pl.col("loaded_on").dt.year(), pl.lit("is in the future."))
    if field.data_type == "number":
        yield Check(field.name, "not_a_number", "error", value.is_finite(), pl.lit("is not a number."))
    if field.numeric:
        yield from _limit_checks(record_type, field, settings)


def lists(names: pl.Expr, name: str) -> pl.Expr:
    """Whether a column of names separated by ", " includes this one."""
    return names.str.contains(rf"\b{name}\b").fill_null(False)


def _limit_checks(record_type: RecordType, field: Field, settings: Settings) -> Iterator[Check]:
    limits = settings.limits(record_type, field)
    value = pl.col(field.name)
    unit = f" {field.unit_label}" if field.unit else ""

    def bound(name: str) -> pl.Expr:
        limit = pl.lit(getattr(limits[None], name), pl.Float64)
        for species in filter(None, limits):
            own = pl.lit(getattr(limits[species], name), pl.Float64)
            limit = pl.when(pl.col("species") == species).then(own).otherwise(limit)
        return limit

    def fault(words: str, name: str) -> pl.Expr:
        return pl.format(words, pl.format("{}" + unit, _plain(bound(name))))

    def stated(*names: str) -> bool:
        return any(getattr(species_limits, name) is not None for species_limits in limits.values() for name in names)

    low, high = bound("min"), bound("max")
    if stated("min"):
        condition = (value >= 0) | (low < 0).fill_null(True) | lists(pl.col("may_be_negative"), field.name)
        yield Check(field.name, "negative", "error", condition, pl.lit("is negative."))
    if any(species_limits.min for species_limits in limits.values()):
        is_in_cm = (value * 10).is_between(low, high) & (field.unit == "mm")
        advice = pl.when(is_in_cm).then(pl.lit(" Is it in centimetres?")).otherwise(pl.lit(""))
        condition = (value >= low) | ((value < 0) & (low >= 0))  # a negative is reported as that alone
        too_small = fault("is below the least possible, {}.", "min") + advice
        yield Check(
            field.name, "too_small", "error", condition, too_small, pl.when(is_in_cm).then(_plain(value * 10) + unit)
        )
    if stated("max"):
        yield Check(field.name, "too_large", "error", value <= high, fault("is above the most possible, {}.", "max"))
    if stated("usual_min", "usual_max"):
        small, large = value < bound("usual_min"), value > bound("usual_max")
        impossible = ((value < low) | (value > high)).fill_null(False)
        unusual = (
            pl.when(small)
            .then(fault("is unusually small: below {}.", "usual_min"))
            .otherwise(fault("is unusually large: above {}.", "usual_max"))
        )
        yield Check(field.name, "unusual", "warning", ~(small | large) | impossible, unusual)


def _plain(number: pl.Expr) -> pl.Expr:
    return number.round(6).cast(pl.String).str.strip_suffix(".0")
