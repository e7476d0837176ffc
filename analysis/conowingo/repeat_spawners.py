"""The share of a run that has spawned before."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import polars as pl

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, per_group
from ..references import MARYLAND_DNR_2021
from ..shares import percent_of, score_limits


def repeat_spawners(repeats: int, fish: int, *, arcsine: bool = False) -> Estimate:
    """Estimate the percentage of a run that has spawned before (Maryland DNR 2021).

    Args:
        repeats: The number of fish with one or more spawning marks.
        fish: The number of fish whose marks were read, with a mark or without.
        arcsine: Give asin √share in degrees instead, the scale on which the trend is tested.

    Returns:
        The percentage or the angle, with score limits (Wilson 1927).

    >>> repeat_spawners(10, 40).value, round(repeat_spawners(10, 40, arcsine=True).value, 6)
    (25.0, 30.0)
    """
    percent = percent_of("percent", repeats, fish)
    if not arcsine:
        return percent
    share = repeats / fish
    value, lower, upper = (math.degrees(math.asin(math.sqrt(p))) for p in (share, *score_limits(share, fish)))
    return Estimate("arcsine", value, math.degrees(0.5 / math.sqrt(fish)), lower, upper, fish)


def _incomplete(sample: dict[str, Any]) -> str | None:
    """A blank may mean none or not read. To drop it would count the repeat spawners and lose the others."""
    if sample["source"] == "counts":
        if held := sample["left_out"] - sample["blank"]:
            return f"the age table is incomplete: {held:,} of its rows are in quarantine"
        if sample["blank"]:
            return f"repeat_spawners is blank in {sample['blank']:,} of the table's rows: enter 0 for none"
        if sample["one_sex"] and sample["stratum"] == "all":
            return "the age table gives one sex only"
    if not sample["count"]:
        return "no fish has a spawning history"
    if sample["blank"] and sample["count"] == sample["repeat_spawners"]:
        return "only repeat spawners have their marks written: enter 0 for a first-time spawner"
    return None


def _estimate(rows: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
    sample = rows.row(0, named=True)
    if reason := _incomplete(sample):
        raise CannotEstimate(reason)
    note = "from fish records, in place of the age table" if sample["replaces_summary"] else None
    for arcsine in (False, True):
        yield replace(repeat_spawners(sample["repeat_spawners"], sample["count"], arcsine=arcsine), note=note)


def _run(inputs: Inputs) -> Iterator[Estimate]:
    samples = inputs.view("repeat_spawning").rename({"sex": "stratum"})
    return per_group(samples, ("species", "river", "year", "stratum"), ["percent", "arcsine"], _estimate)


METHOD = Method(
    name="repeat_spawners",
    summary="Percentage of fish that had spawned before, by sex",
    needs="fish with spawn_marks; or age_composition with repeat_spawners",
    views=("repeat_spawning",),
    run=_run,
    indices=("percent", "arcsine"),
    record_types=("fish", "age_reading", "age_composition"),
    description="A fish with one or more spawning marks on its scales has spawned before. The percentage of such "
    "fish among those read is given for each sex and for all fish, and also on the arcsine scale for "
    "tests of trend.",
    references=(MARYLAND_DNR_2021,),
    stratum="The sex: female, male, or all, which includes fish of unknown sex",
    quantities=(
        Quantity("percent", "Repeat spawners: the share of the fish read that have a spawning mark", "%"),
        Quantity(
            "arcsine", "The arcsine of the square root of the share of repeat spawners, for tests of trend", "degrees"
        ),
    ),
)
