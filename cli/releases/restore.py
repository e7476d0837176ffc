"""The `restore` command."""

from pathlib import Path

import click

from ..output import progress, show


@click.command()
@click.argument("bag", type=click.Path(path_type=Path))
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
def restore(bag: Path, folder: Path) -> None:
    """Verify a bag that export made, and make its project again in a new folder.

    \b
    Example:
      shadbook restore shad-2025.zip shad
    """
    from ...api.releases.restore import restore_project

    restore_project(bag, folder, progress)
    show(f"Restored the project in {folder}")
