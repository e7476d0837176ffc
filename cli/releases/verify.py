"""The `verify` command."""

import click

from ..context import project_root
from ..output import show


@click.command()
def verify() -> None:
    """Check that the archive is still what was written; exit 1 if it is not.

    Finds any changed, missing or unexpected file, and any edited, removed or reordered ledger entry.

    \b
    Example:
      shadbook verify
    """
    from ...api.releases.verify import verify_project

    found = verify_project(project_root())
    for fault in found.faults:
        show(fault)
    if found.faults:
        raise click.ClickException("The archive is not as it was written. Restore what is listed from a backup.")
    show(f"The archive is whole: {len(found.digests):,} ledger entries and {found.originals:,} originals.")
    show(f"Last entry's SHA-256: {found.digests[-1] if found.digests else None}")
