"""The `load` command."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..context import project_root
from ..output import progress, say, show
from .reading_options import reading_options, source_options

if TYPE_CHECKING:
    from ...api.records.load_summary import LoadSummary

SHOWN_PROBLEMS = 10


def show_summary(summary: "LoadSummary", loaded: str = "loaded") -> None:
    name = summary.source_file + (f" [{summary.sheet}]" if summary.sheet else "")
    flagged = f" ({summary.rows_flagged:,} with warnings)" if summary.rows_flagged else ""
    show(
        f"{name}: {'' if summary.changed else 'already loaded, unchanged: '}{summary.rows_read:,} rows read = "
        f"{summary.rows_loaded:,} {loaded}{flagged} + {summary.rows_quarantined:,} quarantined + "
        f"{summary.rows_skipped:,} skipped"
    )
    if summary.changed:
        shared = f", {summary.records_shared:,} shared with other files" if summary.records_shared else ""
        records = _counted(summary.records, f"{summary.type} record")
        show(f"  {_counted(summary.rows_loaded, 'row')} became {records}{shared}.")
        for note in summary.notes:
            show(f"  {note}")


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


@click.command()
@reading_options
@click.option("--strict", is_flag=True, help="Refuse the files if any row is bad.")
@click.option("--allow-shrink", is_flag=True, help="Let a changed file lose more than a tenth of its records.")
def load(type_name: str, files: Sequence[Path], strict: bool, allow_shrink: bool, **options: Any) -> None:
    """Archive, validate and load files of one record type.

    A bad row goes to quarantine while the others load. A file that cannot be used is refused, and then none of the
    files is loaded. A changed file replaces its earlier rows; an unchanged one changes nothing.

    \b
    Example:
      shadbook load logbook 1984.xlsx --map female_lb=Roe --set river=york
    """
    from ...api.folder import open_warehouse
    from ...api.records.load import load_files
    from ...api.records.load_summary import problem_lines
    from ...api.state import read_history

    root, given = project_root(), source_options(**options)
    summaries = load_files(root, type_name, files, given, strict=strict, allow_shrink=allow_shrink, track=progress)
    for summary in summaries:
        show_summary(summary)
    if held := [summary.load_id for summary in summaries if summary.changed and summary.rows_quarantined]:
        with open_warehouse(root) as connection:
            for line in problem_lines(connection, held, "quarantine", SHOWN_PROBLEMS):
                say(line)
        say('To see all that is held: shadbook sql "from quarantine". To decide on it: shadbook review -o review.xlsx')
    if read_history(root).settings.get("project.synthetic"):
        say("This project is synthetic. Real records belong in another: shadbook init DIR")
