"""`Project.correct`: the options of the command as keywords."""

from pathlib import Path
from typing import Any

from ...errors import ShadbookError, did_you_mean
from ...etl.review.selection import Selection
from .correct import CorrectionResult, correct_from_workbook, correct_rows, revert_corrections

_ROWS = ("record", "file", "line", "rule", "match", "where")
_CHANGES = ("value", "blank", "multiply")
_OPTIONS = (*_ROWS, *_CHANGES, "type", "field", "accept", "both_lines_real", "exclude", "revert", "skip_outdated")


def correct_by_options(
    root: Path, workbook: Path | None, reason: str | None, by: str | None, dry_run: bool, options: dict[str, Any]
) -> dict[str, Any]:
    for name in options.keys() - _OPTIONS:
        raise ShadbookError(f"{name} is not an option of correct.{did_you_mean(name, _OPTIONS)}")
    stated = {name: value for name, value in options.items() if value is not None and value is not False}
    if workbook and reason is None and stated.keys() <= {"skip_outdated"}:
        done = correct_from_workbook(root, workbook, by, dry_run=dry_run, **stated)
    elif not workbook and stated.keys() == {"revert"}:
        done = revert_corrections(root, _several(stated["revert"]), reason or "", by, dry_run=dry_run)
    elif workbook or stated.keys() & {"revert", "skip_outdated"}:
        raise ShadbookError(
            "Give one of: a review workbook, which has its own reasons; revert; or rows and a decision."
        )
    else:
        done = _decide(root, reason or "", by, dry_run, stated)
    return {
        "corrections": [entry["correction_id"] for entry, _ in done.corrections],
        "reverted": done.reverted,
        "notes": done.notes,
        "rows_quarantined": done.held[1],
    }


def _decide(root: Path, reason: str, by: str | None, dry_run: bool, stated: dict[str, Any]) -> CorrectionResult:
    changes = stated.keys() & _CHANGES
    if not any(stated.get(name) for name in _ROWS):
        raise ShadbookError(f"Say which rows, with one of: {', '.join(_ROWS)}.")
    if len(changes) + len(stated.keys() & {"exclude", "both_lines_real"}) + ("accept" in stated and not changes) != 1:
        raise ShadbookError("Give one decision: value, blank, multiply, accept, both_lines_real or exclude.")
    if changes and "field" not in stated:
        raise ShadbookError("Say which column, with field.")
    if {"exclude", "field"} <= stated.keys() and not stated.keys() & {"match", "rule"}:
        raise ShadbookError("exclude leaves out whole rows. To empty one cell, use blank.")
    texts = {name: str(stated[name]) for name in ("type", "file", "rule", "match", "where") if name in stated}
    selection = Selection(records=_several(stated.get("record", ())), lines=_several(stated.get("line", ())), **texts)
    figures = {name: str(stated[name]) for name in changes - {"blank"}} or ({"value": ""} if changes else {})
    return correct_rows(
        root,
        selection,
        reason,
        by,
        column=stated.get("field"),
        value=figures.get("value"),
        multiply=figures.get("multiply"),
        accept="accept" in stated,
        both_real="both_lines_real" in stated,
        dry_run=dry_run,
    )


def _several(value: Any) -> tuple:
    return (value,) if isinstance(value, str | int) else tuple(value)
