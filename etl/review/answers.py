"""From a review workbook's answers to decisions."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import polars as pl

from ...archive.history import History
from ...errors import ShadbookError, did_you_mean
from ..cross_row.double_keying import SLIP
from .decisions import Decision
from .edits import Edit, Editor, column_named, exclude
from .problems import CONFLICT, PAGE_LINE, Problem, open_problems, problems_by_id, stale_corrections
from .workbook import DECISIONS, Answer

_OTHER_WORDS = {"value": "this value", "set": "this value", "accept as it is": "accept", "suggestion": "use suggestion"}
_TAKE_A_VALUE = ("this value", "this value, accepted", "multiply", "change first", "change second")
_NARROWEST_FIRST = {"p": "id", "g": "same_text", "k": "same_rule"}  # by an id's first letter


@dataclass
class WorkbookDecisions:
    """`drops` pairs an answer with a stale correction's id and its stale targets. The sentences are for a refusal."""

    decisions: list[Decision] = field(default_factory=list)
    drops: list[tuple[Answer, str, list[int]]] = field(default_factory=list)
    recorded: int = 0
    outdated: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


def recorded_marks(history: History) -> dict[str, str]:
    """The mark of each answer that the ledger has, with its correction."""
    return {entry["answer"]: entry["correction_id"] for entry in history.entries if "answer" in entry}


def decisions_from_answers(answers: Sequence[Answer], editor: Editor, author: str) -> WorkbookDecisions:
    """`author` is for the rows that name no one."""
    found, marks = WorkbookDecisions(), recorded_marks(editor.files.history)
    new = [answer for answer in answers if answer.mark not in marks]
    found.recorded = len(answers) - len(new)
    covered = _coverage(new, editor, found)
    problems = problems_by_id(editor.connection, [name for ids in covered.values() for name in ids])
    for answer, ids in covered.items():
        try:
            decision = _decision_word(answer)
            edits = _edits(editor, decision, answer, [problems[name] for name in ids])
        except ShadbookError as error:
            found.faults.append(f"{answer.where}: {error}")
        else:
            vouched, noted = decision == "this value, accepted", {"answer": answer.mark}
            found.decisions.append(Decision(edits, answer.reason, answer.by or author, answer.where, vouched, noted))
    return found


def _coverage(answers: Sequence[Answer], editor: Editor, found: WorkbookDecisions) -> dict[Answer, list[str]]:
    """The open problems that each answer decides. Answers that decide none are noted in `understood`."""
    problems = open_problems(editor.connection)
    asked = [answer.id.partition("-")[0] for answer in answers]
    members = {
        name: ids
        for column in _NARROWEST_FIRST.values()
        for name, ids in problems.filter(pl.col(column).is_in(asked)).group_by(name=column).agg("id").rows()
    }
    order = {name: place for place, name in enumerate(problems["id"])}
    stale = {correction["id"]: correction for correction in stale_corrections(editor.connection).to_dicts()}
    earlier = {mark.split()[0]: name for mark, name in recorded_marks(editor.files.history).items()}
    covered: dict[Answer, list[str]] = {}
    seen: dict[str, Answer] = {}
    taken: set[str] = set()
    for answer in sorted(answers, key=lambda answer: "".join(_NARROWEST_FIRST).find(answer.id[:1])):
        name, *numbers = answer.id.split("-")
        ids = sorted(members.get(name, ()), key=order.__getitem__)
        # A group's id says how many problems the person saw in it.
        grown = len(numbers) > 1 and numbers[0].isdecimal() and len(ids) > int(numbers[0])
        if not name:
            found.faults.append(f"{answer.where}: it has no id, so it is about no problem.")
        elif seen.setdefault(name, answer) is not answer:
            found.faults.append(f"{answer.where}: it has the same id as {seen[name].where}. Keep one.")
        elif name in stale and answer.decision == "drop" and answer.reason:
            found.drops.append((answer, stale[name]["correction_id"], stale[name]["targets"]))
        elif name in stale:
            found.faults.append(f'{answer.where}: a stale correction takes the decision "drop", with a reason.')
        elif not ids and answer.id in earlier:
            done = earlier[answer.id]
            found.outdated.append(f"{answer.where}: it was decided otherwise, by {done}. To undo that: --revert {done}")
        elif not ids or grown:
            found.outdated.append(f"{answer.where}: that problem has been settled, or its file has changed.")
        else:
            covered[answer] = [problem_id for problem_id in ids if problem_id not in taken]
            taken.update(ids)
    return covered


def _decision_word(answer: Answer) -> str:
    word = _OTHER_WORDS.get(answer.decision, answer.decision)
    if not word:
        raise ShadbookError("it is partly filled in, but has no decision. Choose one, or clear the row's yellow cells.")
    if word not in DECISIONS or word == "drop":
        raise ShadbookError(f'"{word}" is not a decision here.{did_you_mean(word, set(DECISIONS) - {"drop"})}')
    if not answer.reason:
        raise ShadbookError("it has a decision but no reason.")
    if word in _TAKE_A_VALUE and not answer.value:
        raise ShadbookError(f'"{word}" needs a value. To empty the cell, choose "blank".')
    if word not in _TAKE_A_VALUE and answer.value:
        raise ShadbookError(
            f'"{word}" takes no value, but "{answer.value}" is given. Choose "this value", or clear it.'
        )
    if answer.other_column and word not in (*_TAKE_A_VALUE, "blank"):
        raise ShadbookError(f'"{word}" takes no other column. Clear it.')
    return word


def _edits(editor: Editor, decision: str, answer: Answer, problems: Sequence[Problem]) -> list[Edit]:
    if answer.record and answer.id.startswith("p") and answer.record != problems[0].members[0].row.record_id:
        raise ShadbookError("its id belongs to another row. Were only some columns sorted? Undo that, or start again.")
    edits = [edit for problem in problems for edit in _settle(editor, decision, answer, problem)]
    if problems and not edits:
        raise ShadbookError('that would change nothing. If the cell is right as it is, choose "accept".')
    return list(dict.fromkeys(edits))


def _settle(editor: Editor, decision: str, answer: Answer, problem: Problem) -> list[Edit]:
    side = {"first": 1, "second": 2}.get(decision.rpartition(" ")[2])
    if problem.rule == SLIP:
        if decision not in ("use first", "use second"):
            raise ShadbookError('a numbering slip takes "use first" or "use second": whose line numbers are right.')
        return editor.renumber(problem.subject, low_is_right=side == 1)
    if side:
        if problem.rule != CONFLICT or not problem.side(side):
            raise ShadbookError(f'"{decision}" is for rows that differ.')
        if decision.startswith("exclude"):
            return exclude(problem.side(side))
        if decision.startswith("change"):
            return editor.set_to(problem.side(side), answer.other_column or problem.label or "", answer.value)
        return editor.agree_with(problem.side(side)[0], problem.rows, problem.field or "")
    if decision == "exclude":
        return exclude(problem.rows)
    if decision == "accept":
        if problem.rule == CONFLICT:
            raise ShadbookError('the rows differ, so say which to accept: "use first" or "use second".')
        if problem.rule == PAGE_LINE:
            raise ShadbookError("a line that is right needs no decision. Clear it.")
        return [
            editor.accept_one(member.row, problem.field, member.rule, member.severity) for member in problem.members
        ]
    column = answer.other_column or problem.label
    if not column:
        raise ShadbookError('this problem is with the whole row. Name the cell to change under "other column".')
    record_type = problem.members[0].row.record_type
    if problem.rule == CONFLICT and column_named(record_type, column).name in record_type.key:
        raise ShadbookError(f'that would change {column} in both rows. Choose "change first" or "change second".')
    if decision == "multiply":
        return editor.multiply(problem.rows, column, answer.value)
    if decision != "use suggestion":
        return editor.set_to(problem.rows, column, answer.value)
    if problem.suggestion is None:
        raise ShadbookError(f"there is no suggestion for {problem.members[0].row.place}.")
    return editor.set_to(problem.rows, column, problem.suggestion)
