"""A record type's Pandera schema, for frames that never pass through a load."""

from datetime import date

import pandera.polars as pa
import polars as pl

from .checks import Check, checks_of
from .columns import DTYPES
from .declaration import Field, RecordType
from .settings import Settings


def user_schema(record_type: RecordType, settings: Settings) -> pa.DataFrameSchema:
    """It has the declared columns alone. Each check is named for its rule, and one that would only flag a row warns."""
    checks = checks_of(record_type, settings)
    across = {(rule.field, rule.code) for rule in record_type.rules}

    def column(field: Field) -> pa.Column:
        own = [check for check in checks if check.field == field.name and (check.field, check.rule) not in across]
        closed = field.vocabulary and field.vocabulary.policy == "closed"
        codes = [pa.Check.isin(list(field.vocabulary.codes))] if field.vocabulary and closed else []
        return pa.Column(
            DTYPES[field.data_type],
            [*(_as_pandera(record_type, check, check.rule) for check in own), *codes],
            nullable=True,
            required=field.required,
            coerce=field.data_type == "number",  # whole numbers will do; coercing any other type could change a value
            description=field.meaning,
        )

    # On the frame, since a rule may be broken by a column's absence.
    rules = [
        _as_pandera(record_type, check, f"{check.field}: {check.rule}")
        for check in checks
        if (check.field, check.rule) in across
    ]
    columns = {field.name: column(field) for field in record_type.fields}
    return pa.DataFrameSchema(columns, rules, name=record_type.name, description=record_type.grain)


def _as_pandera(record_type: RecordType, check: Check, name: str) -> pa.Check:
    def passes(data: pa.PolarsData) -> pl.LazyFrame:
        absent = {field.name: pl.lit(None, DTYPES[field.data_type]) for field in record_type.fields} | {
            "fished": pl.lit(True),
            "illegible": pl.lit(None, pl.String),
            "may_be_negative": pl.lit(None, pl.String),
            "loaded_on": pl.lit(date.today()),
        }
        given = data.lazyframe.collect_schema()
        rows = data.lazyframe.with_columns(**{name: value for name, value in absent.items() if name not in given})
        return rows.select(check.condition.fill_null(True).alias(check.field))

    return pa.Check(passes, name=name, ignore_na=False, raise_warning=check.severity == "warning")
