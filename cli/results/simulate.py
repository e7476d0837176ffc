"""The `simulate` command."""

import json
import re

import click

from ..output import format_option, progress, show, write_rows


def _day_range(context: click.Context, option: click.Parameter, text: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d{1,9})(?:[-–](\d{1,9}))?", text.replace(" ", ""))
    if not found:
        raise click.BadParameter(f'"{text}" is not a number of days, like 12, or a range, like 20-24.')
    return int(found[1]), int(found[2] or found[1])


@click.command()
@click.option("--replicates", type=click.IntRange(min=1), default=50_000, show_default=True, help="Series to simulate.")
@click.option("--seed", type=click.IntRange(min=0), default=1953, show_default=True, help="Seed of the random draws.")
@click.option("--years", type=int, default=13, show_default=True, help="Years in each series.")
@click.option("--days", default="20-24", show_default=True, callback=_day_range, metavar="N[-M]",
              help="Days fished each year, in consecutive pairs.")  # fmt: skip
@click.option("--noise", type=float, default=0.5, show_default=True, help="Standard deviation of a day's log catch.")
@click.option("--run-curve", is_flag=True, help="Score the run_curve index too. It is slower: try --replicates 1000.")
@format_option
def simulate(
    replicates: int, seed: int, years: int, days: tuple[int, int], noise: float, run_curve: bool, form: str | None
) -> None:
    """Measure how well the run indices follow a simulated stock.

    Reports the median percent difference (MPD) of the auc and glm indices from the true biomass. The defaults are the
    design of Latour et al. 2012; change them to plan a survey. No project is needed.

    \b
    Example:
      shadbook simulate --days 12 --noise 0.7 --replicates 5000
    """
    from ...analysis.adults import simulation

    summary = simulation.simulate(
        replicates, seed=seed, years=years, days=days, noise=noise, run_curve=run_curve, progress=progress
    )
    if form == "json":
        show(json.dumps(summary, indent=1))
    elif form == "csv":
        write_rows(list(summary), [list(summary.values())], form)
    else:
        write_rows(["quantity", "value"], list(summary.items()), form)
