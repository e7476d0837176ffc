"""What a warehouse says of itself: its format, what it was built from, and which of its results are current."""

import duckdb

from ..versions import WAREHOUSE_FORMAT, require_known_format
from .code_digest import running_code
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
    """Note that a method's estimates, AUDIT or REPORTED were made from the present data, settings and code."""
    if name != AUDIT:
        _note_running_code(connection, name)
    connection.execute("DELETE FROM store.derived WHERE name = ?", [name])
    connection.execute("INSERT INTO store.derived SELECT ?, value FROM store.meta WHERE key = 'inputs'", [name])


def mark_out_of_date(connection: Connection, name: str) -> None:
    connection.execute("DELETE FROM store.derived WHERE name = ?", [name])
    connection.execute("INSERT INTO store.derived VALUES (?, '')", [name])


def results_status(connection: Connection) -> dict[str, bool]:
    """Each method, and AUDIT and REPORTED, that has been run; and whether it is still current."""
    meta = dict(connection.execute("SELECT key, value FROM store.meta").fetchall())
    return {
        name: inputs == meta.get("inputs") and _made_by_running_code(meta, name)
        for name, inputs in connection.execute("SELECT name, inputs FROM store.derived").fetchall()
    }


def _made_by_running_code(meta: dict[str, str], name: str) -> bool:
    if name == REPORTED:
        return meta.get("report_code") == running_code().report_code
    return name == AUDIT or meta.get("estimates_code") == running_code().estimates_code


def _note_running_code(connection: Connection, name: str) -> None:
    if name == REPORTED:
        write_meta(connection, report_code=running_code().report_code)
    elif not _made_by_running_code(read_meta(connection), name):
        # A view cannot see the code, so the results of earlier code are marked for `estimates.current` to show.
        connection.execute("UPDATE store.derived SET inputs = '' WHERE name <> ?", [AUDIT])
        write_meta(connection, estimates_code=running_code().estimates_code)
