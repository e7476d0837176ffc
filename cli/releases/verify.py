"""The `verify` command."""

import click

from ..context import project_root
from ..output import show


@click.command()
def verify() -> None:
    """Check that the archive and the warehouse are still what was written; exit 1 if not.

    Finds any changed, missing or unexpected file, and any edited, removed or reordered ledger entry. Also
    finds any change that another program has made to the warehouse.

    \b
    Example:
      shadbook verify
    """
    from ...api.releases.verify import verify_project

    found = verify_project(project_root())
    for line in filter(None, (*found.faults, found.warehouse_fault, found.remark)):
        show(line)
    if found.faults:
        raise click.ClickException("The archive is not as it was written. Restore what is listed from a backup.")
    show(f"The archive is whole: {len(found.digests):,} ledger entries and {found.originals:,} originals.")
    show(f"Last entry's SHA-256: {found.digests[-1] if found.digests else None}")
    if found.warehouse_fault:
        raise click.ClickException("The warehouse is not as it was written. Nothing is lost: run shadbook rebuild")
