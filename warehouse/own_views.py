"""The analysts' own views, from the project's sql/ folder."""

import codecs
import json
import re
from pathlib import Path

import duckdb

from ..hashing import digest
from .connection import Connection, quoted
from .layout import document, shipped_views
from .meta import read_meta, write_meta
from .view import View, parse_view
from .view_files import from_project_folder

FOLDER = "sql"
_CREATE_VIEW = re.compile(
    r"(?:\s|--[^\n]*\n|/\*.*?\*/)*+create\s+(?:or\s+replace\s+)?view\s+(?:if\s+not\s+exists\s+)?(?:main\.)?"
    r'(?P<name>\w+|"[^"]+")\s*(?P<columns>\([^)]*\))?\s*as\b',
    re.IGNORECASE | re.DOTALL,
)
_OPEN_PIVOT = (
    "a view's columns are fixed, so its PIVOT must list their values, as in: PIVOT ... ON river IN ('york', 'james')"
)


def read_texts(folder: Path, ending: str) -> dict[str, str]:
    """The text of each such file, by its name less the ending, however a Windows editor saved it."""
    texts = {}
    for path in sorted(folder.glob("[!.]*")):
        if path.suffix.lower() == ending and path.is_file():
            data = path.read_bytes()
            wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
            try:
                text = data.decode("utf-16" if wide else "utf-8-sig")
            except UnicodeDecodeError:
                text = data.decode("cp1252", errors="replace")
            texts[path.stem] = "\n".join(text.splitlines())
    return texts


def read_sql_files(folder: Path) -> dict[str, str]:
    return read_texts(folder, ".sql")


def files_digest(files: dict[str, str]) -> str:
    return digest(files)


def broken_views(meta: dict[str, str]) -> list[str]:
    """A sentence for each view that could not be made, or cannot be read."""
    return [*json.loads(meta.get("broken_views", "[]")), *json.loads(meta.get("unreadable_views", "[]"))]


def create_own_views(connection: Connection, files: dict[str, str]) -> None:
    """Make the views match the files. One that is broken is left out, and noted for `broken_views`."""
    shipped = {view.name for view in shipped_views()}
    drop_own_views(connection)
    waiting = {name: parse_view(name, text) for name, text in files.items()}
    made: list[View] = []
    faults: dict[str, str] = {}
    while waiting:  # one view may read another, so go round until no more can be made
        faults = {}
        for name, view in waiting.items():
            try:
                made += _create(connection, view, shipped)
            except (duckdb.Error, ValueError) as error:
                faults[name] = _OPEN_PIVOT if "pivot elements extracted" in str(error) else str(error).splitlines()[0]
        if len(faults) == len(waiting):
            break
        waiting = {name: waiting[name] for name in faults}
    document(connection, made)
    broken = [f"{FOLDER}/{name}.sql is left out: {fault}" for name, fault in faults.items()]
    write_meta(connection, broken_views=json.dumps(broken))


def note_unreadable_views(connection: Connection) -> None:
    """A view may be made well and still fail on some row, so each is read whenever the records or estimates change."""
    meta = read_meta(connection)
    state = digest(meta.get("own_views"), meta.get("inputs"), connection.execute("FROM store.derived").fetchall())
    if meta.get("views_read") == state:
        return
    unreadable = []
    for name in sorted(own_view_names(connection)):
        try:
            connection.execute(f"SELECT max(hash(COLUMNS(*))) FROM {quoted(name)}").fetchall()
        except duckdb.FatalException:
            raise
        except duckdb.Error as error:
            unreadable.append(f"The view {name}, from {FOLDER}/, cannot be read: {str(error).splitlines()[0]}")
    write_meta(connection, views_read=state, unreadable_views=json.dumps(unreadable))


def own_view_names(connection: Connection) -> set[str]:
    names = connection.execute("SELECT view_name FROM duckdb_views() WHERE schema_name = 'main' AND NOT internal")
    return {name for (name,) in names.fetchall()} - {view.name for view in shipped_views()}


def drop_own_views(connection: Connection) -> None:
    for name in own_view_names(connection):
        connection.execute(f"DROP VIEW {quoted(name)}")
        connection.execute("DELETE FROM store.dictionary WHERE view = ?", [name])


def _create(connection: Connection, view: View, shipped: set[str]) -> list[View]:
    """Only the query of each statement is ever run, so a file cannot change our tables or views."""
    made = []
    for statement in connection.extract_statements(view.sql):
        header = _CREATE_VIEW.match(statement.query)
        name = header["name"].strip('"') if header else view.name
        query = statement.query[header.end() :] if header else statement.query
        types = [part.type for part in connection.extract_statements(query)]
        if types == [duckdb.StatementType.MULTI]:  # what DuckDB makes of a PIVOT that must first find its values
            raise ValueError(_OPEN_PIVOT)
        if types != [duckdb.StatementType.SELECT]:
            raise ValueError("a file may hold one SELECT, or CREATE VIEW statements, and nothing else.")
        if name.lower() in shipped:
            raise ValueError(f"{name} is one of Shadbook's own views. Choose another name.")
        made.append(
            (View(name, query, view.grain, view.meaning, view.columns), header["columns"] or "" if header else "")
        )
    connection.execute("BEGIN")
    try:
        for new_view, columns in made:
            connection.execute(f"CREATE VIEW {quoted(new_view.name)} {columns} AS {from_project_folder(new_view.sql)}")
    except duckdb.Error:
        connection.execute("ROLLBACK")
        raise
    connection.execute("COMMIT")
    return [new_view for new_view, _ in made]
