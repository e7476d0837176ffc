"""The `rebuild` command."""

from pathlib import Path

import click

from ..context import project_root
from ..output import progress, say, show


@click.command()
@click.option("--as-of", "name", metavar="NAME", help="Reproduce this release, in the file given with -o.")
@click.option("-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="A new file for that warehouse.")
def rebuild(name: str | None, output: Path | None) -> None:
    """Make the warehouse again from the archive.

    \b
    Example:
      shadbook rebuild --as-of 2025 -o release-2025.duckdb
    """
    if (name is None) != (output is None):
        raise click.UsageError("--as-of and -o go together.")
    from ...api.releases.rebuild import rebuild_release, rebuild_warehouse

    if name is None or output is None:
        history = rebuild_warehouse(project_root(), progress)
        show(f"Rebuilt the warehouse: {len(history.current):,} sources, {len(history.standing):,} corrections.")
        return
    frozen, differing = rebuild_release(project_root(), name, output, progress)
    show(f"Wrote {output}, the warehouse of release {name}.")
    if differing:
        say(f"{differing:,} of its {frozen:,} estimates come out otherwise with this software.")
        say("Its release_estimates view has them as they were released.")
    else:
        show(f"All {frozen:,} estimates come out as they were released.")
