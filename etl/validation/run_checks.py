"""Run a record type's Pandera schema on rows, and list the checks that fail."""

import polars as pl

from ...schemas.checks import Check, checks_of, pandera_schema
from ...schemas.columns import SLICE_ROWS
from ...schemas.declaration import RecordType
from ...schemas.settings import Settings
from ..pandera_import import start_importing

_FAILURES = pl.Schema(
    {"batch_row": pl.UInt32()} | dict.fromkeys(("field", "rule", "severity", "fault", "suggestion"), pl.String())
)


def failures(record_type: RecordType, rows: pl.DataFrame, settings: Settings) -> pl.DataFrame:
    """A row for each check that a row fails; `batch_row`, a column of `rows`, says which row."""
    start_importing().join()
    from pandera.config import ValidationDepth, config_context
    from pandera.errors import SchemaErrorReason, SchemaErrors

    empty = {name for name, nulls in rows.null_count().row(0, named=True).items() if nulls == rows.height}
    checks = checks_of(record_type, settings, empty)
    schema, found = pandera_schema(record_type, checks), [pl.DataFrame(schema=_FAILURES)]
    for part in rows.iter_slices(SLICE_ROWS):
        try:
            # PANDERA_* variables in the environment could otherwise turn the checks off.
            with config_context(validation_enabled=True, validation_depth=ValidationDepth.SCHEMA_AND_DATA):
                schema.validate(part, lazy=True)
        except SchemaErrors as errors:
            for error in errors.schema_errors:
                check, passed = error.check, error.check_output
                if error.reason_code != SchemaErrorReason.DATAFRAME_CHECK or check is None or passed is None:
                    raise  # a check that crashed, or a column of the wrong type, is our fault and must not pass
                found.append(_describe(checks[int(check.name)], part.filter(~passed.to_series())))
    return pl.concat(found)


def _describe(check: Check, failing: pl.DataFrame) -> pl.DataFrame:
    described = failing.with_columns(
        field=pl.lit(check.field),
        rule=pl.lit(check.rule),
        severity=pl.lit(check.severity),
        fault=check.fault,
        suggestion=check.suggestion,
    )
    return described.select(_FAILURES.names()).cast(_FAILURES)
