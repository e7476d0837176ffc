"""What a query rests on, told from its words: planning it costs tens of milliseconds even with no rows to read."""

import re
from collections.abc import Iterator
from functools import cache

from ..schemas.records import RECORD_TYPES
from ..schemas.settings import DECLARED
from .connection import Connection
from .layout import creates_itself, shipped_views, without_comments
from .records import rows_table
from .settings_tables import SCOPED_TABLES, place_of

EVERYTHING = "everything"  # the input that changes with any record or setting
_TYPE_OF_TABLE = {rows_table(record_type): name for name, record_type in RECORD_TYPES.items()}


def lacks_records(connection: Connection, sql: str) -> bool:
    """True of one of our queries that draws its rows from records, not from estimates, when none of those is loaded."""
    types = record_types_behind(sql)
    if not types or reads_estimates(sql):
        return False
    loaded = connection.execute("SELECT DISTINCT type FROM store.staged").fetchall()
    return not any((name,) in loaded for name in types)


def reads_estimates(sql: str) -> bool:
    return reads_table(sql, "store.estimates")


def record_types_behind(sql: str) -> set[str]:
    """Every record type that a query reads, and perhaps others that it only names."""
    return {_TYPE_OF_TABLE[name] for name in _names_behind(sql) if name in _TYPE_OF_TABLE}


def reads_table(sql: str, table: str) -> bool:
    return table in _names_behind(sql)


@cache
def view_inputs(view: str) -> frozenset[str]:
    """The inputs of a view and of its "Left out" query, apart from the estimates that it reads."""
    views = {shipped.name: shipped for shipped in shipped_views() if not creates_itself(shipped)}
    query = f"{view} {views[view].left_out}" if view in views else view
    names = _names_behind(query)
    behind = [name for name in names if name in views]
    if view not in views or any(_reads_every_load(name) for name in behind):
        return frozenset([EVERYTHING])
    sql = " ".join(without_comments(text) for text in (query, *(views[name].sql for name in behind)))
    records = (f"records {name}" for name in record_types_behind(query))
    return frozenset([*records, *_settings_named(names), *_settings_rows_listed(sql, reads_estimates(query))])


def _reads_every_load(view: str) -> bool:
    """True of a view such as `loads`, which tells of loads without going through the records of any type."""
    return "load_id" in _names_behind(view) and not record_types_behind(view)


def _settings_named(names: frozenset[str]) -> Iterator[str]:
    """The settings whose columns a query names. One that picks columns by a pattern may read any."""
    words = {word for name in names for word in name.split(".")}
    for setting in DECLARED.values():
        table, column = place_of(setting)
        if table in names and (column in words or "columns" in words):
            yield f"setting {setting.key}"


def _settings_rows_listed(sql: str, of_estimates: bool) -> Iterator[str]:
    """Any record's river or species adds a row to a table of settings. A query that only looks up those of its own
    records cannot see that row; any other might.
    """
    for column in SCOPED_TABLES.values():
        table = f"store.{column}_settings"
        on_key = rf"(?:using \({column}\)|on \w+\.{column} = \w+\.{column}\b)"
        lookups = re.findall(rf"(?<!right )(?<!full )(?<!outer )join {table}(?: as \w+)? {on_key}", sql)
        if len(re.findall(rf"{table}\b", sql)) > (0 if of_estimates else len(lookups)):
            yield f"rows of {table}"


@cache
def _names_behind(sql: str) -> frozenset[str]:
    """Every word of the query and of the views that it may name: too many is safe, too few would not be."""
    views = {view.name: view.sql for view in shipped_views()}
    found: set[str] = set()
    waiting = [sql]
    while waiting:
        new = _words(waiting.pop()) - found
        found |= new
        waiting += [views[name] for name in new if name in views]
    return frozenset(found)


@cache
def _words(sql: str) -> frozenset[str]:
    """Text in quotes names no view, though a reason may well say "in quarantine"."""
    return frozenset(re.findall(r"[\w.]+", re.sub(r"'[^']*'", "", without_comments(sql))))
