"""The `report` command."""

from pathlib import Path

import click

from ..context import project_root
from ..output import progress, say, show


@click.command()
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the report to this file.  [default: reports/report.html in the project]",
)
@click.option(
    "--figures",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Also save every figure in this folder as SVG, PDF and 300-dpi PNG, with its numbers and caption.",
)
def report(output: Path | None, figures: Path | None) -> None:
    """Write the report: one HTML file that opens offline.

    Estimates and the audit are brought up to date first. New files in incoming/ are not loaded: refresh does that.

    \b
    Example:
      shadbook report -o shad.html --figures figures
    """
    from ...api.results.report import write_report

    page, *saved = write_report(project_root(), output, figures, progress)
    show(str(page))
    if figures:
        count = sum(path.suffix == ".pdf" for path in saved)
        say(f"Figures saved in {figures}: {count}" if count else "There is no figure to save, as nothing is estimated.")
