"""The `status` command."""

from dataclasses import asdict
from typing import Any

import click

from .context import project_root
from .output import json_option, show, show_some, write_json, write_rows

SHOWN_RULES = 12
SHOWN_FRAMES = 5


@click.command()
@json_option
def status(form: str) -> None:
    """Show what is loaded, what waits in quarantine and what is out of date.

    \b
    Example:
      shadbook -C york-river status
    """
    from ..api.status import project_status

    state = project_status(project_root())
    if form == "json":
        write_json(asdict(state))
        return
    show(
        state.name
        + (" (SYNTHETIC DATA)" if state.synthetic else "")
        + (f"; last release: {state.release}" if state.release else "")
    )
    for table in (state.types, state.problems[:SHOWN_RULES]):
        if table:
            show()
            write_rows(list(table[0]), [list(row.values()) for row in table])
    if len(state.problems) > SHOWN_RULES:
        show(f"And {len(state.problems) - SHOWN_RULES:,} more rules: see the quarantine and flags views.")
    if state.keyed_once:
        show(f"\nLines keyed only once: {sum(len(frame['lines']) for frame in state.keyed_once):,}")
        show_some([_keyed_once(frame) for frame in state.keyed_once], "see the single_keyings view", SHOWN_FRAMES)
    show()
    show_some(state.to_do or ["All is up to date." if state.types else "Nothing is loaded yet."], "see --format json")


def _keyed_once(frame: dict[str, Any]) -> str:
    where, lines = f"  reel {frame['reel']} frame {frame['frame']}", frame["lines"]
    if not frame["skipped_by"]:
        return f"{where}: the whole frame, by {frame['keyer']}"
    numbers = f"line{'s' if len(lines) > 1 else ''} {', '.join(map(str, lines))}"
    return f"{where}: {numbers} by {frame['keyer']}, skipped by {frame['skipped_by']}"
