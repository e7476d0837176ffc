"""Taking names, notes and file names out of a copy of the warehouse."""

import re
from collections.abc import Callable
from itertools import product

import polars as pl

from ...schemas.records import RECORD_TYPES
from ...warehouse.connection import Connection, insert, quoted
from ...warehouse.exports.names import Names
from ...warehouse.own_views import drop_own_views
from ...warehouse.records import rows_table

# A table that is not named here is emptied, unless it has records or a method's by-products.
# These have only Shadbook's own words, once the columns given are blanked.
_OWN_WORDS = {
    "ledger": ("summary",),
    "loads": ("sheet", "sha256", "stored", "options", "withdrawn_because"),
    "staged": ("notes", "places"),
} | dict.fromkeys(("derived", "dictionary", "indices", "kept", "meta", "method_views", "outcomes", "quantities"), ())
# These may repeat a user's text.
_SEARCHED = {
    "accounts": ("record_ids",),
    "audit": ("type", "species", "river", "year", "subject", "observed", "message", "record_ids"),
    "problems": ("text", "message", "suggestion"),
    "releases": ("note",),
} | dict.fromkeys(
    ("estimates", "release_estimates", "settings", "benchmark_settings", "river_settings", "species_settings"), ()
)
_KEPT = _OWN_WORDS | _SEARCHED
# Besides the records' own text: labels that a user chooses, and those of records that have since gone.
_CHOSEN = (
    *(("audit", "check"), ("benchmark_settings", "benchmark"), ("releases", "name"), ("problems", "field")),
    *product(("estimates", "release_estimates", "river_settings"), ["river"]),
    *product(("estimates", "release_estimates", "species_settings"), ["species"]),
)
_OWN_COLUMNS = ("method", "quantity", "type", "load_id", "rule", "severity", "level", "status")
_NOTE_WITHHELD = "the note is withheld, as it may name a person"


def anonymise(connection: Connection, names: Names) -> int:
    """A text that holds a name becomes withheld_N, the same in every table so that they still join. Gives how many."""
    drop_own_views(connection)
    by_products = [name for (name,) in connection.execute("SELECT DISTINCT name FROM store.kept").fetchall()]
    _empty_the_rest(connection, by_products)
    of_records = _hide_confidential_fields(connection)

    labels = [*of_records, *((f"store.{table}", column) for table, column in _CHOSEN)]
    own = {name for record_type in RECORD_TYPES.values() for name in record_type.names}
    found = {text for label in labels for text in _texts(connection, *label) - own if names.in_label(text)}
    stand_ins = {text: f"withheld_{number}" for number, text in enumerate(sorted(found), start=1)}
    for table, column in of_records if stand_ins else ():
        _rewrite(connection, table, column, lambda text: stand_ins.get(text, text))

    # A result's labels and notes are put together from the records' text: the series smith_all, from the dam smith.
    longest_first = "|".join(map(re.escape, sorted(found, key=len, reverse=True))) or "(?!)"
    pattern = re.compile(rf"(?<![^\W_])({longest_first})(?![^\W_])")

    def in_result(text: str) -> str:
        return pattern.sub(lambda match: stand_ins[match[0]], text)

    for table, column in _text_columns(connection, [*_SEARCHED, *by_products]):
        if stand_ins and column not in _OWN_COLUMNS:
            _rewrite(connection, table, column, in_result)
    for table in ("store.estimates", "store.release_estimates"):
        _rewrite(connection, table, "note", lambda text: _NOTE_WITHHELD if names.in_prose(text) else text)
    return len(stand_ins)


def _empty_the_rest(connection: Connection, by_products: list[str]) -> None:
    rows = {rows_table(record_type) for record_type in RECORD_TYPES.values()}
    query = "SELECT table_name FROM duckdb_tables() WHERE schema_name = 'store'"
    for (table,) in connection.execute(query).fetchall():
        if blanked := _KEPT.get(table):
            connection.execute(f"UPDATE store.{table} SET {', '.join(f'{name} = NULL' for name in blanked)}")
        elif table not in (*_KEPT, *by_products) and f"store.{table}" not in rows:
            connection.execute(f"DELETE FROM store.{table}")
    connection.execute("DELETE FROM store.meta WHERE key NOT IN ('format', 'layout', 'inputs', 'ledger')")
    connection.execute("UPDATE store.loads SET source_id = load_id")
    _number(connection, "store.loads", "source_file", "file ")


def _hide_confidential_fields(connection: Connection) -> list[tuple[str, str]]:
    """Ids become numbers, as views count and pair them. Gives the other columns of text, each with its table."""
    others = []
    loaded = {name for (name,) in connection.execute("SELECT type FROM store.staged").fetchall()}
    for record_type in (RECORD_TYPES[name] for name in loaded):
        table = rows_table(record_type)
        for field in record_type.fields:
            if field.confidential and field.data_type == "id":
                _number(connection, table, field.name, f"{field.name} ")
            elif field.confidential and not field.numeric:
                connection.execute(f"UPDATE {table} SET {quoted(field.name)} = NULL")
            elif field.renumbered:
                _number(connection, table, field.name, "")
            elif field.data_type in ("id", "text", "code"):
                others.append((table, field.name))
    return others


def _number(connection: Connection, table: str, column: str, prefix: str) -> None:
    """In the order of their first rows, since that of the alphabet would help to guess a name."""
    name = quoted(column)
    connection.execute(
        f"""UPDATE {table} SET {name} = '{prefix}' || numbered.number
        FROM (
            SELECT {name} AS written, row_number() OVER (ORDER BY min(rowid)) AS number FROM {table} GROUP BY {name}
        ) numbered
        WHERE {name} = numbered.written"""
    )


def _text_columns(connection: Connection, tables: list[str]) -> list[tuple[str, str]]:
    query = """SELECT 'store.' || table_name, column_name FROM duckdb_columns()
        WHERE schema_name = 'store' AND data_type = 'VARCHAR' AND list_contains(?, table_name)"""
    return connection.execute(query, [tables]).fetchall()


def _texts(connection: Connection, table: str, column: str) -> set[str]:
    query = f"SELECT DISTINCT {quoted(column)} FROM {table}"
    return {text for (text,) in connection.execute(query).fetchall() if text}


def _rewrite(connection: Connection, table: str, column: str, rewritten: Callable[[str], str]) -> None:
    changes = [(text, new) for text in _texts(connection, table, column) if (new := rewritten(text)) != text]
    if changes:
        connection.execute("CREATE OR REPLACE TEMP TABLE changes (written VARCHAR, shown VARCHAR)")
        insert(connection, "changes", pl.DataFrame(changes, ["written", "shown"], orient="row"))
        connection.execute(f"UPDATE {table} SET {quoted(column)} = shown FROM changes WHERE {quoted(column)} = written")
        connection.execute("DROP TABLE changes")
