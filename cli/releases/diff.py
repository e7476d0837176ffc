"""The `diff` command."""

from collections import Counter
from dataclasses import asdict
from typing import Any

import click

from ..context import project_root
from ..output import json_option, progress, show, write_json, write_rows


@click.command()
@click.argument("old")
@click.argument("new", required=False)
@click.option("--limit", default=40, show_default=True, type=click.IntRange(0), help="Most rows in each table.")
@json_option
def diff(old: str, new: str | None, limit: int, form: str) -> None:
    """List the records and estimates that changed since release OLD, and why.

    The comparison is with release NEW, or else with the project as it now is.

    \b
    Example:
      shadbook diff 2025 2026
    """
    from ...api.releases.diff import compare

    difference = compare(project_root(), old, new, progress)
    if form == "json":
        write_json(asdict(difference))
        return
    show(f"From release {old} to {f'release {new}' if new else 'now'}")
    numbers = {cause: number for number, cause in enumerate(difference.causes, start=1)}
    for cause, number in numbers.items():
        show(f"  [{number}] {cause}")
    for title, group, rows in (("Records", "type", difference.records), ("Estimates", "method", difference.estimates)):
        counts = Counter(row[group] for row in rows)
        show(f"\n{title} that differ: " + (", ".join(f"{name} {count:,}" for name, count in counts.items()) or "none"))
        _show_changes(rows[:limit], numbers)
        if len(rows) > limit:
            show(f"And {len(rows) - limit:,} more: raise --limit, or use --format json.")


def _show_changes(rows: list[dict[str, Any]], numbers: dict[str, int]) -> None:
    rows = [row | {"because": " ".join(f"[{numbers.get(cause, cause)}]" for cause in row["because"])} for row in rows]
    if rows:
        columns = [name for name in rows[0] if any(row[name] is not None for row in rows)]
        write_rows(columns, [[row[name] for name in columns] for row in rows])
