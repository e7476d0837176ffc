"""The settings as tables, so that views can apply them and open anywhere."""

import json
from collections.abc import Iterable
from typing import get_args

from ..schemas.records import RECORD_TYPES
from ..schemas.settings import DECLARED, Settings
from ..schemas.settings.declaration import Setting
from .connection import Connection, insert_rows, quoted
from .meta import read_meta, write_meta
from .records import rows_table

_SQL_TYPES = {bool: "BOOLEAN", int: "BIGINT", float: "DOUBLE", str: "VARCHAR"}
SCOPED_TABLES = {"rivers": "river", "species": "species", "benchmarks": "benchmark"}  # each with its key column


def place_of(setting: Setting) -> tuple[str | None, str]:
    """The table that has a setting, if any does, and its column there."""
    if not setting.scoped:
        return "store.settings", f"{setting.table}_{setting.name}"
    key_column = SCOPED_TABLES.get(setting.table)
    return key_column and f"store.{key_column}_settings", setting.name


def write_settings(connection: Connection, settings: Settings) -> None:
    """`store.settings` is one row. The others have one for each river, species or benchmark in the data or settings."""
    plain = {place_of(setting)[1]: setting for setting in DECLARED.values() if not setting.scoped}
    _replace(connection, "store.settings", _columns(plain), [[settings.get(setting.key) for setting in plain.values()]])
    in_use = {
        "rivers": _in_data(connection, "river"),
        "species": [*_in_data(connection, "species"), settings.get("project.species")],
    }
    for table, column in SCOPED_TABLES.items():
        scoped = {setting.name: setting for setting in DECLARED.values() if setting.table == table}
        presets = (name for setting in scoped.values() for name in setting.presets)
        names = {*in_use.get(table, ()), *settings.named(table), *presets}
        rows = [[name, *(settings.get(setting.key, name) for setting in scoped.values())] for name in sorted(names)]
        _replace(connection, f"store.{column}_settings", f"{column} VARCHAR, {_columns(scoped)}", rows)


def _columns(declared: dict[str, Setting]) -> str:
    return ", ".join(
        f"{quoted(name)} {_SQL_TYPES[setting.item_type]}{'[]' if get_args(setting.value_type) else ''}"
        for name, setting in declared.items()
    )


def _in_data(connection: Connection, column: str) -> Iterable[str]:
    tables = [rows_table(record_type) for record_type in RECORD_TYPES.values() if column in record_type]
    query = " UNION ALL ".join(f"SELECT DISTINCT {column} FROM {table}" for table in tables)
    return (name for (name,) in connection.execute(query).fetchall() if name is not None)


def _replace(connection: Connection, table: str, columns: str, rows: list[list[object]]) -> None:
    stated = json.dumps(rows)
    if read_meta(connection).get(table) != stated:
        connection.execute(f"CREATE OR REPLACE TABLE {table} ({columns})")
        insert_rows(connection, table, rows)
        write_meta(connection, **{table: stated})
