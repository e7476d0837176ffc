"""The `demo` command."""

from pathlib import Path

import click

from .output import in_shell, progress, say, show, write_rows

_HEADLINES = {
    "published": """
        SELECT method, species, river, year, round(value, 2) AS value FROM estimates
        WHERE method = 'chapman_robson' AND quantity = 'z' AND year = 2021
            OR method = 'petersen' AND quantity = 'abundance'
            OR method = 'restoration_target' AND quantity = 'abundance' AND river = 'upper_bay' AND stratum = 'mean'""",
    "synthetic": """
        SELECT river, year, round(100 * value) AS percent_of_reference,
            round(100 * lower) AS lower, round(100 * upper) AS upper
        FROM estimates WHERE method = 'stock_status' AND quantity = 'proportion' AND stratum = 'auc'
        QUALIFY year = max(year) OVER () ORDER BY river""",
}
_ABOUT = {"published": "the papers' own tables", "synthetic": "SYNTHETIC records, with planted errors"}


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
def demo(folder: Path) -> None:
    """Make two worked projects, DIR/published and DIR/synthetic.

    The first holds tables from the papers. The second holds made-up raw records of every type, drawn from a known
    population, with a list of the errors planted in them.

    \b
    Example:
      shadbook demo shad-demo
    """
    from ..api.demo import create_demo_folders
    from ..api.folder import REPORT, open_warehouse
    from ..api.refresh import refresh_project

    say("Making two projects. This takes about a minute.")
    for root in create_demo_folders(folder):
        summary = refresh_project(root, track=progress)
        if summary.errors:
            raise click.ClickException("\n".join(summary.errors))
        rows = sum(load.rows_loaded for load in summary.loads)
        show(f"\n{folder / root.name}: {_ABOUT[root.name]}")
        show(f"{rows:,} rows loaded, {summary.rows_quarantined:,} in quarantine, {summary.estimates:,} estimates:\n")
        with open_warehouse(root) as connection:
            headlines = connection.sql(_HEADLINES[root.name])
            write_rows(headlines.columns, headlines.fetchall())
    synthetic = f"shadbook -C {in_shell(folder / 'synthetic')}"
    show("\nTry next:")
    show(f"  {synthetic} status")
    show(f'  {synthetic} sql "select source_file, source_line, message from quarantine"')
    show(f"  {synthetic} trace --method auc --river york --year 1955")
    show("\nOpen the reports in a browser:")
    for name in _ABOUT:
        show(f"  {folder / name / REPORT}")
    show("\nKey, decide and trace beside the microfilm, at the desk:")
    show(f"  {synthetic} serve")
