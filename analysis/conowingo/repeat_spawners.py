"""The share of a run that has spawned before."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import polars as pl

from ..cautions import caution
from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, notes, per_group
from ..references import MARYLAND_DNR_2021
from ..shares import percent_of, score_limits
from .age_structure import apply_key

_GROUP = ("species", "river", "year", "stratum")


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
    return _angle(repeats / fish, fish)


def _angle(share: float, fish: float) -> Estimate:
    value, lower, upper = (math.degrees(math.asin(math.sqrt(p))) for p in (share, *score_limits(share, fish)))
    return Estimate("arcsine", value, math.degrees(0.5 / math.sqrt(fish)), lower, upper, round(fish))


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


def _if_blanks_mean_none(sample: dict[str, Any], percent: Estimate) -> str | None:
    lowest = 100 * sample["repeat_spawners"] / (sample["count"] + sample["blank"])
    if sample["blank"] and (percent.value or 0) - lowest > (percent.se or 0):
        return caution(f"if blank spawning marks on aged fish mean none, repeat spawners are {lowest:.0f}%")
    return None


def _weighted_by_length(plain: Estimate, classes: pl.DataFrame) -> list[Estimate]:
    """The share among all measured fish, if it is over a standard error from that among the fish read.

    Scales are often read for a fixed number of each length, which favours the large fish that have spawned before.
    """
    if not (plain.value and plain.se and plain.n and classes["repeat_spawner"].has_nulls()):
        return []
    if classes.drop_nulls(["length_class_mm", "repeat_spawner"]).is_empty():
        return []
    key = apply_key(classes.with_columns(age=pl.col("repeat_spawner").cast(pl.Int64)), [0, 1])
    share, se = float(key.shares[1]), float(key.se[1])
    if abs(100 * share - plain.value) <= plain.se:
        return []
    # Classes with one fish read show no spread, so the key may claim more precision than the fish can give.
    fish = min(plain.n, share * (1 - share) / se**2) if se else plain.n
    lower, upper = score_limits(share, fish)
    percent = Estimate("percent", 100 * share, 100 * math.sqrt(share * (1 - share) / fish), 100 * lower, 100 * upper)
    note = f"weighted by the lengths of all fish measured, as those read ({plain.value:.1f}%) are unlike them"
    return [replace(result, n=plain.n, note=note) for result in (percent, _angle(share, fish))]


def _run(inputs: Inputs) -> Iterator[Estimate]:
    lengths = inputs.view("marks_at_length").rename({"sex": "stratum"}).partition_by(_GROUP, as_dict=True)

    def estimate(rows: pl.DataFrame, group: dict[str, Any]) -> Iterator[Estimate]:
        sample = rows.row(0, named=True)
        if reason := _incomplete(sample):
            raise CannotEstimate(reason)
        results = [repeat_spawners(sample["repeat_spawners"], sample["count"], arcsine=arc) for arc in (False, True)]
        if (key := tuple(group.values())) in lengths:
            results = _weighted_by_length(results[0], lengths[key]) or results
        replaced = "from fish records, in place of the age table" if sample["replaces_summary"] else None
        remarks = notes(sample["remark"], replaced, _if_blanks_mean_none(sample, results[0]))
        return (replace(result, note=notes(result.note, remarks)) for result in results)

    samples = inputs.view("repeat_spawning").rename({"sex": "stratum"})
    return per_group(samples, _GROUP, ["percent", "arcsine"], estimate)


METHOD = Method(
    name="repeat_spawners",
    summary="Percentage of fish that had spawned before, by sex",
    needs="fish with spawn_marks; or age_composition with repeat_spawners",
    views=("repeat_spawning", "marks_at_length"),
    run=_run,
    indices=("percent", "arcsine"),
    record_types=("fish", "age_reading", "age_composition"),
    description="A fish with one or more spawning marks on its scales has spawned before. The percentage of such "
    "fish among those read is given for each sex and for all fish, and also on the arcsine scale for "
    "tests of trend. Where the fish read are unlike all those measured, each length class is weighted by its fish.",
    references=(MARYLAND_DNR_2021,),
    stratum="The sex: female, male, or all, which includes fish of unknown sex",
    quantities=(
        Quantity("percent", "Repeat spawners: the share of the fish read that have a spawning mark", "%"),
        Quantity(
            "arcsine", "The arcsine of the square root of the share of repeat spawners, for tests of trend", "degrees"
        ),
    ),
)
