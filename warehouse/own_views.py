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

FOLDER = "sql"
_CREATE_VIEW = re.compile(
    r"(?:\s|--[^\n]*\n|/\*.*?\*/)*+create\s+(?:or\s+replace\s+)?view\s+(?:if\s+not\s+exists\s+)?(?:main\.)?"
    r'(?P<name>\w+|"[^"]+")\s*(?P<columns>\([^)]*\))?\s*as\b',
    re.IGNORECASE | re.DOTALL,
)


def read_sql_files(folder: Path) -> dict[str, str]:
    """The text of each .sql file, by its name less the ending, however a Windows editor saved it."""
    texts = {}
    for path in sorted(folder.glob("[!.]*.[sS][qQ][lL]")):
        data = path.read_bytes()
        wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        try:
            text = data.decode("utf-16" if wide else "utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252", errors="replace")
        texts[path.stem] = "\n".join(text.splitlines())
    return texts


def files_digest(files: dict[str, str]) -> str:
    return digest(files)


def broken_views(meta: dict[str, str]) -> list[str]:
    return json.loads(meta.get("broken_views", "[]"))


def apply_own_views(connection: Connection, files: dict[str, str]) -> None:
    """Make the views match the files. One that is broken is left out, and noted for `broken_views`."""
    if read_meta(connection).get("own_views") == files_digest(files):
        return
    shipped = {view.name for view in shipped_views()}
    for name in _view_names(connection) - shipped:
        connection.execute(f"DROP VIEW {quoted(name)}")
        connection.execute("DELETE FROM store.dictionary WHERE view = ?", [name])
    waiting = {name: parse_view(name, text) for name, text in files.items()}
    made: list[View] = []
    faults: dict[str, str] = {}
    while waiting:  # one view may read another, so go round until no more can be made
        faults = {}
        for name, view in waiting.items():
            try:
                made += _create(connection, view, shipped)
            except (duckdb.Error, ValueError) as error:
                faults[name] = str(error).splitlines()[0]
        if len(faults) == len(waiting):
            break
        waiting = {name: waiting[name] for name in faults}
    document(connection, made)
    broken = [f"{FOLDER}/{name}.sql is left out: {fault}" for name, fault in faults.items()]
    write_meta(connection, own_views=files_digest(files), broken_views=json.dumps(broken))


def _view_names(connection: Connection) -> set[str]:
    names = connection.execute("SELECT view_name FROM duckdb_views() WHERE schema_name = 'main' AND NOT internal")
    return {name for (name,) in names.fetchall()}


def _create(connection: Connection, view: View, shipped: set[str]) -> list[View]:
    """Only the query of each statement is ever run, so a file cannot change our tables or views."""
    made = []
    for statement in connection.extract_statements(view.sql):
        header = _CREATE_VIEW.match(statement.query)
        name = header["name"].strip('"') if header else view.name
        query = statement.query[header.end() :] if header else statement.query
        if [part.type for part in connection.extract_statements(query)] != [duckdb.StatementType.SELECT]:
            raise ValueError("a file may hold one SELECT, or CREATE VIEW statements, and nothing else.")
        if name.lower() in shipped:
            raise ValueError(f"{name} is one of Shadbook's own views. Choose another name.")
        made.append(
            (View(name, query, view.grain, view.meaning, view.columns), header["columns"] or "" if header else "")
        )
    connection.execute("BEGIN")
    try:
        for new_view, columns in made:
            connection.execute(f"CREATE VIEW {quoted(new_view.name)} {columns} AS {new_view.sql}")
    except duckdb.Error:
        connection.execute("ROLLBACK")
        raise
    connection.execute("COMMIT")
    return [new_view for new_view, _ in made]
