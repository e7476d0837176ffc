"""Trace records back to the files, the frames and the decisions."""

from collections.abc import Iterable, Mapping
from typing import Any

from ...archive.originals import FOLDER, ORIGINALS
from ...schemas.declaration import RecordType
from ...warehouse.connection import Connection, dicts, quoted
from ..incoming import split_page
from ..validation.validate import column_label
from .source_files import SourceFiles

Trace = dict[str, Any]
_ARCHIVED = f"'{FOLDER}/{ORIGINALS}/' || stored"
_STATES = {
    "record": "loaded",
    "duplicate": "loaded",
    "held": "quarantined",
    "excluded": "excluded",
    "total": "page_total",
}


def traces(
    connection: Connection, record_type: RecordType, record_ids: Iterable[str], files: SourceFiles | None
) -> list[Trace]:
    """Each record with its values and the rows behind it. With `files`, each row has its text as written."""
    connection.execute(
        f"""CREATE OR REPLACE TEMP TABLE traced AS
        SELECT * FROM store.rows WHERE type = '{record_type.name}' AND record_id IN (SELECT unnest(?::VARCHAR[]))""",
        [list(record_ids)],
    )
    corrections = _by_row(connection, """
        WITH made AS (
            SELECT correction_id, target, load_id, row, state FROM store.corrected SEMI JOIN traced USING (load_id, row)
            UNION ALL  -- one that is reverted, or whose row has gone, is known only by its record
            SELECT correction_id, target, load_id, row, if(reverted, 'reverted', 'stale')
            FROM store.corrections JOIN store.loads USING (source_id) JOIN traced USING (load_id, record_id)
            ANTI JOIN (FROM store.corrected WHERE row IS NOT NULL) USING (correction_id, target)
        )
        SELECT load_id, row, correction_id, action, coalesce(label, field) AS "column", rule, old, new, reason, author,
            made_at, state
        FROM made JOIN store.corrections USING (correction_id, target) LEFT JOIN store.origins USING (load_id, field)
        ORDER BY length(correction_id), correction_id, target
    """)  # fmt: skip
    problems = _by_row(connection, """
        SELECT load_id, row, field, rule, severity, message FROM store.problems SEMI JOIN traced USING (load_id, row)
        ORDER BY ALL
    """)  # fmt: skip
    unused = _by_row(connection, """
        SELECT load_id, row, name, text FROM store.extra_cells JOIN traced USING (load_id, source_line) ORDER BY ALL
    """)  # fmt: skip
    images = _frame_images(connection) if record_type.transcribed else {}
    units = _catch_units(connection, record_type)
    found: dict[str, Trace] = {}
    for row in _rows(connection, record_type):
        place, values, state = (row.pop("load_id"), row.pop("row")), row.pop("cells"), _STATES[row.pop("outcome")]
        record_id = row.pop("record_id")
        trace = found.setdefault(
            record_id, {"record_id": record_id, "type": record_type.name, "state": state, "rows": []}
        )
        if "values" not in trace:
            trace["values"] = values if state == "loaded" else {name: values[name] for name in record_type.key}
            trace["images"] = images.get((values.get("reel"), values.get("frame")), [])
        row |= {"load_id": place[0], "state": state, "keyer": values.get("keyer")}
        row["extra_columns"] = {cell["name"]: cell["text"] for cell in unused.get(place, ())}
        row["catch"] = _catch(record_type, values, units.get(place[0], {}))
        row |= {"corrections": corrections.get(place, []), "problems": problems.get(place, [])}
        trace["rows"].append(row | ({"written": _written(record_type, files, *place)} if files else {}))
    return list(found.values())


def _catch_units(connection: Connection, record_type: RecordType) -> dict[str, dict[str, tuple[str, float]]]:
    """For each load, each catch column's name in the file's unit, and that unit in stored units."""
    units: dict[str, dict[str, tuple[str, float]]] = {}
    query = "SELECT load_id, field, label, factor FROM store.origins WHERE list_contains(?::VARCHAR[], field)"
    catches = [field.name for field in record_type.fields if field.catch]
    for load_id, field, label, factor in connection.execute(query, [catches]).fetchall():
        units.setdefault(load_id, {})[field] = label, factor
    return units


def _catch(record_type: RecordType, values: Mapping[str, Any], units: Mapping[str, tuple[str, float]]) -> Trace:
    """A row's catches after any corrections: as stored, and in its file's unit where that is another."""
    catch = {}
    for name in (field.name for field in record_type.fields if field.catch):
        label, factor = units.get(name, (name, 1))
        if values[name] is not None:
            catch |= {label: round(values[name] / factor, 6), name: values[name]}
        elif name in (values["illegible"] or "").split(", "):
            catch[label] = "illegible"
        elif name in units and not values["fished"]:
            catch[label] = "did not fish"
    return catch


def _rows(connection: Connection, record_type: RecordType) -> list[dict[str, Any]]:
    """A record's leading row comes first."""
    names = [*record_type.names, *(["fished"] if record_type.has_catch else []), "illegible"]
    cells = ", ".join(f"'{name}': r.{quoted(name)}" for name in names)
    order = "".join(f"r.{quoted(name)}, " for name in record_type.key)
    return dicts(connection, f"""
        SELECT t.record_id, load_id, row, t.outcome, l.source_file, l.sheet, t.source_line, l.sha256,
            {_ARCHIVED} AS archived_file, l.loaded_at, {{{cells}}} AS cells
        FROM traced t JOIN store.{record_type.name}_all r USING (load_id, row) JOIN store.loads l USING (load_id)
        ORDER BY {order}t.outcome <> 'record', t.outcome = 'excluded', l.source_file, load_id, row
    """)  # fmt: skip


def _by_row(connection: Connection, query: str) -> dict[tuple[str, int], list[dict[str, Any]]]:
    found: dict[tuple[str, int], list[dict[str, Any]]] = {}
    for found_row in dicts(connection, query):
        found.setdefault((found_row.pop("load_id"), found_row.pop("row")), []).append(found_row)
    return found


def archived_frames(connection: Connection) -> dict[tuple[str, int], str]:
    """By reel and frame, the stored name of a picture of it; with #page after it where that is a whole reel."""
    query = "SELECT reel, frame, min(stored), arg_min(image, stored) FROM store.frame_files GROUP BY ALL"
    return {
        (reel, frame): f"{stored}#{page}" if (page := split_page(image)[1]) else stored
        for reel, frame, stored, image in connection.execute(query).fetchall()
    }


def _frame_images(connection: Connection) -> Mapping[tuple[Any, Any], list[dict[str, str]]]:
    query = f"""SELECT reel, frame, list({{'image': image, 'archived_file': {_ARCHIVED}}} ORDER BY image, stored)
        FROM store.frame_files GROUP BY ALL"""
    return {(reel, frame): images for reel, frame, images in connection.execute(query).fetchall()}


def _written(record_type: RecordType, files: SourceFiles, load_id: str, row: int) -> dict[str, str | None]:
    """By the column's name in the file's unit. No correction shows here, and a ditto mark is still a mark."""
    parsed = files.as_written(load_id)
    cells = parsed.text.row(row, named=True)
    return {column_label(record_type, name, parsed.origins[name].unit): text for name, text in cells.items()}
