"""Recording decisions about rows, all or none, and reverting them."""

import getpass
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...archive.ledger import Entry, new_entry
from ...errors import ShadbookError
from ...etl.archiving import file_bytes
from ...etl.cross_row.double_keying import SLIP
from ...etl.pandera_import import start_importing
from ...etl.review.answers import decisions_from_answers
from ...etl.review.dates_below import days_left_behind
from ...etl.review.decisions import Decision, broken_rules, contradictions, errors_on, refuse, targets_of
from ...etl.review.dittos import with_dittos_kept
from ...etl.review.edits import ACCEPTABLE_ERRORS, Edit, Editor, exclude
from ...etl.review.frames import frames_by_row, replaced_lines
from ...etl.review.page_totals import PageSums, changed_totals, page_sums
from ...etl.review.selection import Selection, select_rows
from ...etl.review.slip_answers import accept_numbering, both_lines_real
from ...etl.review.source_files import SourceFiles
from ...etl.review.workbook import Answer, read_answers
from ...progress import Track, untracked
from ...schemas.records import RECORD_TYPES
from ...warehouse.connection import scalar
from ..transaction import Transaction, transaction

_HELD = "SELECT count(*) FROM store.outcomes WHERE outcome = 'held'"
_DITTOED = "SELECT count(*) FROM store.corrected WHERE state = 'dittoed' AND list_contains(?::VARCHAR[], correction_id)"
_ALSO_IN = """
    SELECT list(DISTINCT source_file ORDER BY source_file)
    FROM store.corrected JOIN store.corrections c USING (correction_id, target) JOIN store.loads l USING (load_id)
    WHERE state = 'applied' AND l.source_id <> c.source_id AND list_contains(?::VARCHAR[], correction_id)"""


@dataclass
class CorrectionResult:
    """`corrections` pairs each new ledger entry with its edits. `held` is the rows in quarantine before and after."""

    corrections: list[tuple[Entry, list[Edit]]] = field(default_factory=list)
    reverted: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    held: tuple[int, int] = (0, 0)


class DecisionRecorder:
    """Records decisions within a transaction."""

    def __init__(self, txn: Transaction) -> None:
        self.txn, self.outcome = txn, CorrectionResult()
        self.files = SourceFiles(txn.history, txn.original)
        self.editor = Editor(txn.sync(), self.files)
        self.page_sums_before: PageSums | None = None  # read only once a decision touches a transcribed page

    def decide(self, decisions: Sequence[Decision]) -> None:
        """Record them, validate their sources again, and refuse if a new value breaks a rule."""
        sets = [edit for decision in decisions for edit in decision.edits if edit.action == "set"]
        frames = frames_by_row(self.txn.connection, {edit.row for edit in sets})
        self.outcome.notes += replaced_lines(sets, frames)
        decisions = with_dittos_kept(self.editor, decisions, frames)
        refuse(list(contradictions(decisions)))
        before = errors_on(self.txn.connection, decisions)
        self._record(decisions)
        after = errors_on(self.txn.sync(dict(self.files.parsed_files)), decisions)
        faults, acceptances = [], []
        for decision in decisions:
            broken = dict(broken_rules(decision, before, after))
            accepted = [edit for edit in broken if decision.vouched and edit.rule in ACCEPTABLE_ERRORS]
            acceptances.append(replace(decision, edits=accepted))
            faults += [sentence for edit, sentence in broken.items() if edit not in accepted]
        refuse(faults)
        self._record(acceptances)
        self.outcome.notes += days_left_behind(self.txn.connection, self.files, sets, frames)

    def revert(self, correction_id: str, reason: str, author: str, **noted: str) -> None:
        history = self.txn.history
        if correction_id not in history.corrections:
            raise ShadbookError(f'"{correction_id}" is not a correction. To list them: shadbook sql "from corrections"')
        if correction_id in history.reverts:
            raise ShadbookError(f"Correction {correction_id} has already been reverted.")
        self._note_page_sums(history.corrections[correction_id]["targets"])
        self.txn.record(new_entry("revert", correction_id=correction_id, reason=reason, author=author, **noted))
        self.outcome.reverted.append(correction_id)

    def drop(self, answer: Answer, correction_id: str, stale: Sequence[int], author: str) -> None:
        """Revert a correction, and record again as much of it as still counts."""
        old = self.txn.history.corrections[correction_id]
        query = "SELECT list(target) FROM store.corrected WHERE correction_id = ? AND state = 'superseded'"
        spent = {*stale, *(scalar(self.txn.connection, query, [correction_id]) or ())}
        self.revert(correction_id, answer.reason, answer.by or author, answer=answer.mark)
        if kept := [target for number, target in enumerate(old["targets"]) if number not in spent]:
            entry = self._entry(old["action"], f"{old['reason']} (kept from {correction_id})", old["author"], kept)
            self.outcome.notes.append(f"The part of {correction_id} that still fits is now {entry['correction_id']}.")

    def _record(self, decisions: Sequence[Decision]) -> None:
        edits = [edit for decision in decisions for edit in decision.edits]
        targets = targets_of(edits, self.files, self.txn.connection)
        for decision in decisions:
            for action in ("set", "accept", "exclude"):
                if edits := [edit for edit in decision.edits if edit.action == action]:
                    own = [targets[edit] for edit in edits]
                    entry = self._entry(action, decision.reason, decision.author, own, **decision.noted)
                    self.outcome.corrections.append((entry, edits))

    def _entry(self, action: str, reason: str, author: str, targets: list[Entry], **noted: str) -> Entry:
        name = f"c{len(self.txn.history.entries) + 1}"
        stated = {"correction_id": name, "action": action, "reason": reason, "author": author, **noted}
        self._note_page_sums(targets)
        return self.txn.record(new_entry("correction", **stated, targets=targets))

    def _note_page_sums(self, targets: list[Entry]) -> None:
        types = {self.txn.history.loads[target["load_id"]]["type"] for target in targets}
        if self.page_sums_before is None and any(RECORD_TYPES[name].transcribed for name in types):
            self.page_sums_before = page_sums(self.txn.connection)


@contextmanager
def _recording(root: Path, dry_run: bool, track: Track) -> Iterator[DecisionRecorder]:
    start_importing()
    with transaction(root, track) as txn:
        recorder = DecisionRecorder(txn)
        before = scalar(txn.connection, _HELD)
        yield recorder
        recorder.outcome.held = (before, scalar(txn.sync(dict(recorder.files.parsed_files)), _HELD))
        made = [entry["correction_id"] for entry, _ in recorder.outcome.corrections]
        if dittos := scalar(txn.connection, _DITTOED, [made]):
            recorder.outcome.notes.append(f"Ditto marks below those cells, which take the new value too: {dittos:,}.")
        if copies := scalar(txn.connection, _ALSO_IN, [made]):
            recorder.outcome.notes.append(f"The same rows are in {', '.join(copies)}, and are decided there too.")
        if recorder.page_sums_before:
            recorder.outcome.notes += changed_totals(recorder.page_sums_before, page_sums(txn.connection))
        if not dry_run and (recorder.outcome.corrections or recorder.outcome.reverted):
            txn.commit()


def correct_from_workbook(
    root: Path,
    path: Path,
    author: str | None = None,
    *,
    skip_outdated: bool = False,
    dry_run: bool = False,
    track: Track = untracked,
) -> CorrectionResult:
    """Record a review workbook's decisions. The workbook is only read."""
    answers = read_answers(file_bytes(path, str(path)), str(path))
    author = _author(author) if any(not answer.by for answer in answers) else ""
    with _recording(root, dry_run, track) as recorder:
        found = decisions_from_answers(answers, recorder.editor, author)
        outdated = [] if skip_outdated else found.outdated
        remedy = f"{path} is as you left it. Mend those rows and hand it in again."
        if outdated:
            remedy = (
                f"{path} is out of date, or from another project, and is as you left it. To record the decisions "
                "that still fit, add --skip-outdated; shadbook review then lists what is open now."
            )
        refuse(found.faults + outdated, remedy)
        for drop in found.drops:
            recorder.drop(*drop, author)
        recorder.decide(found.decisions)
        recorder.outcome.notes += [f"Skipped {sentence}" for sentence in found.outdated]
        if found.recorded:
            recorder.outcome.notes.append(f"Decisions recorded earlier, and left as they are: {found.recorded:,}.")
        if not answers:
            recorder.outcome.notes.append(f"No decision is filled in in {path}. Has it been saved?")
    return recorder.outcome


def correct_from_answers(root: Path, answers: Sequence[Answer], author: str | None = None) -> CorrectionResult:
    """Record answers that were given elsewhere than in a workbook, all or none."""
    author = _author(author)
    with _recording(root, False, untracked) as recorder:
        found = decisions_from_answers(answers, recorder.editor, author)
        refuse(found.outdated, "It has changed since it was shown to you. Look at it again as it is now.")
        refuse(found.faults)
        for drop in found.drops:
            recorder.drop(*drop, author)
        recorder.decide(found.decisions)
    return recorder.outcome


def correct_rows(
    root: Path,
    selection: Selection,
    reason: str,
    author: str | None = None,
    *,
    column: str | None = None,
    value: str | None = None,
    multiply: str | None = None,
    accept: bool = False,
    both_real: bool = False,
    dry_run: bool = False,
    track: Track = untracked,
) -> CorrectionResult:
    """One decision: a `value` (empty for a blank), a factor, `accept`, or with none of those, to exclude the rows.

    `accept` beside a value or a factor vouches for the result. `both_real` keeps two keyings as two lines.
    """
    reason, author = _reason(reason), _author(author)
    with _recording(root, dry_run, track) as recorder:
        editor = recorder.editor
        rows = select_rows(editor.connection, recorder.files, selection, column)
        change: Callable[..., list[Edit]] = editor.set_to if multiply is None else editor.multiply
        if both_real:
            edits, nothing = both_lines_real(editor, rows), "Those keyings do not differ."
        elif value is None and multiply is None:
            edits = editor.accept(rows, column, selection.rule) if accept else exclude(rows)
            if accept and selection.rule in (None, SLIP) and column in (None, "line"):
                edits += accept_numbering(editor, rows)
            nothing = "There is no open problem to accept there."
        else:
            if selection.records and not (selection.file or selection.lines):
                editor.require_one_line(rows, column or "")
            if multiply is None and not selection.lines and selection.match is None:
                editor.require_unsummed(rows, column or "")
            edits = change(rows, column or "", value if multiply is None else multiply)
            nothing = "That would change no cell. To vouch for a value as it is, use --accept alone."
        refuse([] if edits else [nothing])
        recorder.decide([Decision(edits, reason, author, vouched=accept)])
    return recorder.outcome


def revert_corrections(
    root: Path,
    correction_ids: Sequence[str],
    reason: str,
    author: str | None = None,
    *,
    dry_run: bool = False,
    track: Track = untracked,
) -> CorrectionResult:
    """Undo them. The ledger keeps both the correction and its undoing."""
    reason, author = _reason(reason), _author(author)
    with _recording(root, dry_run, track) as recorder:
        for correction_id in dict.fromkeys(correction_ids):
            recorder.revert(correction_id, reason, author)
    return recorder.outcome


def _reason(reason: str) -> str:
    if not reason.strip():
        raise ShadbookError("A decision needs a reason.")
    return reason.strip()


def _author(named: str | None) -> str:
    try:
        return (named or "").strip() or getpass.getuser()
    except (OSError, KeyError, ImportError):
        raise ShadbookError("Say who is deciding, with --by NAME.") from None
