"""Decisions as ledger entries, and the check that their new values break no rule."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from ...archive.ledger import Entry
from ...errors import ShadbookError
from ...warehouse.connection import Connection
from ..corrections.targets import locate
from .edits import ACCEPTABLE_ERRORS, Edit
from .source_files import Row, SourceFiles

_SHOWN_REFUSALS = 15
Errors = dict[tuple[str, int], list[tuple[str | None, str, str, bool]]]  # by load and row: field, rule, message, across


@dataclass(frozen=True)
class Decision:
    """`where` says in a refusal which decision is meant. With `vouched`, a limit that the new value breaks is accepted.

    `noted` is kept in the ledger entry.
    """

    edits: Sequence[Edit]
    reason: str
    author: str
    where: str = ""
    vouched: bool = False
    noted: Mapping[str, str] = field(default_factory=dict)


def refuse(faults: Sequence[str], remedy: str = "") -> None:
    """Refuse all if there is any fault."""
    if faults := list(dict.fromkeys(faults)):
        more = [f"And {len(faults) - _SHOWN_REFUSALS:,} more."] if len(faults) > _SHOWN_REFUSALS else []
        raise ShadbookError("\n".join(["Nothing was changed.", *faults[:_SHOWN_REFUSALS], *more, remedy]).strip())


def contradictions(decisions: Sequence[Decision]) -> Iterator[str]:
    first: dict[tuple[Row, str | None], tuple[Edit, Decision]] = {}
    for decision in decisions:
        for edit in (edit for edit in decision.edits if edit.action == "set"):
            other, by = first.setdefault((edit.row, edit.field), (edit, decision))
            if other.stored != edit.stored:
                yield (
                    f"{decision.where}: this makes {edit.field} {edit.stored} in {edit.row.place}, but "
                    f"{by.where} makes it {other.stored}."
                )


def targets_of(edits: Sequence[Edit], files: SourceFiles, connection: Connection) -> dict[Edit, Entry]:
    """Each edit as the ledger keeps it. A source's rows are located together, however many decisions concern it."""
    targets, disputes = {}, _disputes(connection, edits)
    for load_id, alike in groupby(sorted(edits, key=lambda edit: edit.row.load_id), lambda edit: edit.row.load_id):
        own, load = list(alike), files.history.loads[load_id]
        cells = [(edit.row.row, edit.field if edit.action == "set" else None) for edit in own]
        for edit, target in zip(own, locate(own[0].row.record_type, files.as_written(load_id), cells), strict=True):
            stated = {"field": edit.field, "rule": edit.rule, "old": edit.old, "new": edit.new, "unit": edit.unit}
            targets[edit] = {"type": load["type"], "source_id": load["source_id"], "load_id": load_id}
            targets[edit] |= {"record_id": edit.row.record_id, "held_as": disputes.get((load_id, edit.row.row), "")}
            targets[edit] |= target | {name: value for name, value in stated.items() if value is not None}
    return targets


def _disputes(connection: Connection, edits: Sequence[Edit]) -> dict[tuple[str, int], str]:
    """The rules by which each row is set against another. They decide whether its exclusion holds in other sources."""
    found = connection.execute(
        """SELECT load_id, row, string_agg(DISTINCT rule, ' ' ORDER BY rule) FROM store.problems
        WHERE across AND severity = 'error' AND rule NOT IN ('no_parent', 'differs_from_parent', 'too_few_keyings')
            AND list_contains(?::VARCHAR[], load_id) GROUP BY ALL""",
        [list({edit.row.load_id for edit in edits})],
    ).fetchall()
    return {(load_id, row): rules for load_id, row, rules in found}


def errors_on(connection: Connection, decisions: Sequence[Decision]) -> Errors:
    """The errors of the rows that these decisions set a cell in, unless those are excluded."""
    rows = {edit.row for decision in decisions for edit in decision.edits if edit.action == "set"}
    found: Errors = {}
    for load_id, row, *error in connection.execute(
        """SELECT load_id, row, field, rule, message, across FROM store.problems
        SEMI JOIN (SELECT unnest(?::VARCHAR[]) AS load_id, unnest(?::INTEGER[]) AS row) USING (load_id, row)
        ANTI JOIN (FROM store.outcomes WHERE outcome = 'excluded') USING (load_id, row)
        WHERE severity = 'error' ORDER BY ALL""",
        [[row.load_id for row in rows], [row.row for row in rows]],
    ).fetchall():
        found.setdefault((load_id, row), []).append(tuple(error))
    return found


def broken_rules(decision: Decision, before: Errors, after: Errors) -> Iterator[tuple[Edit, str]]:
    """For each rule that a new value breaks: the edit that would accept it, and a sentence."""
    for edit in (edit for edit in decision.edits if edit.action == "set"):
        place = (edit.row.load_id, edit.row.row)
        known = {(name, rule) for name, rule, *_ in before.get(place, ())}
        for name, rule, message, across in after.get(place, ()):
            if _breaks_rule(edit, name, rule, across, known):
                hint = " If it is right even so, accept it in the same decision." if rule in ACCEPTABLE_ERRORS else ""
                where = f"{decision.where}: " if decision.where else ""
                yield (
                    Edit("accept", edit.row, name, rule),
                    f"{where}{edit.row.place} would be in error: {message}{hint}",
                )


def _breaks_rule(edit: Edit, name: str | None, rule: str, across: bool, known: set[tuple[str | None, str]]) -> bool:
    """A row may go on waiting for other reasons. And a keying put in its right place may then differ from another."""
    if rule == "conflict" and edit.row.record_type.transcribed:
        return name == edit.field and not known
    if rule == "conflict":
        return all(earlier != "conflict" for _, earlier in known)
    if across:
        return name == edit.field and rule in ("no_parent", "differs_from_parent")
    return name == edit.field or (name, rule) not in known
