"""The records of a type as an account needs them: where each belongs, and what may keep it out of any estimate."""

import polars as pl

from ...schemas.declaration import RecordType
from ...schemas.records import RECORD_TYPES
from ...warehouse.connection import Connection, fetch

# The fields whose errors leave each label unknown.
_LABEL_FIELDS = {"species": ["species"], "river": ["river"], "year": ["year", "date"]}
_FEWEST_TO_PLACE = 20  # rows of a file


def series_of(record_type: RecordType) -> str | None:
    parent = record_type.parent
    return record_type.series or (RECORD_TYPES[parent.type].series if parent else None)


def read_records(connection: Connection, record_type: RecordType) -> pl.DataFrame:
    """One row for each record, and for each that a row in quarantine or excluded would be.

    `species`, `river` and `year` are empty where they cannot be read. `state` is loaded, held or excluded.
    `incomplete` is true of a sum that lacks a part.
    """
    name = record_type.name
    labels = [label for label in _LABEL_FIELDS if _has(record_type, label)]
    parent = record_type.parent
    link = [parent.by] if parent else []
    fished = "fished" if record_type.has_catch else "true"
    loaded = f"""SELECT record_id, {", ".join(["source_file", *labels, *link])}, 'loaded' AS state,
        {fished} AS fished, illegible IS NOT NULL AS illegible FROM {name}"""
    rows = pl.concat([fetch(connection, sql) for sql in (loaded, _set_aside_sql(record_type, labels, link))])
    rows = rows.unique("record_id", keep="first", maintain_order=True)
    rows = rows.with_columns(
        pl.lit(None, pl.Int64 if label == "year" else pl.String).alias(label)
        for label in _LABEL_FIELDS
        if label not in labels
    )
    if parent:
        places = fetch(connection, _parent_places_sql(parent.type, parent.by))
        rows = rows.join(places, on=parent.by, how="left", suffix="_of_parent").with_columns(
            pl.coalesce(label, f"{label}_of_parent") for label in ("river", "year")
        )
    rows = rows.with_columns(_placed_by_file(label) for label in ("river", "year"))
    incomplete = f"""SELECT record_id FROM store.{name}_all SEMI JOIN (
        FROM store.problems WHERE type = '{name}' AND rule = 'incomplete_sum') USING (load_id, row)"""
    return rows.select(
        "record_id",
        *_LABEL_FIELDS,
        "state",
        "fished",
        "illegible",
        type=pl.lit(name),
        incomplete=pl.col("record_id").is_in(fetch(connection, incomplete)["record_id"].implode()),
    )


def _placed_by_file(label: str) -> pl.Expr:
    """A held row in a large file of one river, or of one year, need not be noted on every other."""
    value = pl.col(label)
    of_file = pl.when(value.count() >= _FEWEST_TO_PLACE, value.min() == value.max()).then(value.min())
    return (
        pl.when(value.is_null(), pl.col("state") != "loaded")
        .then(of_file.over("source_file"))
        .otherwise(value)
        .alias(label)
    )


def _has(record_type: RecordType, label: str) -> bool:
    return any(field in record_type for field in _LABEL_FIELDS[label])


def _agreed(sql: str) -> str:
    return f"CASE WHEN count(DISTINCT {sql}) = 1 THEN min({sql}) END"


def _set_aside_sql(record_type: RecordType, labels: list[str], link: list[str]) -> str:
    """Rows that share a key, as two keyings of a line do, are one record. A copy of another row is none."""
    readable = {
        label: f"CASE WHEN NOT list_has_any(coalesce(faulty, []), {_LABEL_FIELDS[label]}) THEN {label} END"
        for label in labels
    }
    columns = [f"{_agreed(sql)} AS {name}" for name, sql in (readable | {by: by for by in link}).items()]
    return f"""
        SELECT record_id, {", ".join(["min(source_file) AS source_file", *columns])},
            max(outcome) AS state, true AS fished, false AS illegible
        FROM store.{record_type.name}_all
        SEMI JOIN (FROM store.outcomes WHERE outcome IN ('held', 'excluded') AND lead_load_id IS NULL)
            USING (load_id, row)
        LEFT JOIN (
            SELECT load_id, row, list(field) AS faulty FROM store.problems
            WHERE type = '{record_type.name}' AND severity = 'error' AND NOT across GROUP BY ALL
        ) USING (load_id, row)
        GROUP BY record_id"""


def _parent_places_sql(parent: str, by: str) -> str:
    """A parent that is itself in quarantine may still say where and when."""
    return f"SELECT {by}, {_agreed('river')} AS river, {_agreed('year')} AS year FROM store.{parent}_all GROUP BY {by}"
