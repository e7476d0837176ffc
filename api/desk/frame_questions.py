"""A frame's keyings side by side, with every question that must be answered to settle it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...etl.cross_row.double_keying import PAGE_TOTAL, SLIP, TOO_FEW
from ...etl.cross_row.keyed_frames import COLUMNS, KEYED_ONCE
from ...etl.review.edits import in_own_unit
from ...etl.review.frames import BOTH_REAL, EXCLUDE, REAL, USE
from ...etl.review.members import CONFLICT
from ...etl.review.problem_lines import LineWriter
from ...etl.review.problems import Problem, open_problems, problems_by_id
from ...etl.review.side_by_side import AlignedLine, Side, SideBySide, side_by_side
from ...etl.review.source_files import Row, SourceFiles
from ...schemas.records.adults import MICROFILM
from ...warehouse.connection import Connection
from .choices import CHOICES, Choice, fitting_choices, stamped
from .pictures import frame_picture
from .reading import reading_rows

_ON_FRAME = f"""
    SELECT DISTINCT id FROM members JOIN store.microfilm_rows r USING (load_id, row)
    WHERE r.reel = ? AND r.frame = ? AND (severity = 'error' OR rule IN ('{PAGE_TOTAL}', '{KEYED_ONCE}'))"""
_WHOLE_LINE = (SLIP, KEYED_ONCE, TOO_FEW)
_ALWAYS = ("date", *COLUMNS.catch)  # shown line by line, even where all lines are alike


@dataclass
class Question:
    """One answer settles all of its problems' `ids`. `places` are its lines in the alignment; a total has none."""

    ids: list[str]
    places: list[int]
    field: str | None
    column: str | None
    text: str
    choices: list[Choice]
    suggestion: str | None = None


def frame_questions(root: Path, reel: str, frame: int) -> dict[str, Any]:
    """`columns` are those that vary or are in question; what every line has alike is in the `heading`."""
    with reading_rows(root) as (connection, files):
        page = side_by_side(connection, files, reel, frame)
        questions = _questions(connection, files, page)
        picture = frame_picture(root, connection, reel, frame)
    sides = [side for line in page.lines for side in line.sides if side]
    texts = {name: {side.cells[name].meant or "" for side in sides} for name in sides[0].cells}
    asked = {question.field for question in questions}
    varied = {name for name in texts if len(set(map(str.casefold, texts[name]))) > 1}
    own = [name for name in texts if name in asked | varied or (name in _ALWAYS and any(texts[name]))]
    labels = {name: next((s for s in sides if s.cells[name].text), sides[0]).labels[name] for name in texts}
    return {
        "picture": picture,
        "keyers": page.keyers,
        "heading": {labels[name]: text for name in texts if name not in own and (text := min(texts[name]))},
        "columns": [{"field": name, "label": labels[name], "catch": name in COLUMNS.catch} for name in own],
        "lines": [[side and _side(side, own, files) for side in line.sides] for line in page.lines],
        "moves": page.frame.keyed.page.moves,
        "totals": page.totals,
        "questions": questions,
    }


def _side(side: Side, names: list[str], files: SourceFiles) -> dict[str, Any]:
    """`figures` are the catches, in the page's unit. `corrected` has what the keyer typed in such cells."""
    cells = {name: side.cells[name] for name in names}
    written = files.as_written(side.row.load_id).text.row(side.row.row, named=True)
    typed = {name: (written.get(name) or "").strip() for name in names}
    return {
        "number": side.number,
        "texts": {
            name: str(cell.value) if name == "date" and cell.value else cell.meant for name, cell in cells.items()
        },
        "dittos": [name for name, cell in cells.items() if cell.text != cell.meant],
        "corrected": {name: typed[name] for name, cell in cells.items() if typed[name] != (cell.text or "")},
        "figures": {
            name: in_own_unit(MICROFILM[name], cell)
            for name, cell in cells.items()
            if name in COLUMNS.catch and cell.value is not None
        },
    }


def _questions(connection: Connection, files: SourceFiles, page: SideBySide) -> list[Question]:
    listed = open_problems(connection)
    ids = {
        name for (name,) in connection.execute(_ON_FRAME, [page.frame.keyed.reel, page.frame.keyed.frame]).fetchall()
    }
    listed = listed.filter(listed["id"].is_in(ids) & ~listed["echoes"])
    problems = problems_by_id(connection, listed["id"].to_list())
    writer, found = LineWriter(connection, files, problems.values()), dict[str, Question]()
    for name, same_text in listed.select("id", "same_text").rows():
        question = _question(problems[name], writer, page, files)
        # What is typed once a page differs on every line, but that is one question.
        is_heading = question.field and question.field not in (*_ALWAYS, *MICROFILM.key)
        if (first := found.setdefault(same_text if is_heading else name, question)) is not question:
            first.ids += question.ids
            first.places += question.places
            first.choices = [choice for choice in first.choices if choice.decision not in (BOTH_REAL, EXCLUDE)]
    return sorted(found.values(), key=lambda asked: (min(asked.places, default=len(page.lines)), bool(asked.field)))


def _question(problem: Problem, writer: LineWriter, page: SideBySide, files: SourceFiles) -> Question:
    answer_id = stamped(problem.id, files)
    row, words = problem.members[0].row, writer.choices(problem)
    choices, text = fitting_choices(problem, words), writer.message(problem)
    if (row.load_id, row.row) not in page.frame.places:
        return Question([answer_id], [], problem.field, problem.label, text, choices)
    line = page.lines[page.frame.place_of(row)]
    if problem.rule in _WHOLE_LINE:
        both = [choice for choice in choices if choice.decision == BOTH_REAL and REAL not in words]
        return Question([answer_id], [line.place], None, None, text, _of_line(page, line, words) + both)
    if problem.rule == CONFLICT and len(sides := _keyers_sides(page, problem)) > 1:
        unreadable = {member.side for member in problem.members if _is_unreadable(files, member.row, problem.field)}
        sides = {keyer: side for keyer, side in sides.items() if side not in unreadable}
        choices = [
            *(_is_right(page, keyer, USE[side - 1], "is right") for keyer, side in sides.items() if side <= len(USE)),
            *(choice for choice in choices if choice.decision in ("this value", BOTH_REAL)),
        ]
    return Question([answer_id], [line.place], problem.field, problem.label, text, choices, problem.suggestion)


def _is_unreadable(files: SourceFiles, row: Row, field: str | None) -> bool:
    cell = files.cell(row, field) if field else None
    return cell is not None and cell.value is None and cell.severity == "error"


def _keyers_sides(page: SideBySide, problem: Problem) -> Mapping[int, int]:
    """By each keyer's place, the side of the disagreement that they are on."""
    slots = page.frame.keyed.page.slots
    keyers = {row: line.keying for slot in slots for line in slot for row in page.frame.rows_of([line])}
    return dict(sorted((keyers[member.row], member.side) for member in problem.members if member.row in keyers))


def _of_line(page: SideBySide, line: AlignedLine, words: list[str]) -> list[Choice]:
    """For a line that a keyer lacks, to choose that keyer is to say that it is not on the page."""
    if uses := [word for word in words if word in USE]:
        return [_is_right(page, USE.index(word), word, "has its place right") for word in uses]
    keep = REAL if REAL in line.choices else "accept"
    choices = [
        _is_right(page, keyer, keep, "is right: keep the line")
        if side
        else _is_right(page, keyer, EXCLUDE, "is right: no such line")
        for keyer, side in enumerate(line.sides)
    ]
    return choices if None in line.sides else [CHOICES[keep], CHOICES[EXCLUDE]]


def _is_right(page: SideBySide, keyer: int, decision: str, saying: str) -> Choice:
    reason = "Not on the frame" if decision == EXCLUDE else "Read on the frame"
    return Choice(decision, str(keyer + 1), f"{page.keyers[keyer]} {saying}", reason, keyer=keyer)
