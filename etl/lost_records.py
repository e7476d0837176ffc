"""Count the records that a new version of a file would take out of the warehouse."""

import polars as pl

from ..schemas.declaration import RecordType
from ..warehouse.connection import Connection, fetch, quoted
from .corrections.follow import Version
from .cross_row.queries import compared_value
from .same_rows import folded, pair_rows, unpaired


def rows_of_loads(connection: Connection, record_type: RecordType, condition: str, load_id: str) -> pl.DataFrame:
    """The rows, after corrections, of the loads whose id meets a condition such as "= ?". A record's are given once."""
    values = ", ".join(f"{compared_value(record_type, name)} AS {quoted(name)}" for name in record_type.compared)
    rows = fetch(
        connection,
        f"""SELECT source_line, state, {values} FROM store.{record_type.name}_all r
        WHERE load_id {condition} AND state <> 'total' AND (load_id, row) NOT IN (
            SELECT (load_id, row) FROM store.outcomes WHERE outcome = 'duplicate' AND lead_load_id = load_id
        ) ORDER BY load_id, row""",
        [load_id],
    )
    texts = [name for name in record_type.compared if record_type[name].data_type in ("id", "text")]
    return rows.with_columns(folded(pl.col(name)) for name in texts).with_row_index("row")


def lost_rows(connection: Connection, record_type: RecordType, old: pl.DataFrame, load_id: str) -> pl.DataFrame:
    """Those of a replaced load's rows that are not in the new load, even with a cell edited, nor in any other."""
    old, new = old.filter(pl.col("state") != "excluded"), rows_of_loads(connection, record_type, "= ?", load_id)
    names = [name for name in record_type.compared if old[name].count() and new[name].count()]
    # An id, unlike a river and day, may be used again in next year's file.
    key = [name for name in names if name in record_type.place or name in record_type.key]
    lost, added = _without_pairs(old, new, names)
    if record_type.ids or record_type.transcribed:  # renumbered
        lost, added = _without_pairs(lost, added, [name for name in names if name not in record_type.key])
    if lost.is_empty():
        return lost
    if key and record_type.has_key(names):
        lost, added = (
            lost.join(new, on=key, how="anti", nulls_equal=True),
            added.join(old, on=key, how="anti", nulls_equal=True),
        )
    if len(lost := _without_edits(lost, added, names, len(old))):
        lost, _ = _without_pairs(lost, rows_of_loads(connection, record_type, "<> ?", load_id), names)
    return lost


def _without_pairs(rows: pl.DataFrame, others: pl.DataFrame, names: list[str]) -> tuple[pl.DataFrame, pl.DataFrame]:
    pairs = pair_rows(rows, others, names)
    return unpaired(rows, pairs["row"]), unpaired(others, pairs["other"])


def _without_edits(lost: pl.DataFrame, added: pl.DataFrame, names: list[str], had: int) -> pl.DataFrame:
    """Less the rows with one cell edited. If most of the `had` rows have a new date or place, it is another file."""
    for edited in names:
        cell = (edited, "year") if edited == "date" else (edited,)  # a date may give the year
        pairs = pair_rows(lost, added, [name for name in names if name not in cell])
        changed = lost.join(pairs, on="row", how="semi")[edited].count()
        if edited not in ("date", "year", "river", "species") or changed < max(2, had / 2):
            lost, added = unpaired(lost, pairs["row"]), unpaired(added, pairs["other"])
    return lost


def lost_parts(old: Version, new: Version, excluded: pl.Series) -> pl.Series:
    """The lines of a file with `add_up` that its new version lacks. A sum would hide their loss."""
    shared = [name for name in old.cells.columns if name in new.cells and name != "row"]
    lost, added = old.cells, new.cells
    for names in (
        shared,
        [name for name in shared if name not in old.record_type.adding_up],
        [name for name in shared if name in old.record_type],
    ):
        lost, added = _without_pairs(lost, added, names)
    lines = old.parsed.rows["source_line"].gather(_without_edits(lost, added, shared, len(old.cells))["row"])
    return lines.filter(~lines.is_in(excluded.implode()))
