"""The `correct` command."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..context import project_root
from ..output import progress, say, show, show_some

if TYPE_CHECKING:
    from ...api.records.correct import CorrectionResult
    from ...etl.review.edits import Edit

_SHOWN_CHANGES = 5


@click.command()
@click.argument("workbook", required=False, type=click.Path(path_type=Path))
@click.option("--record", "records", metavar="ID", multiple=True, help="Rows: those of this record.")
@click.option("--type", "type", metavar="TYPE", help="Rows: those of this record type.")
@click.option("--file", metavar="NAME", help="Rows: those from this loaded file, or load id.")
@click.option(
    "--line",
    "lines",
    type=click.IntRange(0, 2**31 - 1),
    metavar="N",
    multiple=True,
    help="Rows: on this line of the file.",
)
@click.option("--rule", metavar="CODE", help="Rows: those with this problem, as in quarantine and flags.")
@click.option("--match", metavar="TEXT", help="Rows: those whose --field is written like this.")
@click.option("--where", metavar="SQL", help="Rows: those that meet a condition on the type's view, in its units.")
@click.option(
    "--field",
    "column",
    metavar="COLUMN",
    help="The column. female is in the file's unit; female_kg and female_lb name theirs.",
)
@click.option("--value", metavar="TEXT", help='Decision: the cell should be this. It may name a unit: "38 kg".')
@click.option("--blank", is_flag=True, help="Decision: the cell should be empty.")
@click.option("--multiply", metavar="FACTOR", help="Decision: multiply the figure as written.")
@click.option(
    "--accept", is_flag=True, help="Decision: it is right as it is. With --value: right although beyond a limit."
)
@click.option(
    "--both-lines-real", "both_real", is_flag=True, help="Decision: keyings that differ are two lines of the page."
)
@click.option("--exclude", is_flag=True, help="Decision: leave the rows out.")
@click.option("--revert", metavar="ID", multiple=True, help="Undo this correction.")
@click.option("--reason", help="Why; kept in the ledger.")
@click.option("--by", "author", metavar="NAME", help="Who decided.  [default: your login name]")
@click.option("--skip-outdated", is_flag=True, help="Record a workbook's other decisions although some no longer fit.")
@click.option("--dry-run", is_flag=True, help="Say what would be done, and change nothing.")
def correct(
    workbook: Path | None,
    revert: Sequence[str],
    reason: str | None,
    author: str | None,
    skip_outdated: bool,
    dry_run: bool,
    **options: Any,
) -> None:
    """Record decisions, from a review workbook or from options.

    No original is changed. New values are validated like any input, and all decisions are recorded or none.

    \b
    Example:
      shadbook correct review.xlsx --by "Data manager"
      shadbook correct --record logbook-0f3a9c27b1d4e6 --field female_lb --value 105 --reason "Checked"
      shadbook correct --type logbook --field hours --match maximum --value 24 --reason "All day"
      shadbook correct --file fish.csv --rule too_small --field fork_length --multiply 10 --reason "cm"
      shadbook correct --revert c12 --reason "Wrong line"
    """
    stated = {name: value for name, value in options.items() if value not in (None, False, ())}
    _require_one_way(workbook, revert, reason, skip_outdated, set(stated))

    from ...api.records.correct import correct_from_workbook, correct_rows, revert_corrections
    from ...etl.review.selection import Selection

    root, run = project_root(), {"dry_run": dry_run, "track": progress}
    if workbook:
        outcome = correct_from_workbook(root, workbook, author, skip_outdated=skip_outdated, **run)
    elif revert:
        outcome = revert_corrections(root, revert, reason or "", author, **run)
    else:
        deciding = ("column", "value", "multiply", "accept", "both_real")
        decision = {name: stated.pop(name) for name in deciding if name in stated}
        decision |= {"value": ""} if stated.pop("blank", False) else {}
        stated.pop("exclude", None)
        outcome = correct_rows(root, Selection(**stated), reason or "", author, **decision, **run)
    _show_outcome(outcome, dry_run)


def _require_one_way(
    workbook: Path | None, revert: Sequence[str], reason: str | None, skip_outdated: bool, stated: set[str]
) -> None:
    changes = stated & {"value", "blank", "multiply"}
    if [bool(workbook), bool(revert), bool(stated)].count(True) != 1:
        raise click.UsageError("Give one of: a review workbook; --revert; or rows and a decision.")
    if bool(workbook) == (reason is not None):
        raise click.UsageError("A workbook has its own reasons." if workbook else "Say why, with --reason.")
    if skip_outdated and not workbook:
        raise click.UsageError("--skip-outdated is for a workbook.")
    if not stated:
        return
    if not stated & {"records", "file", "lines", "rule", "match", "where"}:
        raise click.UsageError("Say which rows, with --record, --file, --line, --rule, --match or --where.")
    if len(changes) + len(stated & {"exclude", "both_real"}) + ("accept" in stated and not changes) != 1:
        raise click.UsageError(
            "Give one decision: --value, --blank, --multiply, --accept, --both-lines-real or --exclude."
        )
    if changes and "column" not in stated:
        raise click.UsageError("Say which column, with --field.")
    if {"exclude", "column"} <= stated and not stated & {"match", "rule"}:
        raise click.UsageError("--exclude leaves out whole rows. To empty one cell, use --blank.")


def _show_outcome(outcome: "CorrectionResult", dry_run: bool) -> None:
    for name in outcome.reverted:
        show(f"{name}: reverted")
    for entry, edits in outcome.corrections:
        rows = list(dict.fromkeys(edit.row for edit in edits))
        where = rows[0].place if len(rows) == 1 else f"{len(rows):,} rows, from {rows[0].place}"
        show(f"{entry['correction_id']} by {entry['author']}: {entry['action']}, {where}")
        changes = Counter(_in_words(edit) for edit in edits if edit.action != "exclude")
        lines = [f"  {change}" + (f" ({count:,} rows)" if count > 1 else "") for change, count in changes.items()]
        show_some(lines, "see the corrections view", _SHOWN_CHANGES)
    for note in outcome.notes:
        say(note)
    before, after = outcome.held
    show(f"Rows in quarantine: {after:,}" + (f" (were {before:,})." if before != after else ", as before."))
    if dry_run:
        say("This was a dry run: nothing was changed.")
    elif outcome.corrections or outcome.reverted:
        say("To bring the estimates up to date: shadbook estimate")


def _in_words(edit: "Edit") -> str:
    if edit.action == "accept":
        return f"{edit.rule} in {edit.field or 'the row'}"
    old, new = (f'"{text}"' if text else "blank" for text in (edit.old, edit.new))
    return f"{edit.label} {old} -> {new}, stored as {edit.stored}"
