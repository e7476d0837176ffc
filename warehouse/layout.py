"""Creating an empty warehouse: its tables, its views and their comments."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path

import duckdb

from ..hashing import digest
from ..schemas.records import RECORD_TYPES
from ..schemas.settings import DECLARED, Settings
from ..versions import SOFTWARE, WAREHOUSE_FORMAT
from .connection import Connection, insert_rows, literal, quoted
from .meta import write_meta
from .records import every_type_views, record_views, table_sql
from .sampling import sampling_views
from .settings_tables import write_settings
from .usable_rows import usable_views
from .view import USUAL_COLUMNS, View, parse_view

_COMMENTS = re.compile(r"--[^\n]*|/\*.*?\*/", re.DOTALL)


@cache
def shipped_views() -> tuple[View, ...]:
    """A view's topic is the folder of its .sql file, or "records" if it is made from the record types."""
    files = sorted((Path(__file__).parent / "sql").glob("*/*.sql"))
    of_records = (
        *(view for record_type in RECORD_TYPES.values() for view in record_views(record_type)),
        *usable_views(),
        *every_type_views(),
        *sampling_views(),
    )
    return (
        *(replace(view, topic="records") for view in of_records),
        *(replace(parse_view(path.stem, path.read_text(encoding="utf-8")), topic=path.parent.name) for path in files),
    )


@cache
def layout_digest() -> str:
    """Changes whenever a warehouse made earlier might differ from one made now."""
    parts = (SOFTWARE, WAREHOUSE_FORMAT, RECORD_TYPES, DECLARED, shipped_views())
    return digest(repr(parts))


def create_layout(connection: Connection, *, documented: bool = True) -> None:
    """The comments take half of the time, and a warehouse that no one will see can go without."""
    connection.execute("BEGIN; CREATE SCHEMA store")
    tables = [view for view in shipped_views() if creates_itself(view)]
    connection.execute(";".join([*map(table_sql, RECORD_TYPES.values()), *(view.sql + "\n" for view in tables)]))
    write_settings(connection, Settings())
    views = in_dependency_order(view for view in shipped_views() if not creates_itself(view))
    for view in views:
        try:
            connection.execute(f"CREATE VIEW {view.name} AS {view.sql}")
        except duckdb.Error as error:
            raise RuntimeError(f"the view {view.name} cannot be created: {error}") from None
    if documented:
        document(connection, [view for view in views if "." not in view.name])
    write_meta(connection, format=str(WAREHOUSE_FORMAT), layout=layout_digest())
    connection.execute("COMMIT")


def without_comments(sql: str) -> str:
    """In lower case too."""
    return _COMMENTS.sub("", sql).lower()


def creates_itself(view: View) -> bool:
    return without_comments(view.sql).lstrip().startswith("create ")


def in_dependency_order(views: Iterable[View]) -> list[View]:
    """Each view after those that it names in a FROM or a JOIN."""
    waiting = {view.name.lower(): view for view in views}
    ordered: list[View] = []

    def place(name: str) -> None:
        if view := waiting.pop(name, None):
            for used in re.findall(r'\b(?:from|join|unpivot)\s+"?([\w.]+)', without_comments(view.sql)):
                place(used)
            ordered.append(view)

    for name in list(waiting):
        place(name)
    return ordered


def document(connection: Connection, views: list[View]) -> None:
    """Comment on the views and their columns, and list them in the dictionary."""
    by_name = {view.name: view for view in views}
    columns = connection.execute(
        "SELECT table_name, column_name, data_type FROM duckdb_columns() "
        "WHERE schema_name = 'main' AND list_contains(?, table_name) ORDER BY table_name, column_index",
        [list(by_name)],
    ).fetchall()
    comments = [
        f"COMMENT ON VIEW {quoted(view.name)} IS {literal(f'{view.grain}. {view.meaning}'.strip())}"
        for view in views
        if view.grain
    ]
    rows = []
    for name, column, data_type in columns:
        view = by_name[name]
        described = view.columns.get(column) or USUAL_COLUMNS.get(column)
        meaning, unit = (described.meaning, described.unit) if described else (None, None)
        of_view = (view.grain or None, view.topic, view.start_here or None, view.meaning or None)
        rows.append((name, column, data_type, meaning, unit, *of_view))
        if meaning:
            comment = literal(f"{meaning} ({unit})" if unit else meaning)
            comments.append(f"COMMENT ON COLUMN {quoted(name)}.{quoted(column)} IS {comment}")
    connection.execute(";".join(comments))
    insert_rows(connection, "store.dictionary", rows)
