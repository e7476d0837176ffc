"""The `check` command."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..context import named_project, project_root
from ..output import progress, say, show
from .reading_options import reading_options, source_options

if TYPE_CHECKING:
    pass
from .load import SHOWN_PROBLEMS, show_summary


@click.command()
@reading_options
@click.option("--limit", default=100, show_default=True, type=click.IntRange(0, 10**9), help="Most errors to list.")
def check(type_name: str, files: Sequence[Path], limit: int, **options: Any) -> None:
    """Validate files, changing nothing; exit 1 on any error.

    No project is needed. Inside one, or with -C, its settings and source rules apply. For a file that does not fit,
    the source rule that would most likely read it is printed.

    \b
    Example:
      shadbook check lift conowingo_2021.csv
    """
    from ...api.folder import nearest_project
    from ...api.records.check import check_files

    root = project_root() if named_project() else nearest_project(Path())
    checked = check_files(root, type_name, files, source_options(**options), limit, progress)
    for summary in checked.summaries:
        show_summary(summary, "valid")
    for line in checked.errors:
        show(line)
    for line in checked.warnings[:SHOWN_PROBLEMS]:
        show(f"Warning: {line}")
    if len(checked.errors) == limit and any(summary.rows_quarantined for summary in checked.summaries):
        say(f"Only the first {limit:,} errors are listed. Raise --limit to see more.")
    for refusal in checked.refusals:
        say(f"Error: {refusal}")
    for rule in checked.rules:
        show(f"\n# This rule, added to shadbook.toml, would most likely read it:\n{rule.rstrip()}")
    if checked.refusals or any(summary.rows_quarantined for summary in checked.summaries):
        raise click.exceptions.Exit(1)
