"""Read the keyings of microfilm frames from the warehouse, and align them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from ...schemas.records.adults import MICROFILM
from ...warehouse.connection import Connection
from .alignment import Alignment, Columns, TypedRow, align
from .queries import compared_value
from .slips import Run, Slips, find_slips

KEYED_ONCE = "keyed_once"  # accepted by a person who has found the line on the frame
NOT_FISHED = "did not fish"
_FIELDS = [MICROFILM[name] for name in MICROFILM.compared if name not in MICROFILM.key]
_IDENTITY = [field.name for field in _FIELDS if field.data_type == "date" or field.person]
_CATCH = [field.name for field in _FIELDS if field.catch]
COLUMNS = Columns(_IDENTITY, _CATCH, [field.name for field in _FIELDS if field.name not in _IDENTITY + _CATCH])


@dataclass(frozen=True)
class KeyedFrame:
    """`keyers` are in alphabetical order, so that each stays on one side. `keyings` names their files too."""

    reel: str
    frame: int
    keyers: Sequence[str]
    keyings: Sequence[str]
    page: Alignment

    @cached_property
    def slips(self) -> Slips:
        return find_slips(self.page)

    @property
    def name(self) -> str:
        return f"reel {self.reel} frame {self.frame}"

    def describe(self, run: Run) -> str:
        low, high = (f"{run.first + shift} to " if run.first < run.last else "" for shift in (0, run.shift))
        return (
            f"Numbering slip on {self.name}: what {self.keyings[run.low]} has as line{'s' if low else ''} "
            f"{low}{run.last}, {self.keyings[run.high]} has as {high}{run.last + run.shift}."
        )


def keyed_frames(connection: Connection, which: str, parameters: Sequence[object] = ()) -> list[KeyedFrame]:
    """Align the frames whose reel and frame the query `which` gives."""
    stated = {name for (name,) in connection.execute("SELECT DISTINCT field FROM store.origins").fetchall()}
    cells = ", ".join(_cell(field.name, field.catch and field.name in stated) for field in _FIELDS)
    rows = connection.execute(
        f"""
        WITH unreadable AS (
            SELECT load_id, row, list(field) AS fields, list(text) AS texts FROM store.problems
            WHERE type = 'microfilm' AND severity = 'error' AND NOT across GROUP BY ALL
        )
        SELECT k.reel, k.frame, k.keyer, k.keying, load_id, row, k.line, checked IS NOT NULL, {cells}
        FROM (FROM store.keyed_lines SEMI JOIN ({which}) USING (reel, frame)) k
        JOIN store.microfilm_rows r USING (load_id, row)
        LEFT JOIN unreadable USING (load_id, row)
        LEFT JOIN (SELECT *, true AS checked FROM store.checked_lines) USING (load_id, row)
        ORDER BY k.reel, k.frame, lower(k.keyer), k.keyer, k.keying, row""",
        parameters,
    ).fetchall()
    names, frames = [field.name for field in _FIELDS], []
    for (reel, frame), of_frame in groupby(rows, lambda row: row[:2]):
        typed = {
            who: [TypedRow(row[4:6], row[6], dict(zip(names, row[8:], strict=True)), row[7]) for row in own]
            for who, own in groupby(of_frame, lambda row: row[2:4])
        }
        keyers, keyings = zip(*typed, strict=True)
        frames.append(KeyedFrame(reel, frame, keyers, keyings, align(list(typed.values()), COLUMNS)))
    return frames


def _cell(name: str, says_not_fished: bool) -> str:
    """As in the key rule, zero, blank, illegible, unreadable and not fished all differ."""
    return f"""coalesce({compared_value(MICROFILM, name)}::VARCHAR, CASE
        WHEN list_contains(string_split(r.illegible, ', '), '{name}') THEN 'illegible'
        WHEN {says_not_fished} AND NOT r.fished THEN '{NOT_FISHED}'
        ELSE texts[nullif(list_position(fields, '{name}'), 0)] END)"""
