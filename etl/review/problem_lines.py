"""Put a problem into words, as one line of a review."""

from collections.abc import Collection, Sequence
from typing import Any

from ...warehouse.connection import Connection, dicts
from ..cross_row.double_keying import PAGE_TOTAL, SLIP
from ..cross_row.keyed_frames import COLUMNS, KEYED_ONCE
from ..validation.validate import column_label
from .edits import ACCEPTABLE_ERRORS, summed_lines
from .frames import BOTH_REAL, frames_by_row
from .members import CONFLICT, PAGE_LINE
from .problems import Problem
from .side_by_side import question
from .source_files import Row, SourceFiles
from .trace import archived_frames

Line = dict[str, str | int | None]
_EFFECT = {"error": "held", "warning": "warning"}
EITHER_ROW = "use, change or exclude first or second"
_WHOLE_LINE = (SLIP, KEYED_ONCE)


class LineWriter:
    """Describes the `problems` that it is given."""

    def __init__(self, connection: Connection, files: SourceFiles, problems: Collection[Problem]) -> None:
        self._files = files
        self._images = archived_frames(connection)
        self._totals = {
            (total["load_id"], total["keyer"], total["reel"], total["frame"], total["field"]): total["agrees"]
            for total in dicts(connection, "SELECT *, total = line_sum AND unread = 0 AS agrees FROM store.page_sums")
        }
        keyers = connection.execute(
            "SELECT reel, frame, min(lower(keyer)) FROM store.keyed_lines GROUP BY ALL"
        ).fetchall()
        self._first_keyers = {(reel, frame): keyer for reel, frame, keyer in keyers}
        aligned = [problem.members[0].row for problem in problems if problem.rule in (*_WHOLE_LINE, CONFLICT)]
        self._frames = frames_by_row(connection, aligned)

    def problem(self, problem: Problem) -> Line:
        sides = self._sides(problem)
        row = next((row for side in sides for row in side), problem.members[0].row)
        page = self._page(row)
        line: Line = {
            "id": problem.id,
            "state": "loaded" if problem.rule in (PAGE_LINE, KEYED_ONCE) else _EFFECT[problem.members[0].severity],
            "where": self._where(problem, row),
            "column": problem.label,
            "problem": self.message(problem),
            "choices": "; ".join(self.choices(problem)),
            "suggestion": problem.suggestion,
            "image": self._images.get((page["reel"], page["frame"])) if page else None,
            "whole row": self._whole(row),
            "rule": problem.rule,
            "type": row.type,
            "record": row.record_id,
        }
        for name, rows in zip(("first", "second"), sides, strict=True):
            if rows:
                line |= {name: self._text(problem, rows[0]), f"{name} from": self._source(rows[0])}
                line[f"{name} keyer"] = ", ".join(dict.fromkeys(map(self._keyer, rows))) if page else None
        if problem.rule in _WHOLE_LINE:
            for name, keyer in zip(("first", "second"), self._frames[row].keyed.keyers, strict=False):
                line = {name: "(no such line)", f"{name} keyer": keyer} | line
        return line

    def group(self, example: Problem, group: dict) -> Line:
        line, files = self.problem(example), group["files"]
        more = f" and {len(files) - 1:,} more" if len(files) > 1 else ""
        line |= {
            "id": f"{group['group']}-{group['problems']}",
            "where": f"{group['rows']:,} rows of {files[0]}{more}",
            "image": None,
            "record": None,
        }
        if group["texts"] > 1:
            line |= {"first": "(any)", "second": None, "problem": f"Every {example.rule}, such as: {line['problem']}"}
            line["suggestion"] = "(each its own)" if example.suggestion else None
        return line

    def _sides(self, problem: Problem) -> tuple[Sequence[Row], Sequence[Row]]:
        """The rows to show as first and second. Of a frame's keyers, the first in the alphabet is always first."""
        first = problem.members[0].row
        if problem.rule in _WHOLE_LINE:
            frame = self._frames[first]
            lines = frame.keyed.page.lines(frame.place_of(first))
            return frame.rows_of(a for a in lines if a.keying == 0), frame.rows_of(b for b in lines if b.keying == 1)
        if problem.rule == CONFLICT:
            return problem.side(1), problem.side(2)
        other = next(iter(problem.side(2)), None) or next((row for row in problem.rows if row != first), None)
        if not (page := self._page(first)):
            return [first], [other] if other else []
        if other:
            first, other = sorted((first, other), key=lambda row: self._keyer(row).lower())
            return [first], [other]
        keyer = self._keyer(first).lower()
        return ([first], []) if keyer <= self._first_keyers.get((page["reel"], page["frame"]), keyer) else ([], [first])

    def _where(self, problem: Problem, row: Row) -> str:
        if not (page := self._page(row)):
            return self._place(row)
        frame = f"reel {page['reel']} frame {page['frame']}"
        if problem.rule == PAGE_TOTAL:
            return f"{frame} total"
        rows = [row] if problem.rule == PAGE_LINE else problem.rows
        numbers = sorted({(self._page(other) or page)["line"] for other in rows} - {None})
        return f"{frame} line {' or '.join(map(str, numbers))}" if numbers and problem.rule != SLIP else frame

    def choices(self, problem: Problem) -> list[str]:
        row = problem.members[0].row
        frame = self._frames.get(row)
        of_line = frame.choices(frame.place_of(row)) if frame else []
        if problem.rule in _WHOLE_LINE:
            return of_line
        if problem.rule == CONFLICT and BOTH_REAL in of_line:
            return ["use first", "use second", *["use third"] * bool(problem.side(3)), "this value", BOTH_REAL]
        if problem.rule == CONFLICT and summed_lines(self._files, problem.rows, problem.field or ""):
            return ["exclude first", "exclude second"]
        if problem.rule == CONFLICT:
            return [EITHER_ROW, "this value"]
        choices = ["use suggestion"] * bool(problem.suggestion) + ["this value"]
        acceptable = all(part.severity == "warning" or part.rule in ACCEPTABLE_ERRORS for part in problem.members)
        choices += ["accept"] * (acceptable and problem.rule != PAGE_LINE)
        return [*choices, *["blank"] * bool(problem.field and not row.record_type[problem.field].required), "exclude"]

    def message(self, problem: Problem) -> str:
        first = problem.members[0].row
        frame = self._frames.get(first)
        if frame and problem.rule == SLIP:
            further = frame.rows_of(line for line in frame.keyed.page.lines(frame.place_of(first)) if line.keying > 1)
            return " ".join([question(frame, frame.place_of(first)) or "", *self._third(problem, further)])
        said = list(dict.fromkeys(member.message for member in problem.members if member.rule != CONFLICT))
        if problem.rule != CONFLICT:
            return " ".join(said[:3])
        key = ", ".join(first.record_type.key)
        opening = "The keyings differ." if first.record_type.transcribed else f"Rows with the same {key} differ."
        if frame and set(frame.keyed.page.differing(frame.place_of(first))) & set(COLUMNS.identity):
            lines = " and ".join(f'"{self._brief(rows[0])}"' for rows in self._sides(problem) if rows)
            opening += f" They may be two lines, each skipped by one keyer: {lines}."
        third = self._third(problem, problem.side(3))
        agrees = [self._total_agrees(rows[0], problem.field) for rows in self._sides(problem) if rows]
        support = "first" if agrees == [True, False] else "second" if agrees == [False, True] else None
        return " ".join(
            [opening, *said[:2], *third, *([f"The page total agrees with the {support}."] if support else [])]
        )

    def _third(self, problem: Problem, rows: Sequence[Row]) -> list[str]:
        return [f"Third: {self._text(problem, row)} ({self._source(row)})." for row in rows[:1]]

    def _text(self, problem: Problem, row: Row) -> str | None:
        if problem.rule in _WHOLE_LINE:
            return f"line {self._files.cell(row, 'line').value}: {self._brief(row)}"
        if problem.field is None:
            return next((member.text for member in problem.members if member.row == row), None)
        cell, field = self._files.cell(row, problem.field), row.record_type[problem.field]
        if cell.text is None:
            return "(not fished)" if field.catch and not cell.fished else "(blank)"
        text = cell.text if cell.text == cell.meant else f"{cell.text} ({cell.meant})"
        return f"{text} {cell.unit}" if cell.unit and problem.label != f"{field.stem}_{cell.unit}" else text

    def _brief(self, row: Row) -> str:
        """Enough of a line to find it on the frame."""
        cells = (self._files.cell(row, name) for name in (*COLUMNS.identity, *COLUMNS.catch))
        return ", ".join(
            f"{cell.meant} {cell.unit}" if cell.unit and cell.value is not None else cell.meant
            for cell in cells
            if cell.meant
        )

    def _total_agrees(self, row: Row, field: str | None) -> bool | None:
        page = self._page(row)
        keyers = (page["keyer"], None) if page else ()
        places = ((row.load_id, keyer, page["reel"], page["frame"], field) for keyer in keyers if page)
        return next((self._totals[place] for place in places if place in self._totals), None)

    def _page(self, row: Row) -> dict[str, Any] | None:
        if not row.record_type.transcribed:
            return None
        values = self._files.corrected(row.load_id).rows.row(row.row, named=True)
        return values if values["reel"] is not None and values["frame"] is not None else None

    def _keyer(self, row: Row) -> str:
        return (self._page(row) or {}).get("keyer") or row.source_file

    def _source(self, row: Row) -> str:
        keyer = (self._page(row) or {}).get("keyer")
        return f"{keyer}, {self._place(row)}" if keyer else self._place(row)

    def _place(self, row: Row) -> str:
        sheet = self._files.history.loads[row.load_id]["sheet"]
        return f"{row.source_file} [{sheet}] row {row.source_line}" if sheet else row.place

    def _whole(self, row: Row) -> str:
        """Each cell as written, under its column's name in the file's unit."""
        parsed = self._files.corrected(row.load_id)
        units = {name: origin.unit for name, origin in parsed.origins.items()}
        return "; ".join(
            f"{column_label(row.record_type, name, units.get(name))} {text.strip()}"
            for name, text in parsed.text.row(row.row, named=True).items()
            if text and text.strip()
        )
