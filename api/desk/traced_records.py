"""A record among the lines of its frame, and a correction made on the spot."""

from pathlib import Path
from typing import Any

from ...errors import ShadbookError
from ...etl.review.selection import Selection
from ...etl.review.trace import Trace
from ...hashing import digest
from ...schemas.aliases import header_meaning
from ...schemas.records import RECORD_TYPES
from ..folder import open_warehouse
from ..records.correct import correct_rows
from ..records.trace import trace_line, trace_record
from .decide import named, recorded
from .pictures import frame_picture


def record_in_place(root: Path, record_id: str) -> dict[str, Any]:
    """A record as `chosen`, among the other `records` of its frame if it is on one."""
    chosen = trace_record(root, record_id)[0]
    reel, frame = (chosen["values"].get(name) for name in ("reel", "frame"))
    found = frame_lines(root, reel, frame) if reel and frame is not None else {"records": [_with_version(chosen)]}
    return found | {"chosen": chosen["record_id"]}


def frame_lines(root: Path, reel: str, frame: int, line: int | None = None) -> dict[str, Any]:
    chosen = trace_line(root, reel, frame, line)[0]["record_id"] if line is not None else None
    records = [_with_version(record) for record in trace_line(root, reel, frame)]
    with open_warehouse(root) as connection:
        picture = frame_picture(root, connection, reel, frame)
    return {"records": records, "picture": picture, "chosen": chosen or records[0]["record_id"]}


def correct_cell(root: Path, record_id: str, version: str, column: str, value: str, reason: str, author: str) -> Any:
    """Refuses if the record is no longer the `version` that the person saw."""
    if _with_version(trace_record(root, record_id)[0])["version"] != version:
        raise ShadbookError("Nothing was changed. That record has changed since it was shown to you. Look at it again.")
    result = correct_rows(root, Selection(records=(record_id,)), reason, named(author), column=column, value=value)
    return recorded(root, result, author, f"{column} of {record_id}")


def _with_version(record: Trace) -> Trace:
    rows = [(row["load_id"], row["state"], [made["state"] for made in row["corrections"]]) for row in record["rows"]]
    return record | {"version": digest(rows)} | {"brief": in_brief(record)}


def in_brief(record: Trace) -> dict[str, Any]:
    """Its catch is in the unit of its file, where that is not the stored one."""
    row, values = record["rows"][0], record["values"]
    own: dict[str, tuple[str, Any]] = {}
    for label, figure in row["catch"].items():
        field = header_meaning(RECORD_TYPES[record["type"]], label)
        own.setdefault(field.name if field else label, (label, figure))
    place = f"{row['source_file'].rpartition('/')[2]} line {row['source_line']}"
    if values.get("reel") and values.get("line") is not None:
        place = f"reel {values['reel']} frame {values['frame']} line {values['line']}"
    return {
        "record_id": record["record_id"],
        "date": values.get("date"),
        "fisher": values.get("fisher"),
        "catch": dict(own.values()),
        "place": place,
        "left_out": record.get("reason"),
    }
