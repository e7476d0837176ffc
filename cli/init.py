"""The `init` command."""

from pathlib import Path

import click

from .output import in_shell, show


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
def init(folder: Path) -> None:
    """Make a new project in DIR.

    \b
    Example:
      shadbook init york-river
    """
    from ..api.init import create_project

    create_project(folder)
    show(f"Made a project in {folder}. Its settings are in shadbook.toml.")
    show(f"Put files in {folder / 'incoming' / 'TYPE'}, then run: shadbook -C {in_shell(folder)} refresh")
