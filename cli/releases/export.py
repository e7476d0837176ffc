"""The `export` command."""

from collections.abc import Sequence
from pathlib import Path

import click

from ..context import project_root
from ..output import progress, say, show


@click.command()
@click.argument("form", type=click.Choice(["parquet", "csv", "xlsx", "bag", "dwca"]))
@click.option("-o", "--output", required=True, type=click.Path(path_type=Path), help="The folder or file to make.")
@click.option("--public", is_flag=True, help="Leave out names, and commercial figures of fewer than three fishers.")
@click.option("--view", "views", multiple=True, metavar="NAME", help="Export this view alone; repeat it for more.")
def export(form: str, output: Path, public: bool, views: Sequence[str]) -> None:
    """Write the project in a form that others can read without Shadbook.

    \b
    parquet, csv  A folder of tables, with a Frictionless datapackage.json
    xlsx          The same tables as a workbook
    bag           A BagIt bag of the archive, for a repository and for restore
    dwca          A Darwin Core Archive of events, occurrences and absences

    A folder is zipped if its name ends in .zip. With --public, --view may name a pooled view of your own.

    \b
    Example:
      shadbook export csv --public -o exports/2025
    """
    from ...api.releases.export import export_project

    done = export_project(project_root(), form, output, public=public, views=views, track=progress)
    rows = f"{sum(done.counts.values()):,} rows in {len(done.counts)} table{'s' * (len(done.counts) != 1)}"
    show(f"Wrote {output}: " + (f"{done.counts['files']:,} files" if form == "bag" else rows))
    for remark in done.remarks:
        say(remark)
    if not public and form != "bag":
        say("It may name fishers and anglers. For one that does not, add --public.")
