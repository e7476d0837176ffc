"""From a review workbook's answers to decisions."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from ...archive.history import History
from ...errors import ShadbookError, did_you_mean
from ..cross_row.double_keying import SLIP, TOO_FEW
from ..cross_row.keyed_frames import KEYED_ONCE
from .decisions import Decision
from .edits import Edit, Editor, as_one_record, column_named, exclude, summed_lines
from .frames import BOTH_REAL, REAL
from .members import CONFLICT, PAGE_LINE
from .problems import Problem, open_problems, problems_by_id, stale_corrections
from .slip_answers import LineAnswers, whole_slip_edits
from .workbook import DECISIONS, Answer

_OTHER_WORDS = {"value": "this value", "set": "this value", "accept as it is": "accept", "suggestion": "use suggestion"}
_TAKE_A_VALUE = ("this value", "this value, accepted", "multiply", "change first", "change second")
_SIDES = {"first": 1, "second": 2, "third": 3}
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
    edits = whole_slip_edits(editor, [answer for answer in new if not answer.by_keyer])
    covered = _problems(_coverage([answer for answer in new if answer not in edits], editor, found), editor)
    for answer, own in _edits_by_answer(covered, editor, found.faults):
        edits.setdefault(answer, []).extend(own)
    for answer, own in edits.items():
        vouched, noted = answer.decision == "this value, accepted", {"answer": answer.mark}
        own = list(dict.fromkeys(own))
        found.decisions.append(Decision(own, answer.reason, answer.by or author, answer.where, vouched, noted))
    return found


def _problems(covered: Mapping[Answer, list[str]], editor: Editor) -> dict[Answer, list[Problem]]:
    problems = {}
    for by_keyer in {answer.by_keyer for answer in covered}:
        ids = [name for answer, own in covered.items() if answer.by_keyer == by_keyer for name in own]
        problems |= problems_by_id(editor.connection, ids, by_keyer=by_keyer)
    return {answer: [problems[name] for name in ids] for answer, ids in covered.items()}


def _edits_by_answer(
    covered: Mapping[Answer, list[Problem]], editor: Editor, faults: list[str]
) -> Iterator[tuple[Answer, list[Edit]]]:
    """An answer about a whole line may come twice: for a cell that it sets, and for the frame's numbering."""
    asked = [(answer, problem) for answer, own in covered.items() for problem in own]
    lines = LineAnswers(editor, [problem.members[0].row for answer, problem in asked if _of_line(answer, problem)])
    for answer, problems in covered.items():
        try:
            yield answer, _edits(editor, lines, _decision_word(answer), answer, problems)
        except ShadbookError as error:
            faults.append(f"{answer.where}: {error}")
    for answer, problem in asked:
        merges = problem.rule == CONFLICT and answer.decision != BOTH_REAL and not answer.decision.startswith("change")
        if merges and lines.is_split(problem.members[0].row):
            faults.append(f'{answer.where}: another row says "{BOTH_REAL}" of this line. Say so here too, or clear it.')
    yield from lines.edits(faults) if not faults else ()


def _of_line(answer: Answer, problem: Problem) -> bool:
    is_found = problem.rule == TOO_FEW and answer.decision == REAL
    return problem.rule in (SLIP, KEYED_ONCE) or answer.decision == BOTH_REAL or is_found


def _coverage(answers: Sequence[Answer], editor: Editor, found: WorkbookDecisions) -> dict[Answer, list[str]]:
    """The open problems that each answer decides. Answers that decide none are noted in `found`."""
    problems = open_problems(editor.connection)
    asked = [answer.id.partition("-")[0] for answer in answers]
    members = {
        name: ids
        for column in _NARROWEST_FIRST.values()
        for name, ids in problems.filter(pl.col(column).is_in(asked)).group_by(name=column).agg("id").rows()
    }
    order = {name: place for place, name in enumerate(problems["id"])}
    echoes = set(problems.filter("echoes")["id"])
    stale = {correction["id"]: correction for correction in stale_corrections(editor.connection).to_dicts()}
    earlier = {mark.split()[0]: name for mark, name in recorded_marks(editor.files.history).items()}
    covered: dict[Answer, list[str]] = {}
    seen: dict[str, Answer] = {}
    taken: set[str] = set()
    for answer in sorted(answers, key=lambda answer: "".join(_NARROWEST_FIRST).find(answer.id[:1])):
        name, *numbers = answer.id.split("-")
        ids = sorted(members.get(name, ()), key=order.__getitem__)
        if answer.by_keyer and not name.startswith("p"):
            ids = [problem_id for problem_id in ids if problem_id not in echoes]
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
        elif not ids and not answer.by_keyer and answer.problem.startswith("Numbering slip"):
            found.outdated.append(f"{answer.where}: that slip has been settled, or must be decided line by line.")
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


def _edits(
    editor: Editor, lines: LineAnswers, decision: str, answer: Answer, problems: Sequence[Problem]
) -> list[Edit]:
    if answer.record and answer.id.startswith("p") and all(answer.record != row.record_id for row in problems[0].rows):
        raise ShadbookError("its id belongs to another row. Were only some columns sorted? Undo that, or start again.")
    if problems and _of_line(answer, problems[0]):
        for problem in problems:
            lines.add(answer, decision, problem)
        if decision not in (*_TAKE_A_VALUE, "blank"):
            return []
        if not answer.other_column:
            raise ShadbookError('this problem is with the whole line. Name the cell to change under "other column".')
    edits = [edit for problem in problems for edit in _settle(editor, decision, answer, problem)]
    if problems and not edits:
        raise ShadbookError('that would change nothing. If the cell is right as it is, choose "accept".')
    return edits


def _settle(editor: Editor, decision: str, answer: Answer, problem: Problem) -> list[Edit]:
    side = _SIDES.get(decision.rpartition(" ")[2])
    if decision == REAL:
        raise ShadbookError(f'"{REAL}" is for a line of microfilm that a keyer lacks.')
    if side:
        if problem.rule != CONFLICT or not problem.side(side):
            raise ShadbookError(f'"{decision}" is for rows that differ.')
        if decision.startswith("exclude"):
            return exclude(problem.side(side))
        if decision.startswith("change"):
            editor.require_unsummed(problem.side(side), answer.other_column or problem.label or "")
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
    value = problem.suggestion if decision == "use suggestion" else answer.value
    if value is None:
        raise ShadbookError(f"there is no suggestion for {problem.members[0].row.place}.")
    rows = problem.rows
    if summed_lines(editor.files, rows, column_named(record_type, column).name):
        rows = list(dict.fromkeys(member.row for member in problem.members))  # the sum's other lines keep their figures
        editor.require_unsummed(rows, column)
    edits = editor.set_to(rows, column, value)
    return edits + as_one_record(rows) if edits and problem.rule == CONFLICT else edits
