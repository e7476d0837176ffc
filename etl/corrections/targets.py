"""A correction's targets: naming the row that a decision is about, and finding it again in a file that has changed.

A target names its row by the key, where that was unique in the file and is not what changes, and otherwise by all of
its cells. It is stale when no row has that name, or when the cell no longer holds what was written.
"""

from collections.abc import Collection, Sequence

import polars as pl

from ...archive.ledger import Entry
from ...schemas.declaration import RecordType
from ..reading import ParsedFile
from .row_names import cells_as_written, duplicate_number, joined

_TEXT = (
    *("correction_id", "action", "by", "named", "columns"),
    *("field", "written", "new", "unit", "date_order", "rule", "made_on"),
)
_TARGETS = pl.Schema(dict.fromkeys(_TEXT, pl.String()) | {"target": pl.Int32(), "twin": pl.Int32()})


def locate(record_type: RecordType, parsed: ParsedFile, cells: Sequence[tuple[int, str | None]]) -> list[Entry]:
    """The part of a target that finds it again: for each (row, field) to be set, or (row, None) for a whole row."""
    rows = [row for row, _ in cells]
    own = named_rows(record_type, parsed, pl.Series(rows).unique())
    names = named_rows(
        record_type,
        parsed,
        _candidates(record_type, parsed, own["by_key"].fill_null(own["by_cells"]), record_type.names),
    )
    alone = pl.col("by_key").is_not_null() & pl.col("by_key").is_unique()
    names = names.with_columns(alone=alone, twin=duplicate_number("by_cells"))
    by_row = names.filter(pl.col("row").is_in(rows)).rows_by_key("row", named=True, unique=True)
    columns = " ".join(
        name for name in sorted(record_type.compared) if name in parsed.text.columns or parsed.rows[name].count()
    )
    located = []
    for number, field in cells:
        row = by_row[number]
        # A key cannot vouch for a change to itself: once the file is renumbered, another row has that key.
        if field and row["alone"] and field not in record_type.key:
            target = {"by": "key", "named": row["by_key"]}
        else:
            target = {"by": "cells", "named": row["by_cells"], "twin": row["twin"]}
        if field:
            unit = parsed.origins[field].unit if field in parsed.origins else record_type[field].unit
            target |= {"written": row[field], "unit": unit, "date_order": parsed.date_order}
        located.append(target | {"columns": columns})
    return located


def named_rows(record_type: RecordType, parsed: ParsedFile, row_numbers: pl.Series) -> pl.DataFrame:
    """These rows' cells as written, with each one's name `by_cells`, and any name `by_key`."""
    by_key = joined(record_type.key) if record_type.key else pl.lit(None, pl.String)
    if record_type.key_when:
        by_key = pl.when(pl.col(record_type.key_when).is_not_null()).then(by_key)
    cells = cells_as_written(record_type, parsed, row_numbers)
    return cells.with_columns(row=row_numbers.cast(pl.Int32), by_key=by_key, by_cells=joined(record_type.compared))


def targets_by_source(corrections: Sequence[Entry]) -> dict[str, list[Entry]]:
    """The targets of these ledger entries, oldest first, each with what its entry says of it."""
    found: dict[str, list[Entry]] = {}
    for entry in corrections:
        shared = {"correction_id": entry["correction_id"], "action": entry["action"], "made_on": entry["time"][:10]}
        for number, target in enumerate(entry["targets"]):
            found.setdefault(target["source_id"], []).append(target | shared | {"target": number})
    return found


def find_targets(record_type: RecordType, parsed: ParsedFile, targets: Sequence[Entry]) -> pl.DataFrame:
    """Each target with its `row`, and its `state`: applied, superseded or stale."""
    wanted = pl.DataFrame(targets, schema=_TARGETS).with_row_index("order")
    wanted = wanted.with_columns(pl.col("columns").fill_null(" ".join(record_type.compared)))
    in_all = set(record_type.compared).intersection(*(names.split() for names in wanted["columns"].unique()))
    names = named_rows(record_type, parsed, _candidates(record_type, parsed, wanted["named"], in_all))
    found = pl.concat(
        _with_rows(record_type, alike, names, by, columns.split())
        for (by, columns), alike in wanted.group_by("by", "columns")
    ).sort("order", "row")
    cells = found.select("row").join(names, on="row", how="left", maintain_order="left")
    now = pl.lit(None, pl.String)
    for field in found.filter(action="set")["field"].unique():
        now = pl.when(pl.col("field") == field).then(pl.lit(cells[field])).otherwise(now)
    setting = pl.col("action") == "set"
    found = found.with_columns(fits=pl.col("row").is_not_null() & (~setting | now.eq_missing(pl.col("written"))))
    # A key that has come to name several rows is not stale for the rows that the target was never about.
    found = found.filter(pl.col("fits") | ~pl.col("fits").any().over("order"))
    last_set = pl.col("order").filter(setting & pl.col("fits")).max().over("row", "field")
    return found.with_columns(
        state=pl.when(~pl.col("fits"))
        .then(pl.lit("stale"))
        .when(pl.col("order") < last_set)
        .then(pl.lit("superseded"))
        .otherwise(pl.lit("applied"))
    )


def _with_rows(
    record_type: RecordType, targets: pl.DataFrame, names: pl.DataFrame, by: str, had: list[str]
) -> pl.DataFrame:
    """A column that the file has gained is no part of a row's name, unless it tells apart rows that had one name."""
    whole = f"by_{by}"
    fields = [name for name in (record_type.key if by == "key" else record_type.compared) if name in had]
    rows = (
        names.drop_nulls(whole).select("row", whole, named=joined(fields)).with_columns(twin=duplicate_number("named"))
    )
    on = ["named"] if by == "key" else ["named", "twin"]
    rows = rows.filter(pl.col(whole).n_unique().over("named") == 1)
    return targets.join(rows.select("row", *on), on=on, how="left")


def _candidates(record_type: RecordType, parsed: ParsedFile, named: pl.Series, columns: Collection[str]) -> pl.Series:
    """The rows that could have one of these names. Naming every row of a large file costs more than reading it."""
    fields = [
        record_type[name]
        for name in record_type.key or record_type.compared
        if record_type[name].data_type != "number" and name in columns
    ]
    rows = parsed.rows.select("row", *(field.name for field in fields))
    for field in sorted(fields, key=lambda field: field.data_type != "id"):
        said = named.str.extract_all(rf"(?:^|; ){field.name}=[^;]*").explode().drop_nulls()
        wanted = said.str.replace(rf"^(?:; )?{field.name}=", "").unique().implode()
        value = pl.col(field.name).cast(pl.String)
        rows = rows.filter(value.is_null() | value.is_in(wanted) | value.str.contains(";", literal=True))
    return rows["row"]
