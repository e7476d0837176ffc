"""What may be decided about an aligned frame, and the edits that those decisions mean."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from ...errors import ShadbookError
from ...warehouse.connection import Connection
from ..cache import cached_before_change
from ..cross_row.alignment import KeyedLine, RowKey
from ..cross_row.double_keying import TOO_FEW
from ..cross_row.keyed_frames import COLUMNS, KEYED_ONCE, KeyedFrame, keyed_frames
from ..cross_row.slips import is_doubled, line_numbers
from .edits import Edit, Editor, exclude
from .source_files import ROW_COLUMNS, Row

REAL, BOTH_REAL, EXCLUDE = "line is real", "both lines are real", "exclude"
USE = ("use first", "use second", "use third")  # the keyings, in the order of KeyedFrame.keyers


@dataclass(frozen=True, eq=False)
class Frame:
    """An aligned frame, with its rows and the place of each in the alignment."""

    keyed: KeyedFrame
    rows: Mapping[RowKey, Row]
    places: Mapping[RowKey, int]

    def rows_of(self, lines: Iterable[KeyedLine]) -> list[Row]:
        return [self.rows[key] for line in lines for key in line.rows]

    def place_of(self, row: Row) -> int:
        """A moved line goes by the first of its two places."""
        place = self.places[row.load_id, row.row]
        return min(place, self.keyed.page.moves.get(place, place))

    def choices(self, place: int) -> list[str]:
        """The decisions that fit this line as a whole. Its differing cells are decided one by one."""
        page, kind = self.keyed.page, self.keyed.slips.questions.get(place)
        lines = page.lines(place)
        both = [BOTH_REAL] if page.differing(place) else []
        if kind in ("moved", "numbering"):
            return [*(USE[line.keying] for line in lines if line.keying < len(USE)), *both]
        return [*([REAL, EXCLUDE] if len(lines) < page.keyings or page.keyings == 1 else []), *both]


def read_frames(connection: Connection, frames: Collection[tuple[str, int]]) -> list[Frame]:
    """Align these frames, each given by its reel and number."""
    if len(frames) == 1:
        return cached_before_change(connection, tuple(frames), lambda: _aligned(connection, frames))
    return _aligned(connection, frames)


def _aligned(connection: Connection, frames: Collection[tuple[str, int]]) -> list[Frame]:
    which = "SELECT unnest($1::VARCHAR[]) AS reel, unnest($2::BIGINT[]) AS frame"
    named = [[reel for reel, _ in frames], [frame for _, frame in frames]]
    query = f"SELECT {ROW_COLUMNS} FROM (SELECT *, 'microfilm' AS type FROM store.microfilm_all)"
    found = connection.execute(f"{query} SEMI JOIN ({which}) USING (reel, frame)", named).fetchall()
    rows = {(row.load_id, row.row): row for row in (Row(*columns) for columns in found)}
    read = []
    for keyed in keyed_frames(connection, which, named):
        places = {key: place for place, slot in enumerate(keyed.page.slots) for line in slot for key in line.rows}
        read.append(Frame(keyed, {key: rows[key] for key in places}, places))
    return read


def frames_by_row(connection: Connection, rows: Collection[Row]) -> dict[Row, Frame]:
    """The aligned frames that these rows are on. A row that is no numbered line of microfilm has none."""
    keyed = [row for row in rows if row.record_type.transcribed]
    if not keyed:
        return {}
    frames = connection.execute(
        """SELECT DISTINCT reel, frame FROM store.keyed_lines
        SEMI JOIN (SELECT unnest(?::VARCHAR[]) AS load_id, unnest(?::INTEGER[]) AS row) USING (load_id, row)""",
        [[row.load_id for row in keyed], [row.row for row in keyed]],
    ).fetchall()
    return {row: frame for frame in read_frames(connection, frames) for row in frame.rows.values()}


def line_edits(
    editor: Editor, frame: Frame, decided: Mapping[int, str], split: Collection[int] = ()
) -> dict[int, list[Edit]]:
    """The edits that decisions on a frame's lines mean, each under the place of the decision that accounts for it.

    `decided` has one of `Frame.choices` for each place. `split` has further places at which both lines are real.
    Each line's number depends on all that is above it, so a slip's questions are answered together or not at all.
    """
    page, questions = frame.keyed.page, frame.keyed.slips.questions
    for place, decision in [*decided.items(), *((place, BOTH_REAL) for place in split)]:
        if decision not in frame.choices(place):
            fitting = " or ".join(f'"{choice}"' for choice in frame.choices(place)) or "no decision on the whole line"
            raise ShadbookError(f'"{decision}" does not fit {_line_name(frame, place)}, which takes {fitting}.')
    decided = dict(decided) | {place: BOTH_REAL for place in split if place in page.moves or place not in decided}
    split = {*split, *(place for place, decision in decided.items() if decision == BOTH_REAL)}
    edits: dict[int, list[Edit]] = {place: [] for place in sorted(decided)}
    for place, decision in decided.items():
        rows = frame.rows_of(page.lines(place))
        if decision == EXCLUDE:
            edits[place] += exclude(rows)
        elif decision == REAL or place in split:
            edits[place] += _found_on_frame(editor, rows)
    if causes := sorted(split | (questions.keys() & decided.keys())):
        if waiting := [_line_name(frame, place) for place in questions if place not in decided]:
            raise ShadbookError(
                f"the lines of {frame.keyed.name} are numbered together, so decide {' and '.join(waiting)} too."
            )
        numbers = _numbers(frame, decided, split)
        for place, slot in enumerate(page.slots):
            cause = max((cause for cause in causes if cause <= place), default=causes[0])
            for line in (line for line in slot if numbers.get(line, line.number) != line.number):
                edits[cause] += editor.set_to(frame.rows_of([line]), "line", str(numbers[line]))
    return edits


def _numbers(frame: Frame, decided: Mapping[int, str], split: Collection[int]) -> dict[KeyedLine, int]:
    page = frame.keyed.page
    dropped = {place for place, decision in decided.items() if decision == EXCLUDE}
    right = {place: USE.index(decision) for place, decision in decided.items() if decision in USE}
    for place in right.keys() & page.moves.keys():
        keying = right.pop(place)
        dropped.add(page.moves[place] if any(line.keying == keying for line in page.slots[place]) else place)
    return line_numbers(page, dropped, set(split) - dropped - page.moves.keys(), right)


def _found_on_frame(editor: Editor, rows: Iterable[Row]) -> list[Edit]:
    """The person who finds a line on the frame stands in for the keyer who skipped it."""
    rules = (KEYED_ONCE, TOO_FEW) if editor.files.settings.get("project.keyings") > 1 else (KEYED_ONCE,)
    return [Edit("accept", row, None, rule) for row in rows for rule in rules]


def following(frame: Frame, rows: Collection[Row]) -> dict[int, str]:
    """The decisions on a slip that follow from these rows' keyings being right. None drops a line that may be real."""
    page = frame.keyed.page
    right = {line.keying for slot in page.slots for line in slot if set(frame.rows_of([line])) & set(rows)}
    decided = {}
    for place, kind in frame.keyed.slips.questions.items():
        having = [line.keying for line in page.lines(place) if line.keying in right]
        if kind != "unmatched" and len(having) == 1 and having[0] < len(USE):
            decided[place] = USE[having[0]]
        elif kind != "unmatched" or (is_doubled(page.slots[place]) and having and len(right) > 1):
            raise ShadbookError("This is a numbering slip. Say whose numbers are right with --file or --line.")
        elif having or is_doubled(page.slots[place]):
            decided[place] = REAL if having else EXCLUDE
        else:
            raise ShadbookError(
                f"On {frame.keyed.name}, {_line_name(frame, place)} is not in that keying, and would be lost. "
                "Say whether it is on the page, in: shadbook review"
            )
    return decided


def replaced_lines(edits: Iterable[Edit], frames: Mapping[Row, Frame]) -> list[str]:
    """A sentence for each keyed line that loses both its date or fisher and its catch to another keying's."""
    overruled: dict[Row, list[Edit]] = {}
    for edit in edits:
        if (frame := frames.get(edit.row)) and edit.field in frame.keyed.page.differing(frame.place_of(edit.row)):
            overruled.setdefault(edit.row, []).append(edit)
    return [
        f"{row.place} ({', '.join(edit.old or 'blank' for edit in own)}) is replaced by another line's cells. "
        f'If it is on {frames[row].keyed.name} too, revert that and choose "{BOTH_REAL}".'
        for row, own in overruled.items()
        if all(any(edit.field in names for edit in own) for names in (COLUMNS.identity, COLUMNS.catch))
    ]


def _line_name(frame: Frame, place: int) -> str:
    line = frame.keyed.page.slots[place][0]
    return f"{frame.keyed.keyers[line.keying]}'s line {line.number}"
