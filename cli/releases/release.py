"""The `release` command."""

import click

from ..context import project_root
from ..output import progress, show


@click.command()
@click.argument("name")
@click.option("--note", help="What this release is for; kept in the ledger.")
def release(name: str, note: str | None) -> None:
    """Freeze the data, settings, software version and estimates under a name.

    \b
    Example:
      shadbook release 2026 --note "As sent to the technical committee"
    """
    from ...api.releases.release import make_release

    entry = make_release(project_root(), name, note, progress)
    show(f"Released {name}: {entry['estimates']:,} estimates, as of ledger entry {entry['seq']}.")
