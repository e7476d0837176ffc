"""The `review` command."""

from pathlib import Path

import click

from ..context import project_root
from ..output import in_shell, say, show


@click.command()
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    default="review.xlsx",
    show_default=True,
    help="The workbook to write.",
)
@click.option("--type", "type_name", metavar="TYPE", help="Only this record type.")
@click.option("--all", "everything", is_flag=True, help="List every problem, however many are alike.")
def review(output: Path, type_name: str | None, everything: bool) -> None:
    """Write a workbook of the open problems, to decide on.

    It has the text as written, both keyings, the rule, any suggestion and a link to the frame. Fill in decisions and
    reasons, and hand it to `correct`.

    \b
    Example:
      shadbook review -o review.xlsx
    """
    from ...api.records.review import write_review

    asked = write_review(project_root(), output, type_name, everything=everything)
    counts = {
        "Problems that hold rows in quarantine": asked.errors,
        "Warnings": asked.warnings,
        "Groups that one decision can settle": len(asked.sheets["Groups"]),
        "Lines keyed only once, which another keyer skipped": asked.skipped_lines,
        "Stale corrections": len(asked.sheets["Stale"]),
    }
    show(f"Wrote {output}." + ("" if any(counts.values()) else " There is nothing to decide."))
    for what, count in counts.items():
        if count:
            show(f"  {what}: {count:,}")
    if asked.frames_keyed_once:
        show(f"  Frames keyed only once: {asked.frames_keyed_once:,}")
    if asked.unlisted:
        say(f"{asked.unlisted:,} problems are like others and are not listed one by one. To list them, add --all.")
    if any(counts.values()):
        say(f"Fill in the yellow cells, save, and run: shadbook correct {in_shell(output)}")
