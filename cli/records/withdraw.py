"""The `withdraw` command."""

import click

from ..context import project_root
from ..output import progress, show


@click.command()
@click.argument("load_id")
@click.option("--reason", required=True, help="Why; kept in the ledger.")
def withdraw(load_id: str, reason: str) -> None:
    """Take a load out of the warehouse; the archive keeps it.

    The loads view gives each LOAD_ID. A refresh leaves a withdrawn file out until it changes; `load` brings it back.

    \b
    Example:
      shadbook withdraw 3f9a1c07be52 --reason "Loaded into the wrong project"
    """
    from ...api.records.withdraw import withdraw_load

    withdrawn, kept, lapsed, sharing = withdraw_load(project_root(), load_id, reason, progress)
    show(f"Withdrew {withdrawn['source_file']} ({withdrawn['data_rows']:,} rows). The archive keeps it.")
    if sharing:
        show(f"Records that are also in another file stay, and are still counted: {', '.join(sharing[:10])}.")
    if kept:
        show(f"Its corrections that still apply, to the same rows in another file: {kept:,}.")
    if lapsed:
        show(f"Its corrections that apply to no loaded row: {lapsed:,}. They will if those rows are loaded again.")
