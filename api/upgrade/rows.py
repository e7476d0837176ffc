"""The rows and corrections that two warehouses of the same ledger treat differently."""

import polars as pl

from ...schemas.records import RECORD_TYPES
from ...warehouse.connection import Connection, fetch

# A row's number shifts when a line above it comes to be skipped. Its line, and its place on a wide line, do not.
_ROW = ["load_id", "source_line", "part"]
_NOT_VALUES = (*_ROW, "row", "outcome")
_OUTCOMES = {"record": "loaded", "duplicate": "merged", "total": "skipped"}
_DETAILS = ("change", "rule", "field", "before", "after", "message")


def changed_rows(old: Connection, new: Connection) -> pl.DataFrame:
    """A line for each row whose fate differs, each flag gained or lost, and each value that differs."""
    loads = fetch(new, "SELECT load_id, type, source_file, sheet FROM store.loads WHERE current")
    parts = [pl.DataFrame(schema={"load_id": pl.String, "source_line": pl.Int32} | dict.fromkeys(_DETAILS, pl.String))]
    for name in RECORD_TYPES.keys() & set(loads["type"]):
        before, after = (_rows(connection, name) for connection in (old, new))
        fates = _fates(before, after)
        problems = _problems(old, name, before), _problems(new, name, after)
        parts += [*_changed_fates(fates, *problems), *_changed_flags(fates, *problems), *_changed_values(before, after)]
    return (
        pl.concat(parts, how="diagonal_relaxed")
        .join(loads, "load_id")
        .select("type", "source_file", "sheet", "source_line", *_DETAILS)
        .sort(pl.all())
    )


def _rows(connection: Connection, type_name: str) -> pl.DataFrame:
    query = f"""SELECT * EXCLUDE (record_id, source_file, state),
        row_number() OVER (PARTITION BY load_id, source_line ORDER BY row) AS part FROM store.{type_name}_all"""
    return fetch(connection, query).with_columns(pl.col("outcome").cast(pl.String).replace(_OUTCOMES))


def _fates(before: pl.DataFrame, after: pl.DataFrame) -> pl.DataFrame:
    """Each row's outcome `before` and `after`. A line that gives no row was skipped."""
    both = before.select(*_ROW, before="outcome").join(
        after.select(*_ROW, after="outcome"), _ROW, "full", coalesce=True
    )
    return both.with_columns(pl.col("before", "after").fill_null("skipped"))


def _problems(connection: Connection, type_name: str, rows: pl.DataFrame) -> pl.DataFrame:
    """The errors of the rows that are held, and the warnings of the others."""
    query = "SELECT load_id, row, severity, rule, field, message FROM store.problems WHERE type = ?"
    found = fetch(connection, query, [type_name]).join(rows.select(*_NOT_VALUES), ["load_id", "row"])
    shown = pl.when(pl.col("outcome") == "held").then(pl.lit("error")).otherwise(pl.lit("warning"))
    return found.filter(pl.col("severity") == shown).select(*_ROW, "rule", "field", "message", "severity")


def _changed_fates(fates: pl.DataFrame, old: pl.DataFrame, new: pl.DataFrame) -> list[pl.DataFrame]:
    was_held, is_held = pl.col("before") == "held", pl.col("after") == "held"
    old, new = (problems.filter(severity="error") for problems in (old, new))
    changed = fates.filter(pl.col("before") != pl.col("after")).with_columns(change=pl.format("now {}", "after"))
    other_reasons = new.join(old, [*_ROW, "rule"], "anti").join(fates.filter(was_held, is_held), _ROW)
    return [
        changed.filter(is_held).join(new, _ROW, "left"),
        changed.filter(was_held).join(old, _ROW, "left").with_columns(change=pl.lit("no longer held")),
        changed.filter(~was_held, ~is_held),
        other_reasons.with_columns(change=pl.lit("held for a new reason")),
    ]


def _changed_flags(fates: pl.DataFrame, old: pl.DataFrame, new: pl.DataFrame) -> list[pl.DataFrame]:
    old, new = (problems.filter(severity="warning") for problems in (old, new))
    shown = fates.filter(~pl.col("after").is_in(["held", "excluded"])).select(_ROW)
    return [
        some.join(others, [*_ROW, "rule"], "anti").join(shown, _ROW, "semi").with_columns(change=pl.lit(change))
        for change, some, others in (("now flagged", new, old), ("no longer flagged", old, new))
    ]


def _changed_values(before: pl.DataFrame, after: pl.DataFrame) -> list[pl.DataFrame]:
    counted = ~pl.col("outcome").is_in(["held", "excluded"])
    both = after.filter(counted).join(before.filter(counted), _ROW, suffix="_old")
    return [
        both.select(*_ROW, before=f"{name}_old", after=name)
        .filter(_differs(after.schema[name], before.schema[name]))
        .with_columns(pl.col("before", "after").cast(pl.String))
        .with_columns(change=pl.lit("read with another value"), field=pl.lit(name))
        for name in after.columns
        if name in before.columns and name not in _NOT_VALUES
    ]


def _differs(*types: pl.DataType) -> pl.Expr:
    before, after = pl.col("before"), pl.col("after")
    if all(dtype.is_numeric() for dtype in types):
        return ((before - after).abs() > 1e-9 * before.abs()).fill_null(before.is_null() != after.is_null())
    return before.cast(pl.String).ne_missing(after.cast(pl.String))


def changed_corrections(old: Connection, new: Connection) -> pl.DataFrame:
    """A line for each row that a correction has gained or lost. One that went stale may have no line."""
    query = """SELECT DISTINCT correction_id, state = 'stale' AS stale, source_file, source_line, action, field, reason
        FROM corrections WHERE state NOT IN ('reverted', 'withdrawn')"""
    before, after = fetch(old, query), fetch(new, query)
    place = ["correction_id", "stale", "source_file", "source_line"]
    gained = after.join(before, place, "anti", nulls_equal=True)
    # A stale correction that is merely shown on another line is no news.
    gained = gained.filter(
        ~pl.col("stale") | pl.col("correction_id").is_in(_with_more_stale(old, new)),
    )
    lost = before.filter(stale=False).join(after, place, "anti", nulls_equal=True)
    lost = lost.join(gained.filter(stale=True), "correction_id", "anti")
    change = pl.when("stale").then(pl.lit("went stale")).otherwise(pl.lit("now also applies"))
    both = pl.concat([gained.with_columns(change=change), lost.with_columns(change=pl.lit("no longer applies"))])
    return both.select("correction_id", "change", "source_file", "source_line", "action", "field", "reason").sort(
        pl.col("correction_id").str.len_chars(), pl.all()
    )


def _with_more_stale(old: Connection, new: Connection) -> list[str]:
    query = "SELECT correction_id, count(*) FROM corrections WHERE state = 'stale' GROUP BY ALL"
    before, after = (dict(connection.execute(query).fetchall()) for connection in (old, new))
    return [name for name, count in after.items() if count > before.get(name, 0)]
