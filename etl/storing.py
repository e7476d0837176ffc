"""Writing a batch's rows into the warehouse, and taking a load's rows out."""

import json
from collections.abc import Collection, Iterator, Mapping

import polars as pl

from ..schemas.columns import SLICE_ROWS
from ..schemas.declaration import RecordType
from ..schemas.records import RECORD_TYPES
from ..schemas.units import conversion
from ..warehouse.connection import Connection, fetch, insert, insert_rows, literal, quoted, scalar
from ..warehouse.records import STATES, rows_table
from .batch import Batch, Source
from .validation.validate import Validated, column_label

_PER_LOAD = ("staged", "origins", "skipped", "problems", "outcomes", "corrected", "extra_cells", "left_out_parents")
_OF_LOADS = "load_id IN (SELECT unnest(?))"
Amended = Mapping[str, pl.Series]  # for each load whose rows are still stored: those that may be out of date


def remove_loads(connection: Connection, loads: Mapping[str, str], only_corrected: Collection[str]) -> Amended:
    """Remove these loads, given with their types. Those that are `only_corrected` leave their rows for `store`.

    A correction changes only its own rows, and the `duplicate_number` of any that are alike; but where rows of a
    file share a key, as in sums and daily means, it may change the others too. So it may on a transcribed page,
    where bare days follow the date above them.
    """
    amended = {}
    sharing = scalar(connection, "SELECT list(load_id) FROM store.staged WHERE shares_keys") or ()
    for load_id in set(only_corrected).difference(sharing):
        record_type = RECORD_TYPES[loads[load_id]]
        if not (record_type.gauge or record_type.transcribed):
            query = f"""SELECT row FROM store.corrected WHERE load_id = $1
                UNION SELECT row FROM {rows_table(record_type)} WHERE load_id = $1 AND duplicate_number > 0"""
            amended[load_id] = fetch(connection, query, [load_id])["row"]
    whole = [load_id for load_id in loads if load_id not in amended]
    for table in {rows_table(RECORD_TYPES[loads[load_id]]) for load_id in whole}:
        connection.execute(f"DELETE FROM {table} WHERE {_OF_LOADS}", [whole])
    for name in _PER_LOAD if loads else ():
        connection.execute(f"DELETE FROM store.{name} WHERE {_OF_LOADS}", [list(loads)])
    return amended


def store(connection: Connection, batch: Batch, validated: Validated, amended: Amended) -> None:
    record_type = batch.record_type
    _insert_rows(connection, batch, _delete_changed_rows(connection, batch, validated, amended))
    problems = batch.placed(validated.problems).drop("batch_row", "source")
    insert(connection, "store.problems", problems, f"*, '{record_type.name}' AS type, false AS across")
    staged = [_staged(source, number, validated) for number, source in enumerate(batch.sources)]
    insert_rows(connection, "store.staged", staged)
    insert_rows(connection, "store.origins", [row for source in batch.sources for row in _origins(record_type, source)])
    left_out = [
        (source.load["load_id"], record_type.name, name) for source in batch.sources for name in source.left_out
    ]
    insert_rows(connection, "store.left_out_parents", left_out)
    for table, frame_of in (("skipped", _skipped), ("corrected", _corrected), ("extra_cells", _extra_cells)):
        frames = [(frame_of(source), source.load["load_id"]) for source in batch.sources]
        if filled := [frame.with_columns(load_id=pl.lit(load_id)) for frame, load_id in frames if len(frame)]:
            insert(connection, f"store.{table}", pl.concat(filled))


def _staged(source: Source, number: int, validated: Validated) -> tuple[object, ...]:
    parsed, defaults = source.parsed, validated.defaults.get(number)
    return (
        *(source.load["load_id"], source.load["type"], *source.built_from, parsed.rows.height, parsed.date_order),
        *([*parsed.notes, *filter(None, [defaults])], json.dumps(source.places), number in validated.sharing_keys),
    )


def _origins(record_type: RecordType, source: Source) -> Iterator[tuple[object, ...]]:
    for name, origin in source.parsed.origins.items():
        stored_unit = record_type[name].unit
        scale = conversion(origin.unit, stored_unit) if origin.unit and stored_unit else (1.0, 0.0)
        label = column_label(record_type, name, origin.unit)
        yield source.load["load_id"], name, origin.header, origin.unit, label, *scale


def _skipped(source: Source) -> pl.DataFrame:
    return source.parsed.skipped


def _corrected(source: Source) -> pl.DataFrame:
    return (
        source.corrected.targets.select("correction_id", "target", "row", "state")
        if source.corrected
        else pl.DataFrame()
    )


def _extra_cells(source: Source) -> pl.DataFrame:
    parsed = source.parsed
    if not parsed.extra_columns:
        return pl.DataFrame()
    lines = parsed.lines.filter(pl.col("line").is_in(parsed.rows["source_line"].implode()))
    cells = (
        lines.select(source_line="line", name=pl.lit(name), text=key) for key, name in parsed.extra_columns.items()
    )
    return pl.concat(cells).filter(pl.col("text").str.strip_chars() != "")


def _delete_changed_rows(connection: Connection, batch: Batch, validated: Validated, amended: Amended) -> pl.DataFrame:
    """Delete the stored rows that may have changed, and give the rows that are then missing."""
    table, rows = rows_table(batch.record_type), validated.rows
    for number, source in enumerate(batch.sources):
        if (load_id := source.load["load_id"]) not in amended:
            continue
        if number in validated.sharing_keys:
            connection.execute(f"DELETE FROM {table} WHERE load_id = ?", [load_id])
            continue
        own, changed = pl.col("source") == number, [amended[load_id]]
        if source.corrected:
            changed.append(source.corrected.targets["row"])
        if "duplicate_number" in rows.columns:
            changed.append(rows.select(pl.col("row").filter(own & (pl.col("duplicate_number") > 0))).to_series())
        numbers = pl.concat(changed).drop_nulls().unique()
        query = f"DELETE FROM {table} WHERE load_id = ? AND row IN (SELECT unnest(?::INTEGER[]))"
        connection.execute(query, [load_id, numbers.to_list()])
        rows = rows.filter(~own | pl.col("row").is_in(numbers.implode()))
    return rows


def _insert_rows(connection: Connection, batch: Batch, rows: pl.DataFrame) -> None:
    if rows.is_empty():
        return
    # Columns that are wholly empty are left to the table: passing them costs as much as passing full ones.
    wanted = (
        "row",
        "source_line",
        *batch.record_type.names,
        "fished",
        "illegible",
        "state",
        "keyed",
        "row_hash",
        "duplicate_number",
    )
    nulls = rows.null_count().row(0, named=True)
    names = [name for name in wanted if nulls.get(name, rows.height) < rows.height]
    made = {"row_hash": "md5(row_hash)", "state": f"({list(STATES)}::ENUM {STATES}[])[state + 1]"}
    same = {name: literal(rows[name][0]) for name in names if name not in made and _is_one_text(rows[name])}
    select = [f"{(made | same).get(name, quoted(name))} AS {quoted(name)}" for name in names]
    load_ids = ", ".join(literal(source.load["load_id"]) for source in batch.sources)
    select.append(f"{load_ids if len(batch.sources) == 1 else f'[{load_ids}][source + 1]'} AS load_id")
    rows = rows.select("source", *(name for name in names if name not in same))
    for part in rows.with_columns(pl.col("state").to_physical()).iter_slices(SLICE_ROWS):
        insert(connection, rows_table(batch.record_type), part, ", ".join(select))


def _is_one_text(column: pl.Series) -> bool:
    """Such a column, as of one river or species, is stored much sooner from a constant."""
    first = column[0]
    return isinstance(first, str) and "\0" not in first and first == column[-1] and column.eq_missing(first).all()
