"""A frame's keyings side by side, as a person sees them when deciding."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...errors import ShadbookError
from ...warehouse.connection import Connection, dicts
from ..cross_row.keyed_frames import COLUMNS
from ..validation.validate import column_label
from .edits import in_own_unit
from .frames import Frame, read_frames
from .source_files import Cell, Row, SourceFiles


@dataclass(frozen=True)
class Side:
    """One keyer's line. `cells` and `labels` are by field; `running` sums each catch so far, in the file's unit."""

    row: Row
    number: int
    cells: Mapping[str, Cell]
    labels: Mapping[str, str]
    running: Mapping[str, float]


@dataclass(frozen=True)
class AlignedLine:
    """`sides` has a place for each keyer, which is None where that keyer lacks the line or has it at `moved_to`.

    A line with a `question` must have one of its `choices`, as `frames.line_edits` takes them. The `differing`
    fields are settled by `Editor.agree_with` or `Editor.set_to`.
    """

    place: int
    sides: Sequence[Side | None]
    differing: Sequence[str]
    moved_to: int | None
    question: str | None
    choices: Sequence[str]


@dataclass(frozen=True)
class SideBySide:
    """`totals` are the page's totals as keyed, each with its keyer, field and label."""

    frame: Frame
    keyers: Sequence[str]
    lines: Sequence[AlignedLine]
    totals: Sequence[Mapping[str, Any]]


def side_by_side(connection: Connection, files: SourceFiles, reel: str, number: int) -> SideBySide:
    """Align the keyings of a frame by content, with gaps, differing cells, running sums and the decisions that fit."""
    if not (frames := read_frames(connection, [(reel, number)])):
        raise ShadbookError(f"No one has keyed a line of reel {reel} frame {number}.")
    frame, page = frames[0], frames[0].keyed.page
    running = [dict.fromkeys(COLUMNS.catch, 0.0) for _ in frame.keyed.keyers]
    lines = []
    for place, slot in enumerate(page.slots):
        sides: list[Side | None] = [None] * page.keyings
        for line in slot:
            row, sums = frame.rows[line.rows[0]], running[line.keying]
            cells = {name: files.cell(row, name) for name in line.cells}
            for name in (name for name in sums if cells[name].value is not None):
                sums[name] = round(sums[name] + in_own_unit(row.record_type[name], cells[name]), 4)
            labels = {name: column_label(row.record_type, name, cell.unit) for name, cell in cells.items()}
            sides[line.keying] = Side(row, line.number, cells, labels, dict(sums))
        moved_to = page.moves.get(place)
        choices = frame.choices(place) if moved_to is None or place < moved_to else []
        lines.append(AlignedLine(place, sides, page.differing(place), moved_to, question(frame, place), choices))
    query = "SELECT keyer, field, label, total FROM store.page_sums WHERE reel = ? AND frame = ? ORDER BY ALL"
    return SideBySide(frame, frame.keyed.keyers, lines, dicts(connection, query, [reel, number]))


def question(frame: Frame, place: int) -> str | None:
    """What a person must say about this line to settle a numbering slip, if anything."""
    page, keyers = frame.keyed.page, frame.keyed.keyers
    lines, kind = page.lines(place), frame.keyed.slips.questions.get(place)
    if kind == "unmatched":
        again = ", and has the same on another line" if lines[0].repeated else ""
        having = " and ".join(keyers[line.keying] for line in lines)
        return f"Only {having} keyed this line ({lines[0].number}){again}. Is it a line of the page?"
    if kind == "moved":
        places = ", ".join(f"{keyers[line.keying]} as line {line.number}" for line in lines)
        return f"The keyers have this line in different places: {places}. Whose place is right?"
    if kind == "numbering":
        above = {line.keying: line.number for slot in page.slots[:place] for line in slot}
        steps = ", ".join(
            f"{keyers[line.keying]} "
            + (f"goes from {above[line.keying]} to" if line.keying in above else "starts at")
            + f" {line.number}"
            for line in lines
        )
        return f"The line numbers part here: {steps}. Who counts rightly?"
    return None
