"""Finding the rows that a person means."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

import duckdb

from ...archive.ledger import Entry
from ...errors import ShadbookError, did_you_mean
from ...schemas.records import RECORD_TYPES, get_record_type
from ...warehouse.connection import Connection, literal
from .edits import column_named
from .source_files import ROW_COLUMNS, Row, SourceFiles

_ROWS = f"SELECT {ROW_COLUMNS} FROM store.rows JOIN (SELECT load_id, source_file FROM store.loads) USING (load_id)"


@dataclass(frozen=True)
class Selection:
    """Rows that meet all that is stated. `match` is a cell's text, and `where` a SQL condition."""

    records: tuple[str, ...] = ()
    type: str | None = None
    file: str | None = None
    lines: tuple[int, ...] = ()
    rule: str | None = None
    match: str | None = None
    where: str | None = None


def rows_where(connection: Connection, type_name: str, condition: str, parameters: Sequence[object] = ()) -> list[Row]:
    """`condition` is on the columns of store.rows."""
    query = f"{_ROWS} WHERE type = {literal(type_name)} AND {condition} ORDER BY source_file, load_id, row"
    return [Row(*found) for found in connection.execute(query, parameters).fetchall()]


def type_of_record(record_id: str) -> str:
    name = record_id.rpartition("-")[0]
    if name not in RECORD_TYPES:
        raise ShadbookError(
            f'"{record_id}" is not a record id, which looks like logbook-0f3a9c27b1d4e6. '
            "Each record type's view has them, as have quarantine and flags."
        )
    return name


def rows_of_record(connection: Connection, record_id: str, condition: str = "true") -> list[Row]:
    """The rows that have this id; or failing that, those that had it when a correction changed it."""
    name = type_of_record(record_id)
    formerly = """(load_id, row) IN (
        SELECT (load_id, row) FROM store.corrected JOIN store.corrections USING (correction_id, target)
        WHERE record_id = ? AND state <> 'dittoed')"""
    return rows_where(connection, name, f"record_id = ? AND {condition}", [record_id]) or rows_where(
        connection, name, f"{formerly} AND {condition}", [record_id]
    )


def select_rows(connection: Connection, files: SourceFiles, selection: Selection, column: str | None) -> list[Row]:
    """Rows that are not excluded, all of one type. `column` is the one that `match` and `rule` are about."""
    loads = _loads(list(files.history.current.values()), selection)
    record_type = get_record_type(loads[0]["type"])
    field = column_named(record_type, column).name if column else None
    conditions = ["outcome <> 'excluded'", f"load_id IN ({', '.join(literal(load['load_id']) for load in loads)})"]
    if selection.lines:
        conditions.append(f"source_line IN ({', '.join(map(str, selection.lines))})")
    if selection.rule:
        conditions.append(f"""(load_id, row) IN (
            SELECT (load_id, row) FROM store.problems WHERE rule = {literal(selection.rule)} AND severity <> 'accepted'
            {f"AND coalesce(field = '{field}', true)" if field else ""})""")
    if selection.where:
        _keep_meeting(connection, record_type.name, selection.where)
        conditions.append("(load_id, row) IN (SELECT (load_id, row) FROM meeting)")
    if selection.match is not None:
        if field is None:
            raise ShadbookError("--match needs --field, the column to look in.")
        _keep_matching(connection, files, loads, field, selection.match)
        conditions.append("(load_id, row) IN (SELECT (load_id, row) FROM matching)")
    condition = " AND ".join(conditions)
    rows = [] if selection.records else rows_where(connection, record_type.name, condition)
    for record_id in selection.records:
        if not (found := rows_of_record(connection, record_id, condition)):
            if rows_of_record(connection, record_id):
                raise ShadbookError(
                    f"{record_id} is excluded, or does not fit the other options. See: shadbook trace {record_id}"
                )
            raise ShadbookError(f"No row of a current load has the id {record_id}.")
        rows += found
    if not rows:
        raise ShadbookError(f"No {record_type.name} row fits that description, so nothing was changed.")
    return list(dict.fromkeys(rows))


def _loads(loads: list[Entry], selection: Selection) -> list[Entry]:
    types = {
        *map(type_of_record, selection.records),
        *([get_record_type(selection.type).name] if selection.type else []),
    }
    if len(types) > 1:
        raise ShadbookError(f"One decision is about one record type, not {' and '.join(sorted(types))}.")
    loads = [load for load in loads if not types or load["type"] in types]
    if not loads:
        raise ShadbookError(f"No {''.join(f'{name} ' for name in types)}file is loaded.")
    if selection.file:
        loads = _named(loads, selection.file)
    if len(found := sorted({load["type"] for load in loads})) > 1:
        raise ShadbookError(f"Say which record type with --type: {', '.join(found)}.")
    if selection.lines and not selection.records and len(loads) > 1:
        raise ShadbookError(f"--line needs --file, to say which of these it is in: {_listed(loads)}.")
    return loads


def _named(loads: list[Entry], file: str) -> list[Entry]:
    name = file.replace("\\", "/")
    found = [load for load in loads if name in (load["source_file"], load["load_id"])]
    found = found or [load for load in loads if f"/{load['source_file']}".casefold().endswith(f"/{name}".casefold())]
    if not found:
        names = [PurePosixPath(load["source_file"]).name for load in loads]
        raise ShadbookError(f'"{file}" is not a loaded file.{did_you_mean(PurePosixPath(name).name, names)}')
    if len({load["source_file"] for load in found}) > 1:
        raise ShadbookError(f'Several loaded files are named "{file}". Give --file one of: {_listed(found)}.')
    return found


def _listed(loads: list[Entry]) -> str:
    names = [
        f"{e['load_id']} (sheet {e['sheet']} of {e['source_file']})" if e["sheet"] else e["source_file"] for e in loads
    ]
    return ", ".join(names[:10]) + (", ..." if len(names) > 10 else "")


def _keep_meeting(connection: Connection, type_name: str, condition: str) -> None:
    query = f"SELECT load_id, row FROM store.{type_name}_all WHERE (\n{condition}\n)"
    try:
        if len(connection.extract_statements(query)) != 1:
            raise ShadbookError("--where takes one condition, such as: year = 1984 and fork_length_mm < 100")
        connection.execute(f"CREATE OR REPLACE TEMP TABLE meeting AS {query}")
    except duckdb.Error as error:
        raise ShadbookError(f"--where cannot be used: {str(error).partition('LINE ')[0].strip()}") from None


def _keep_matching(connection: Connection, files: SourceFiles, loads: list[Entry], field: str, text: str) -> None:
    """Case and outer spaces are ignored, and a ditto mark matches what it stands for."""
    connection.execute("CREATE OR REPLACE TEMP TABLE matching (load_id VARCHAR, row INTEGER)")
    for load in loads:
        cells = files.meant(load["load_id"], field).fill_null("").str.strip_chars().str.to_lowercase()
        rows = (cells == text.strip().lower()).arg_true().to_list()
        connection.execute("INSERT INTO matching SELECT ?, unnest(?::INTEGER[])", [load["load_id"], rows])
