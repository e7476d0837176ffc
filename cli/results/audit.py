"""The `audit` command."""

from collections import Counter
from pathlib import Path

import click

from ..context import project_root
from ..output import format_option, output_option, say, write_rows


@click.command()
@format_option
@output_option
def audit(form: str | None, output: Path | None) -> None:
    """Check the records as a whole, for what no single row shows. Exit 1 if a blocking check fails.

    The table lists the findings. CSV, JSON and the audit view also have the checks that passed.

    \b
    Example:
      shadbook audit
    """
    from ...api.results.audit import run_audit

    results = run_audit(project_root())
    found = [row for row in results if row["status"] in ("failed", "crashed")]
    if output or form in ("csv", "json"):
        if form != "json":
            results = [row | {"record_ids": " ".join(row["record_ids"] or ())} for row in results]
        write_rows(list(results[0]), [list(row.values()) for row in results], form, output)
    elif found:
        write_rows(("level", "check", "message"), [(row["level"], row["check"], row["message"]) for row in found])
    levels, statuses = Counter(row["level"] for row in found), Counter(row["status"] for row in results)
    accepted = f", {statuses['accepted']:,} accepted" if statuses["accepted"] else ""
    off = f", {statuses['off']} off" if statuses["off"] else ""
    say(
        f"Findings: {levels['block']:,} blocking, {levels['warn']:,} warning{accepted}. "
        f"Other checks: {statuses['passed']} passed, {statuses['no_data']} without data{off}."
    )
    if levels["block"]:
        raise SystemExit(1)
