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
    help="Write the report to this file.  [default: reports/report.html in the project, or a name such as "
    "report-york.html or report-public.html beside it]",
)
@click.option(
    "--figures",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Also save every figure in this folder as SVG, PDF and 300-dpi PNG, with its numbers and caption.",
)
@click.option("--river", "rivers", multiple=True, metavar="RIVER", help="Cover only this river. May be repeated.")
@click.option(
    "--section",
    "sections",
    multiple=True,
    metavar="SECTION",
    help="Give only this section, with its methods. May be repeated. The sections are status, trends, adults, "
    "juveniles, dams, monitoring, ages, targets, indices, changes, methods, quality and diagnostics.",
)
@click.option("--author", metavar="TEXT", help="Who prepared it.  [default: the setting report.author]")
@click.option("--public", is_flag=True, help="Withhold names, and commercial figures that rest on too few fishers.")
def report(
    output: Path | None,
    figures: Path | None,
    rivers: tuple[str, ...],
    sections: tuple[str, ...],
    author: str | None,
    public: bool,
) -> None:
    """Write the report: one HTML file that opens offline and prints.

    Estimates and the audit are brought up to date first. New files in incoming/ are not loaded: refresh does that.

    \b
    Example:
      shadbook report --river york --author "Stock assessment unit"
      shadbook report -o shad.html --figures figures
    """
    from ...api.results.report import write_report

    page, *saved = write_report(
        project_root(), output, figures, progress, rivers=rivers, sections=sections, author=author, public=public
    )
    show(str(page))
    if figures:
        count = sum(path.suffix == ".pdf" for path in saved)
        say(f"Figures saved in {figures}: {count}" if count else "There is no figure to save, as nothing is estimated.")
