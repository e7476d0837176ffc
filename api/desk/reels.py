"""Each reel's frames, by how far they have come."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...errors import ShadbookError
from ...etl.cross_row.double_keying import PAGE_TOTAL
from ...etl.scans.reels import reel_frames, reel_paths
from ...warehouse.connection import Connection, dicts
from ..folder import open_warehouse
from ..state import read_history
from .keying.frames import empty_frames, own_frames

TO_DECIDE = "to decide"
_KEYINGS = 2  # that a frame is offered for, unless the project asks for more
_KEYED = f"""
    WITH faults AS (
        SELECT reel, frame, count(*) AS problems
        FROM store.problems JOIN store.microfilm_all USING (load_id, row)
        WHERE type = 'microfilm' AND outcome <> 'excluded'
            AND (severity = 'error' AND outcome = 'held' OR severity = 'warning' AND rule = '{PAGE_TOTAL}')
        GROUP BY ALL
    ), skipped AS (
        SELECT reel, frame, count(*) AS skipped FROM store.keyed_once ANTI JOIN store.checked_lines USING (load_id, row)
        WHERE skipped_by IS NOT NULL GROUP BY ALL
    ), decided AS (
        SELECT reel, frame, count(*) AS decided FROM store.corrected JOIN store.microfilm_rows USING (load_id, row)
        GROUP BY ALL
    ), keyers AS (
        SELECT reel, frame, list(DISTINCT keyer ORDER BY keyer) AS keyers FROM store.keyed_lines GROUP BY ALL
    )
    SELECT reel, frame, keyers, coalesce(problems, 0) AS problems,
        coalesce(skipped, 0) AS skipped, coalesce(decided, 0) AS decided
    FROM keyers LEFT JOIN faults USING (reel, frame) LEFT JOIN skipped USING (reel, frame)
    LEFT JOIN decided USING (reel, frame) ORDER BY reel, frame"""


@dataclass
class FrameState:
    """`state` is not keyed, once, twice (and agreed), to decide, done (after decisions) or no lines.

    `own` is what the keyer who asks has done with it. It is `wanted` of them while it lacks keyings.
    """

    frame: int
    state: str = "not keyed"
    keyers: list[str] = field(default_factory=list)
    scanned: bool = False
    own: str | None = None
    wanted: bool = False


@dataclass(frozen=True)
class Reel:
    """`fault` says why its scans cannot be used."""

    name: str
    frames: list[FrameState]
    fault: str | None = None


def list_reels(root: Path, keyer: str | None = None) -> list[Reel]:
    """The reels that are scanned, keyed or both. Nothing that anyone typed is in it."""
    needed = read_history(root).settings.get("project.keyings")
    with open_warehouse(root) as connection:
        keyed = keyed_states(connection, needed)
    names = sorted({*reel_paths(root), *keyed}, key=lambda name: (len(name), name))
    return [_reel(root, name, keyed.get(name, {}), keyer, max(needed, _KEYINGS)) for name in names]


def keyed_states(connection: Connection, needed: int) -> dict[str, dict[int, FrameState]]:
    """By reel and frame. A frame is not to be decided until it has the `needed` keyings."""
    found: dict[str, dict[int, FrameState]] = {}
    for row in dicts(connection, _KEYED):
        found.setdefault(row["reel"], {})[row["frame"]] = FrameState(row["frame"], _state(row, needed), row["keyers"])
    return found


def _state(row: dict[str, Any], needed: int) -> str:
    keyings = len(row["keyers"])
    if keyings >= needed and (row["problems"] or row["skipped"]):
        return TO_DECIDE
    return "once" if keyings == 1 else "done" if row["decided"] and keyings >= needed else "twice"


def _reel(root: Path, name: str, frames: dict[int, FrameState], keyer: str | None, keyings: int) -> Reel:
    try:
        scanned, fault = reel_frames(root, name) if name in reel_paths(root) else {}, None
    except ShadbookError as refusal:
        scanned, fault = {}, str(refusal)
    own, empty = own_frames(root, name, keyer) if keyer else {}, empty_frames(root, name)
    for number in scanned:
        frame = frames.setdefault(number, FrameState(number, "no lines" if number in empty else "not keyed"))
        is_keyer = (keyer or "").casefold() in map(str.casefold, frame.keyers)
        frame.scanned, frame.own = True, own.get(number) or ("elsewhere" if is_keyer else None)
        lacking = len(frame.keyers or empty.get(number, ())) < keyings
        frame.wanted = frame.own == "begun" or (lacking and not frame.own)
    return Reel(name, [frames[number] for number in sorted(frames)], fault)
