"""Which record types a query rests on. Planning a query costs tens of milliseconds even when it has no rows to read."""

import re
from functools import cache

from ..schemas.records import RECORD_TYPES
from .connection import Connection
from .layout import shipped_views, without_comments
from .records import rows_table

_TYPE_OF_TABLE = {rows_table(record_type): name for name, record_type in RECORD_TYPES.items()}


def lacks_records(connection: Connection, sql: str) -> bool:
    """True of one of our queries that draws its rows from records, not from estimates, when none of those is loaded."""
    types = record_types_behind(sql)
    if not types or "store.estimates" in _names_behind(sql):
        return False
    loaded = connection.execute("SELECT DISTINCT type FROM store.staged").fetchall()
    return not any((name,) in loaded for name in types)


def record_types_behind(sql: str) -> set[str]:
    """Every record type that a query reads, and perhaps others that it only names."""
    return {_TYPE_OF_TABLE[name] for name in _names_behind(sql) if name in _TYPE_OF_TABLE}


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
