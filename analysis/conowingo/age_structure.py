"""The make-up of a year's run: ages, sexes and origins."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, Scope, Sources, left_out, notes, per_group
from ..references import MARYLAND_DNR_2021
from ..shares import percent_of, score_limits
from ..uncertainty import Z
from .age_length_key import AgeComposition, age_length_key, draw_subsample
from .age_notes import describe_ages

_GROUP = ("species", "river", "year")


def sex_ratio(females: int, males: int) -> Estimate:
    """Estimate the females for each male, which is the x of a ratio printed as "1:x" (Maryland DNR 2021).

    Args:
        females: The number of females in the sample.
        males: The number of males in the sample.

    Returns:
        The ratio, with limits from the score limits of the share of females (Wilson 1927).

    >>> sex_ratio(60, 40).value
    1.5
    """
    if not males:
        raise CannotEstimate(f"all {females:,} sexed fish are females" if females else "no fish were sexed")
    n, ratio = females + males, females / males
    lower, upper = (share / (1 - share) for share in score_limits(females / n, n))
    se = (ratio * n) ** 0.5 / males
    return Estimate("sex_ratio", ratio, se, lower, upper, n, f"females per male: {females:,} to {males:,}")


def apply_key(fish: pl.DataFrame, ages: list[int]) -> AgeComposition:
    """The age-length key of one year's rows of `age_at_length`."""
    lengths, row = np.unique(fish["length_class_mm"].cast(pl.Float64).to_numpy(), return_inverse=True)
    counts, read = fish["count"].to_numpy(), fish["age"].is_not_null().to_numpy()
    aged = np.zeros((len(lengths), len(ages)))
    aged[row[read], np.searchsorted(ages, fish["age"].drop_nulls())] = counts[read]
    return age_length_key(np.bincount(row, weights=counts), aged, lengths)


def _age_shares(catch: pl.DataFrame, fish: pl.DataFrame) -> Iterator[Estimate]:
    catch = catch.sort("age")
    ages, note = catch["age"].to_list(), describe_ages(catch)
    if catch["percent"].has_nulls():
        raise CannotEstimate("the table has no fish, or gives percentages of each sex with no sample_size")
    if catch["count"].has_nulls():
        shares, note = catch["percent"].to_numpy() / 100, notes(note, "no sample_size, so no standard error")
        yield from (Estimate("percent", 100 * p, note=note, stratum=str(a)) for a, p in zip(ages, shares, strict=True))
        yield Estimate("mean_age", float(shares @ ages), note=note)
        return

    n = float(catch["aged"].sum())
    composition = (
        apply_key(fish, ages) if catch["count"].sum() > n else age_length_key([n], [catch["count"].to_numpy()])
    )
    if composition.borrowed:
        classes = ", ".join(f"{length:g}" for length in composition.borrowed)
        note = notes(note, f"length classes with no aged fish borrow from their neighbours: {classes} mm")
    for age, share, se in zip(ages, composition.shares.clip(0, 1).tolist(), composition.se.tolist(), strict=True):
        lower, upper = score_limits(share, share * (1 - share) / se**2 if se > 1e-7 else n)
        yield Estimate("percent", 100 * share, 100 * se, 100 * lower, 100 * upper, round(n), note, stratum=str(age))
    mean, se = composition.mean(ages)
    if n < 2:
        yield Estimate("mean_age", mean, n=round(n), note=notes(note, "one fish gives no standard error"))
    else:
        yield Estimate("mean_age", mean, se, max(0.0, mean - Z * se), mean + Z * se, round(n), note)


def _hatchery_share(rows: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
    sample = rows.row(0, named=True)
    if sample["hatchery"] and sample["origin_blank"] and not sample["wild"]:
        raise CannotEstimate('only hatchery fish have an origin: enter "wild" for those examined and found unmarked')
    if examined := sample["hatchery"] + sample["wild"]:
        unexamined = left_out(sample["origin_blank"], "fish whose origin is blank")
        yield replace(percent_of("hatchery_percent", sample["hatchery"], examined), note=unexamined)


def _sexes(rows: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
    sample = rows.row(0, named=True)
    if sample["females"] + sample["males"]:
        if sample["table_rows_held"]:
            raise CannotEstimate("the age table is incomplete: some of its rows are in quarantine")
        if not sample["females"]:
            raise CannotEstimate(f"all {sample['males']:,} sexed fish are males")
        ratio = sex_ratio(sample["females"], sample["males"])
        replaced = "from fish records, in place of the age table" if sample["replaces_summary"] else None
        yield replace(ratio, note=notes(ratio.note, replaced, sample["remark"]))


def _draw_fish_to_age(inputs: Inputs) -> None:
    fish = inputs.view("fish_age").filter("in_age_sample").sort("record_id")
    size = inputs.settings.get("conowingo.subsample_size")
    drawn = [
        catch[draw_subsample(catch["date"].to_physical().fill_null(0), size, inputs.random("subsample", *group))]
        for group, catch in fish.group_by(_GROUP, maintain_order=True)
    ]
    inputs.store_table("ageing_draw", pl.concat([fish.clear(), *drawn]).select("record_id"))


def _run(inputs: Inputs) -> Iterator[Estimate]:
    samples = inputs.view("run_composition")
    catches = inputs.view("catch_at_age").partition_by(_GROUP, as_dict=True)
    keys = inputs.view("age_at_length").partition_by(_GROUP, as_dict=True)

    def ages(_: pl.DataFrame, group: dict[str, Any]) -> Iterator[Estimate]:
        if (key := tuple(group.values())) not in catches:
            raise CannotEstimate("no fish has an agreed age")
        return _age_shares(catches[key], keys.get(key, pl.DataFrame()))

    _draw_fish_to_age(inputs)
    yield from per_group(samples, _GROUP, ["percent", "mean_age"], ages)
    yield from per_group(samples, _GROUP, ["hatchery_percent"], _hatchery_share)
    yield from per_group(samples, _GROUP, ["sex_ratio"], _sexes)


def _sources(_: Inputs, scope: Scope) -> Sources:
    if "quantity" not in scope:
        return [("run_composition", scope), ("catch_at_age", scope)]
    return [("catch_at_age" if scope["quantity"] in ("percent", "mean_age") else "run_composition", scope)]


METHOD = Method(
    name="age_structure",
    summary="Shares at age, mean age, sex ratio and hatchery share; draws the fish to be aged",
    needs="fish; or age_composition",
    views=("run_composition", "catch_at_age"),
    sources=_sources,
    run=_run,
    indices=("mean_age", "sex_ratio", "hatchery_percent"),
    record_types=("fish", "age_reading", "age_composition"),
    description="The share of the run at each age comes from the aged fish, or from a published age table. Where "
    "only some of the measured fish were aged, an age-length key gives ages to the rest. The sex ratio "
    "and hatchery share are those of the fish examined.",
    references=(MARYLAND_DNR_2021,),
    quantities=(
        Quantity(
            "percent", "Age composition: the share of the year's sample at this age", "%", stratum="The age, in years"
        ),
        Quantity("mean_age", "Mean age of the year's sample", "years"),
        Quantity("sex_ratio", "Sex ratio of the fish that were sexed", "females per male"),
        Quantity("hatchery_percent", "Share of the fish examined for origin that came from a hatchery", "%"),
    ),
)
