"""Say where a run of consecutive days did not follow a correction to the date above it."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, timedelta
from itertools import pairwise

from ...warehouse.connection import Connection
from .edits import Edit
from .frames import Frame
from .source_files import Row, SourceFiles

_DAY = timedelta(days=1)


def days_left_behind(
    connection: Connection, before: SourceFiles, edits: Iterable[Edit], frames: Mapping[Row, Frame]
) -> Iterator[str]:
    """A sentence for each line that was the day after a date that has moved, and has itself stayed.

    A date on which the keyings differed is passed over, since the other keying checks the lines below it.
    """
    dated = [edit.row for edit in edits if edit.field == "date" and edit.row in frames]
    moved = [row for row in dated if "date" not in frames[row].keyed.page.differing(frames[row].place_of(row))]
    for frame in dict.fromkeys(frames[row] for row in moved):
        now, lines = _dates(connection, frame), [line for slot in frame.keyed.page.slots for line in slot]
        said = set[int]()
        for pair in pairwise(sorted(lines, key=lambda line: (line.keying, line.number))):
            above, below = (frame.rows[line.rows[0]] for line in pair)
            first, second = (before.cell(row, "date").value for row in (above, below))
            in_run = pair[0].keying == pair[1].keying and first and second and second - first == _DAY
            if in_run and now[above] != first and now[below] == second and pair[1].number not in said:
                said.add(pair[1].number)
                yield (
                    f"On {frame.keyed.name}, line {pair[1].number} was the day after the line above, and is still "
                    f"{second}. Check it and the dates below it."
                )


def _dates(connection: Connection, frame: Frame) -> dict[Row, date | None]:
    query = "SELECT load_id, row, date FROM store.microfilm_all WHERE list_contains(?::VARCHAR[], load_id)"
    found = connection.execute(query, [list({load_id for load_id, _ in frame.rows})]).fetchall()
    dates = {(load_id, row): day for load_id, row, day in found}
    return {row: dates.get(key) for key, row in frame.rows.items()}
