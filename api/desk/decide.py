"""Record the desk's answers as a review workbook's would be, and undo the last of them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ...errors import ShadbookError
from ...etl.review.workbook import Answer
from ..records.correct import CorrectionResult, correct_from_answers, revert_corrections
from .drafts import read_draft, save_draft


def decide(root: Path, given: Sequence[Mapping[str, str]], author: str, about: str) -> dict[str, Any]:
    """Each answer has an `id`, a `decision` and a `reason`; and perhaps a `value`, a `column` and `where` it is."""
    answers = [
        Answer(
            *(str(answer.get(part) or "").strip() for part in ("where", "id", "record", "decision", "value", "reason")),
            by="",
            other_column=str(answer.get("column") or ""),
        )
        for answer in given
    ]
    return recorded(root, correct_from_answers(root, answers, named(author)), author, about)


def named(author: str) -> str:
    if not author.strip():
        raise ShadbookError("Give your name at the top of the page first. It is recorded with each decision.")
    return author.strip()


def recorded(root: Path, result: CorrectionResult, author: str, about: str) -> dict[str, Any]:
    """What to tell the person. Their corrections are noted, so that they can be undone."""
    if ids := [entry["correction_id"] for entry, _ in result.corrections]:
        save_draft(root, ("decided", author.casefold()), {"ids": ids, "about": about})
    return {"corrections": ids, "held": result.held, "notes": result.notes}


def undo(root: Path, author: str) -> str:
    """Revert this person's last decision, and say what it was about."""
    if not (last := read_draft(root, "decided", named(author).casefold()).content):
        raise ShadbookError("You have no decision to undo. For an earlier one: shadbook correct --revert")
    revert_corrections(root, last["ids"], "Undone at the desk", author)
    save_draft(root, ("decided", author.casefold()), None)
    return last["about"]
