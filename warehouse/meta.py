"""What a warehouse says of itself: its format, what it was built from, and which of its results are current."""

import duckdb

from ..versions import WAREHOUSE_FORMAT, require_known_format
from .connection import Connection, insert_rows

AUDIT = "(audit)"
REPORTED = "(report)"


def read_meta(connection: Connection) -> dict[str, str]:
    """What the warehouse says of itself; nothing if the file is not one of ours."""
    try:
        meta = dict(connection.execute("SELECT key, value FROM store.meta").fetchall())
    except duckdb.CatalogException:
        return {}
    require_known_format("This warehouse", int(meta.get("format", WAREHOUSE_FORMAT)), WAREHOUSE_FORMAT)
    return meta


def write_meta(connection: Connection, **values: str | None) -> None:
    connection.execute("DELETE FROM store.meta WHERE list_contains(?, key)", [list(values)])
    insert_rows(connection, "store.meta", list(values.items()))


def mark_current(connection: Connection, name: str) -> None:
    connection.execute("DELETE FROM store.derived WHERE name = ?", [name])
    connection.execute("INSERT INTO store.derived SELECT ?, value FROM store.meta WHERE key = 'inputs'", [name])


def derived(connection: Connection) -> dict[str, bool]:
    """Each method, and AUDIT and REPORTED, that has been run; and whether it is still current."""
    query = "SELECT name, inputs = (SELECT value FROM store.meta WHERE key = 'inputs') FROM store.derived"
    return dict(connection.execute(query).fetchall())
