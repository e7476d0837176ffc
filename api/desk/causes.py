"""What waits for a decision: frames, and all other problems grouped by their cause."""

from pathlib import Path
from typing import Any

import polars as pl

from ...errors import ShadbookError
from ...etl.cross_row.double_keying import PAGE_TOTAL, SLIP, TOO_FEW
from ...etl.cross_row.keyed_frames import KEYED_ONCE
from ...etl.review.members import CONFLICT, PAGE_LINE
from ...etl.review.problem_lines import Line, LineWriter
from ...etl.review.problems import Problem, open_problems, problems_by_id, stale_corrections
from ...etl.review.questions import grouped_by, stale_line
from ...etl.review.source_files import SourceFiles
from ...etl.validation.validate import column_label
from ...schemas.records import RECORD_TYPES
from ...schemas.records.adults import MICROFILM
from ...warehouse.connection import Connection
from .choices import CHOICES, fitting_choices, stamped
from .pictures import frame_picture
from .reading import reading_rows
from .reels import TO_DECIDE, keyed_states

STALE = "stale"
_OF_FRAMES = [CONFLICT, SLIP, TOO_FEW, PAGE_TOTAL, PAGE_LINE, KEYED_ONCE]
_MOST_LISTED = 40


def waiting_decisions(root: Path) -> dict[str, Any]:
    """The `frames` to decide, and the `causes` of other problems, each with an example."""
    with reading_rows(root) as (connection, files):
        states = keyed_states(connection, files.settings.get("project.keyings"))
        causes = (
            _other_problems(connection)
            .group_by(cause="same_rule", maintain_order=True)
            .agg(pl.col("id", "type", "label", "rule", "severity").first(), pl.col("rows").sum(), problems=pl.len())
            .to_dicts()
        )
        examples = problems_by_id(connection, [cause["id"] for cause in causes])
        stale = stale_corrections(connection).height
    causes = [cause | {"example": examples[cause["id"]].members[0].message} for cause in causes]
    frames = [
        {"reel": reel, "frame": frame.frame, "keyers": frame.keyers}
        for reel, frames in states.items()
        for frame in frames.values()
        if frame.state == TO_DECIDE
    ]
    return {"frames": frames, "causes": causes, "stale": stale}


def cause_questions(root: Path, cause: str) -> dict[str, Any]:
    """The `questions` of one cause: all of its problems together, those alike in text, and the first few singly."""
    with reading_rows(root) as (connection, files):
        if cause == STALE:
            stale = stale_corrections(connection).to_dicts()
            return {"questions": [_stale(root, connection, files, each) for each in stale], "unlisted": 0}
        found = _other_problems(connection).filter(same_rule=cause)
        groups, singles = _groups(found), found.head(_MOST_LISTED)
        problems = problems_by_id(connection, [*singles["id"], *(group["id"] for group in groups)])
        writer = LineWriter(connection, files, problems.values())

        def question(problem: Problem, line: Line, rows: int, *, alone: bool) -> dict[str, Any]:
            choices = fitting_choices(problem, writer.choices(problem))
            if line["first"] == "(any)":  # one value, or one suggestion, is not right for all
                choices = [CHOICES[choice.decision] for choice in choices if choice.decision != "this value"]
            about = {"id": stamped(str(line["id"]), files), "choices": choices, "rows": rows}
            return (
                line
                | about
                | {"columns": _columns(problem, files)}
                | (_frame(root, connection, files, problem) if alone else {})
            )

        questions = [
            question(problems[group["id"]], writer.group(problems[group["id"]], group), group["rows"], alone=False)
            for group in groups
        ]
        questions += [
            question(problems[name], writer.problem(problems[name]), rows, alone=True)
            for name, rows in singles.select("id", "rows").rows()
        ]
    return {"questions": questions, "unlisted": found.height - singles.height}


def _stale(root: Path, connection: Connection, files: SourceFiles, correction: dict[str, Any]) -> dict[str, Any]:
    """With its first row as it was when the decision was made, so that a person can find that row again."""
    target = files.history.corrections[correction["correction_id"]]["targets"][correction["targets"][0]]
    question = stale_line(correction) | {"id": stamped(correction["id"], files), "choices": [CHOICES["drop"]]}
    try:
        record_type, seen = RECORD_TYPES[target["type"]], files.as_written(target["load_id"])
    except ShadbookError:  # that version cannot be read under the present settings, which may be why it is stale
        return question
    for at in seen.rows.filter(pl.col("source_line").eq_missing(target.get("line")))["row"].head(1):
        cells = {name: text for name, text in seen.text.row(at, named=True).items() if text and name != "image"}
        labels = (column_label(record_type, name, seen.origins[name].unit) for name in cells)
        question["was"] = ", ".join(f"{label} {text}" for label, text in zip(labels, cells.values(), strict=True))
        if record_type.transcribed and all(place := seen.rows.select("reel", "frame").row(at)):
            question["picture"] = frame_picture(root, connection, *place)
    return question


def _other_problems(connection: Connection) -> pl.DataFrame:
    of_frames = (pl.col("type") == MICROFILM.name) & pl.col("rule").is_in(_OF_FRAMES)
    return open_problems(connection).filter(~of_frames, ~pl.col("echoes"))


def _groups(problems: pl.DataFrame) -> list[dict[str, Any]]:
    whole, alike = grouped_by(problems, "same_rule"), grouped_by(problems, "same_text")
    alike = alike.filter(pl.col("problems") > 1).sort("problems", descending=True, maintain_order=True)
    return [
        *whole.filter(pl.col("texts") > 1, pl.col("rule") != CONFLICT).to_dicts(),
        *alike.head(_MOST_LISTED).to_dicts(),
    ]


def _columns(problem: Problem, files: SourceFiles) -> list[str]:
    """The cells of its row that a value could be meant for."""
    row = problem.members[0].row
    origins = files.as_written(row.load_id).origins
    own = [column_label(row.record_type, name, origin.unit) for name, origin in origins.items()]
    return list(dict.fromkeys(filter(None, [problem.label, *own])))


def _frame(root: Path, connection: Connection, files: SourceFiles, problem: Problem) -> dict[str, Any]:
    row = problem.members[0].row
    if not row.record_type.transcribed:
        return {}
    reel, frame, line = (files.cell(row, name).value for name in MICROFILM.key)
    return {"picture": frame_picture(root, connection, reel, frame), "line": line} if reel and frame else {}
