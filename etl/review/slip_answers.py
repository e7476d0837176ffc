"""Decisions on whole lines of microfilm, gathered by frame from a workbook's answers or from chosen rows."""

from collections.abc import Iterator, Sequence

from ...errors import ShadbookError
from ..cross_row.double_keying import SLIP
from ..cross_row.slips import is_doubled, shifted_runs
from .edits import Edit, Editor
from .frames import BOTH_REAL, EXCLUDE, REAL, USE, Frame, following, frames_by_row, line_edits, read_frames
from .members import CONFLICT
from .problems import Problem
from .source_files import Row
from .workbook import Answer

_MEAN_REAL = ("accept", BOTH_REAL, "this value", "this value, accepted", "blank", "multiply")


class LineAnswers:
    """Collects the answers about each frame's lines, since they take effect together."""

    def __init__(self, editor: Editor, rows: Sequence[Row]) -> None:
        self._editor, self._frames = editor, frames_by_row(editor.connection, rows)
        self._decided: dict[Frame, dict[int, tuple[str, Answer]]] = {}
        self._split: dict[Frame, dict[int, Answer]] = {}

    def add(self, answer: Answer, decision: str, problem: Problem) -> None:
        row = problem.members[0].row
        if decision == BOTH_REAL and (problem.rule not in (CONFLICT, SLIP) or row not in self._frames):
            raise ShadbookError(f'"{BOTH_REAL}" is for keyings of microfilm that differ.')
        if row not in self._frames:
            raise ShadbookError(f"{row.place} is not a numbered line of microfilm.")
        frame = self._frames[row]
        place = frame.place_of(row)
        if problem.rule == CONFLICT:
            _require_one_line(frame, problem.rows)
            self._split.setdefault(frame, {})[place] = answer
        else:
            self._decided.setdefault(frame, {})[place] = (_in_frame_words(frame, place, decision), answer)

    def is_split(self, row: Row) -> bool:
        return (frame := self._frames.get(row)) is not None and frame.place_of(row) in self._split.get(frame, ())

    def edits(self, faults: list[str]) -> Iterator[tuple[Answer, list[Edit]]]:
        """Each answer with its edits. What cannot be done is added to `faults`."""
        for frame in {**self._decided, **self._split}:
            decided, split = self._decided.get(frame, {}), self._split.get(frame, {})
            answers = split | {place: answer for place, (_, answer) in decided.items()}
            try:
                edits = line_edits(self._editor, frame, {place: word for place, (word, _) in decided.items()}, split)
            except ShadbookError as error:
                faults.append(f"{answers[min(answers)].where}: {error}")
            else:
                yield from ((answers[place], own) for place, own in edits.items())


def _in_frame_words(frame: Frame, place: int, decision: str) -> str:
    """Other ways to say what becomes of a line that a keyer lacks. Only "exclude" drops one that may be real."""
    choices, lines = frame.choices(place), frame.keyed.page.lines(place)
    if REAL in choices and decision not in choices:
        having = decision in USE and any(line.keying == USE.index(decision) for line in lines)
        if having or decision in _MEAN_REAL:
            return REAL
        if decision in USE and is_doubled(lines):
            return EXCLUDE
    if decision not in choices:
        raise ShadbookError(f'"{decision}" does not fit this line. Choose one of: {"; ".join(choices)}.')
    return decision


def _require_one_line(frame: Frame, rows: Sequence[Row]) -> None:
    if len({frame.place_of(row) for row in rows}) > 1:
        raise ShadbookError(
            f'{rows[0].place} shares its number with another line of its own keying. Give one of them another "line".'
        )


def accept_numbering(editor: Editor, rows: Sequence[Row]) -> list[Edit]:
    """Settle the slips that hold these rows in favour of their keyings."""
    frames = frames_by_row(editor.connection, rows)
    slipped: dict[Frame, list[Row]] = {}
    for row in rows:
        if row in frames and frames[row].place_of(row) in frames[row].keyed.slips.held:
            slipped.setdefault(frames[row], []).append(row)
    return [
        edit
        for frame, own in slipped.items()
        for edits in line_edits(editor, frame, following(frame, own)).values()
        for edit in edits
    ]


def both_lines_real(editor: Editor, rows: Sequence[Row]) -> list[Edit]:
    """Keep both keyings of each of these lines, as lines of their own."""
    frames = frames_by_row(editor.connection, rows)
    split: dict[Frame, set[int]] = {}
    for row in rows:
        if row not in frames:
            raise ShadbookError(f"{row.place} is not a numbered line of microfilm.")
        split.setdefault(frames[row], set()).add(frames[row].place_of(row))
    return [edit for frame in split for own in line_edits(editor, frame, {}, split[frame]).values() for edit in own]


def whole_slip_edits(editor: Editor, answers: Sequence[Answer]) -> dict[Answer, list[Edit]]:
    """For the workbooks that ask about a whole run of slipped lines, with the lower numbers first.

    An answer is left out if its run is no longer found, or if to follow it might lose a line.
    """
    slipped = editor.connection.execute("SELECT DISTINCT reel, frame FROM store.slips").fetchall() if answers else []
    found: dict[Answer, list[Edit]] = {}
    for frame in read_frames(editor.connection, slipped) if slipped else ():
        right = {
            answer: (run.low, run.high)[USE.index(answer.decision)]
            for run in shifted_runs(frame.keyed.page)
            for answer in answers
            if answer.decision in USE[:2] and answer.reason and answer.problem.startswith(frame.keyed.describe(run))
        }
        lines = [line for slot in frame.keyed.page.slots for line in slot if line.keying in right.values()]
        try:
            edits = line_edits(editor, frame, following(frame, frame.rows_of(lines))) if right else {}
        except ShadbookError:
            continue
        found |= {answer: [] for answer in right}
        for own in edits.values():
            found[next(iter(right))] += own
    return found
