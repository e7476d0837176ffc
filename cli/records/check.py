"""The `check` command."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from ..context import named_project, project_root
from ..output import progress, say, show
from .load import SHOWN_PROBLEMS, show_summary
from .reading_options import reading_options, source_options


@click.command()
@reading_options
@click.option("--limit", default=100, show_default=True, type=click.IntRange(0, 10**9), help="Most errors to list.")
def check(type_name: str, files: Sequence[Path], limit: int, **options: Any) -> None:
    """Validate files, changing nothing; exit 1 on any error.

    No project is needed. Inside one, or with -C, its settings and source rules apply. For a file that does not fit,
    or gives no measurement, a source rule is drafted, tried on the file and printed.

    \b
    Example:
      shadbook check lift conowingo_2021.csv
    """
    from ...api.folder import nearest_project
    from ...api.records.check import check_files
    from ...etl.rule_suggestion import rules_as_toml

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
    for line in checked.unread:
        show(f"Warning: {line}")
    if checked.drafts:
        show("\n## A draft for shadbook.toml. Read it first. To take a choice, remove the # from its line.")
        show(rules_as_toml(checked.drafts).rstrip())
    if checked.refusals or any(summary.rows_quarantined for summary in checked.summaries):
        raise click.exceptions.Exit(1)
