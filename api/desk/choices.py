"""The decisions that fit a problem, each with its words, its key and a reason to record."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...etl.review.frames import BOTH_REAL, EXCLUDE, REAL, USE
from ...etl.review.problem_lines import EITHER_ROW
from ...etl.review.problems import Problem
from ...etl.review.questions import BY_KEYER
from ...etl.review.source_files import SourceFiles


@dataclass(frozen=True)
class Choice:
    """`decision` is the review workbook's word. `keyer` is the place of the keyer whom it says is right."""

    decision: str
    key: str
    label: str
    reason: str
    takes_value: bool = False
    keyer: int | None = None


_CHOICES = (
    Choice(USE[0], "1", "Use the first", "The first row is right"),
    Choice(USE[1], "2", "Use the second", "The second row is right"),
    Choice("exclude first", "3", "Leave out the first", "The first row is not a record"),
    Choice("exclude second", "4", "Leave out the second", "The second row is not a record"),
    Choice("change first", "5", "Change the first", "The first row was mistyped", takes_value=True),
    Choice("change second", "6", "Change the second", "The second row was mistyped", takes_value=True),
    Choice("use suggestion", "s", "Use the suggestion", "A slip in typing"),
    Choice("this value", "v", "Type the value", "Read on the original", takes_value=True),
    Choice("multiply", "m", "Multiply", "Written in another unit", takes_value=True),
    Choice("accept", "a", "Right as it is", "Checked against the original"),
    Choice("blank", "e", "Empty the cell", "Nothing usable is written"),
    Choice(REAL, "a", "It is on the page", "Found on the frame"),
    Choice(BOTH_REAL, "b", "Two lines", "Each keyer skipped the other's line"),
    Choice(EXCLUDE, "x", "Leave it out", "Not a usable record"),
    Choice("drop", "x", "Drop the correction", "No longer wanted"),
)
CHOICES = {choice.decision: choice for choice in _CHOICES}
_OF_TWO_ROWS = (*USE[:2], "exclude first", "exclude second", "change first", "change second")
_OF_LIMITS = ("too_small", "too_large", "unusual")


def fitting_choices(problem: Problem, words: Sequence[str]) -> list[Choice]:
    """`words` are the choices that a review workbook lists for it."""
    words = [each for word in words for each in (_OF_TWO_ROWS if word == EITHER_ROW else [word])]
    words += ["multiply"] * (problem.rule in _OF_LIMITS)
    choices = [choice for choice in _CHOICES if choice.decision in words]
    return [
        replace(choice, label=f"Use {problem.suggestion}") if choice.decision == "use suggestion" else choice
        for choice in choices
    ]


def stamped(problem_id: str, files: SourceFiles) -> str:
    """An id as an answer gives it. The ledger's length makes the same answer, after an undo, a new decision."""
    return f"{problem_id}-{len(files.history.entries)}{BY_KEYER}"
