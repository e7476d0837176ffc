"""The `refresh` command."""

import traceback
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..errors import EstimatorError, ShadbookError
from .context import project_root
from .output import json_option, progress, say, show, show_some, write_json
from .records.load import show_summary

if TYPE_CHECKING:
    from ..api.refresh import Refresh


@click.command()
@click.option("--dry-run", is_flag=True, help="Say what would happen, and change nothing.")
@click.option("--allow-shrink", is_flag=True, help="Let a changed file lose more than a tenth of its rows.")
@json_option
def refresh(dry_run: bool, allow_shrink: bool, form: str) -> None:
    """Load what is new in incoming/, audit, estimate and report: all or nothing.

    An unusable file, a blocking audit check or a bug in a method leaves the project as it was and exits 1.

    \b
    Example:
      shadbook -C york-river refresh --format json
    """
    from ..api.refresh import Refresh, refresh_project

    try:
        root = project_root()
    except ShadbookError as refusal:
        if form == "json":  # as when the scheduler's drive is not mounted
            write_json(Refresh(errors=[str(refusal)]).to_dict())
        raise
    try:
        summary = refresh_project(root, allow_shrink=allow_shrink, dry_run=dry_run, track=progress)
    except EstimatorError as bug:
        traceback.print_exception(bug)
        summary = Refresh(errors=[str(bug)])
    if form == "json":
        write_json(summary.to_dict())
    elif not summary.errors:
        _show_refresh(summary, root)
    if summary.errors:
        for line in (*summary.remarks, *summary.errors):  # a remark may name the remedy, as of a sheet that has gone
            say(line)
        if summary.status == "unfinished":
            raise click.ClickException("The refresh is made, but its files are not all in place.")
        raise click.ClickException("The refresh was refused, and nothing was changed.")


def _show_refresh(summary: "Refresh", root: Path) -> None:
    for load in summary.loads:
        show_summary(load)
    show_some(summary.remarks, "--format json lists them")
    show_some([f"Audit warning: {warning}" for warning in summary.audit_warnings], "shadbook audit lists them")
    show(
        f"Sources: {len(summary.loads):,} new or changed, {summary.unchanged_sources:,} unchanged. "
        f"Rows in quarantine: {summary.rows_quarantined:,}. "
        f"Estimates: {summary.estimates:,}, of which {sum(summary.estimates_moved.values()):,} are new or moved."
    )
    show(f"Report: {root / summary.report}" if summary.report else "This was a dry run: nothing was changed.")
