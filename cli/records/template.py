"""The `template` command."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..context import named_project, project_root, type_argument
from ..output import in_shell, show

if TYPE_CHECKING:
    pass


@click.command()
@type_argument
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The workbook to write.  [default: TYPE.xlsx]",
)
@click.option(
    "--units",
    type=click.Choice(["metric", "us"]),
    default="metric",
    show_default=True,
    help="us is pounds, feet and °F.",
)
def template(type_name: str, output: Path | None, units: str) -> None:
    """Write an entry workbook, with drop-downs and limits.

    Once filled in, it loads with no options. No project is needed; inside one, its rivers and limits are used.

    \b
    Example:
      shadbook template microfilm --units us -o reel_12_keyer_a.xlsx
    """
    from ...api.folder import nearest_project
    from ...api.records.template import write_template

    output = output or Path(f"{type_name}.xlsx")
    write_template(project_root() if named_project() else nearest_project(Path()), type_name, output, units)
    show(f"Wrote {output}. When it is filled in: shadbook load {type_name} {in_shell(output)}")
