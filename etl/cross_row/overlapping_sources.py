"""Hold the rows that a second version of a file repeats, where no key shows that they are the same.

That is so where rows have no key, or where one version has gained an id or a column of the key.
"""

from typing import NamedTuple

import polars as pl

from ...schemas.declaration import RecordType
from ...warehouse.connection import Connection, fetch, insert, quoted, scalar
from ...warehouse.records import rows_table
from ..same_rows import Overlap, find_overlap, folded
from ..validation.defaults import fields_with_defaults
from .queries import add_problems, compared_value

_REMEDY = "Withdraw the older file, exclude the rows, or accept them if they are different fish."


class _Part(NamedTuple):
    """The rows of one load that state the same columns of the key, which `stating` lists."""

    load_id: str
    stating: str


def hold_repeats(connection: Connection, record_type: RecordType) -> None:
    """Of two versions, the rows of the one with fewer columns are held, or else those of the one named later."""
    loads = scalar(connection, "SELECT count(*) FROM store.staged WHERE type = ?", [record_type.name])
    placed = "date" in record_type or "year" in record_type or (record_type.parent and record_type.key)
    if loads < 2 or not placed or record_type.transcribed or not record_type.measurements:
        return
    rows = _rows(record_type)
    if not (pairs := _pairs_on_the_same_ground(connection, record_type, rows)):
        return
    loaded = fetch(
        connection,
        f"FROM ({rows}) WHERE list_contains(?, load_id) ORDER BY load_id, row",
        [list({part.load_id for pair in pairs for part in pair})],
    )
    parts = {_Part(*name): rows for name, rows in loaded.partition_by("load_id", "stating", as_dict=True).items()}
    cells = {part: _stated_cells(record_type, rows) for part, rows in parts.items()}
    held = []
    for pair in pairs:
        kept, repeating = sorted(pair, key=lambda part: (-cells[part].width, parts[part]["source_file"][0], part))
        if overlap := find_overlap(record_type, cells[repeating], cells[kept]):
            held.append(_repeats(overlap, parts[repeating], parts[kept]))
    if held:
        connection.execute("CREATE OR REPLACE TEMP TABLE repeating (load_id VARCHAR, row INTEGER, message VARCHAR)")
        insert(connection, "repeating", pl.concat(held))
        add_problems(connection, record_type, "repeated_rows", """
            SELECT load_id, row, min(message) AS message FROM repeating
            ANTI JOIN (FROM store.problems WHERE rule IN ('two_sources', 'key_case')) USING (load_id, row)
            GROUP BY ALL
        """)  # fmt: skip


def _rows(record_type: RecordType) -> str:
    """Every row that is not merged into another's as a copy, with only what its file states: no defaults."""
    value = {name: compared_value(record_type, name) for name in record_type.compared}
    for field in fields_with_defaults(record_type):
        stated = f"load_id IN (SELECT load_id FROM store.origins WHERE field = '{field.name}')"
        value[field.name] = f"if({stated}, {value[field.name]}, NULL)"
    if "date" in record_type:
        value["year"] = "year"
    stating = ", ".join(f"if({value[name]} IS NULL, NULL, '{name}')" for name in record_type.key)
    columns = ", ".join(f"{sql} AS {quoted(name)}" for name, sql in value.items())
    return f"""
        SELECT load_id, row, state, source_file, source_line, concat_ws(' ', NULL, {stating or "NULL"}) AS stating,
            if(keyed, record_id, NULL) AS record_id, {columns}
        FROM store.{record_type.name}_all
        JOIN (SELECT load_id, row, keyed FROM {rows_table(record_type)}) USING (load_id, row)
        ANTI JOIN (FROM merged WHERE (load_id, row) IN (
            SELECT (load_id, row) FROM {rows_table(record_type)} WHERE NOT keyed
        )) USING (load_id, row)"""


def _pairs_on_the_same_ground(connection: Connection, record_type: RecordType, rows: str) -> list[tuple[_Part, _Part]]:
    """The parts of different loads that share a day, a year or a parent, unless their keys have settled the matter."""
    names = [name for name in ("year", "date", "river") if name in record_type.place]
    if record_type.parent and "year" not in record_type and "date" not in record_type:
        names = [record_type.parent.by]
    first, *others = map(quoted, names)
    agree = " AND ".join([f"a.{first} = b.{first}", *(f"coalesce(a.{name} = b.{name}, true)" for name in others)])
    unsettled = "true" if record_type.ids else "a.stating <> b.stating"
    found = connection.execute(f"""
        WITH ground AS MATERIALIZED (SELECT DISTINCT load_id, stating, {", ".join([first, *others])} FROM ({rows}))
        SELECT DISTINCT a.load_id, a.stating, b.load_id, b.stating
        FROM ground a JOIN ground b ON {agree} AND a.load_id < b.load_id AND {unsettled} ORDER BY ALL""").fetchall()
    return [(_Part(*pair[:2]), _Part(*pair[2:])) for pair in found]


def _stated_cells(record_type: RecordType, rows: pl.DataFrame) -> pl.DataFrame:
    names = [name for name in dict.fromkeys([*record_type.compared, "year"]) if name in rows and rows[name].count()]
    return rows.select("row", *(folded(pl.col(name)) if rows[name].dtype == pl.String else name for name in names))


def _repeats(overlap: Overlap, rows: pl.DataFrame, others: pl.DataFrame) -> pl.DataFrame:
    """A message for each repeated row. Rows that are excluded, or that one key has merged, do not count twice."""
    live = pl.col("state") != "excluded"
    pairs = pl.concat(
        [
            overlap.alike.with_columns(how=pl.lit("is also")),
            overlap.edited.with_columns(how=pl.lit("may be an edited copy of")),
        ]
    )
    rows = rows.filter(live, ~pl.col("record_id").is_in(others["record_id"].implode()).fill_null(False))
    others = others.filter(live, ~pl.col("record_id").is_in(rows["record_id"].implode()).fill_null(False))
    pairs = pairs.join(others.select("source_file", "source_line", other="row"), on="other")
    count = f"{len(overlap.alike):,} row{'s' * (len(overlap.alike) != 1)}"
    return pairs.join(rows.select("load_id", "row"), on="row").select(
        "load_id",
        "row",
        message=pl.format(
            f"This row {{}} line {{}} of {{}}. The two files have {count} alike in their shared columns. {_REMEDY}",
            "how",
            "source_line",
            "source_file",
        ),
    )
