"""The geometric mean catch per angler hour in the creel and logbook surveys (Maryland DNR 2021)."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import polars as pl

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, left_out, notes, per_group
from ..references import MARYLAND_DNR_2021
from ..season_seen import judge_daily_counts, with_remarks
from .lift_cpue import geometric_cpue

_GROUP = ("species", "river", "series", "year")


def _angler_rate(days: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
    fished = days.drop_nulls("fish_per_hour")
    season = fished.filter("in_season")
    if fished.is_empty() or (season.is_empty() and days["in_season"].any()):
        raise CannotEstimate("no trip with hours caught a fish")
    if season.is_empty():
        yield Estimate("geometric", 0.0, n=fished.height, note="no trip reported one, so every day fished counts as 0")
        return
    rate = geometric_cpue(season["fish_per_hour"])
    outside = left_out(fished.height - season.height, "days before the first catch or after the last")
    if 2 * season.height < fished.height:
        overall = fished["count"].to_numpy().sum() / fished["angler_hours"].to_numpy().sum()
        outside = f"{outside}, which is most of them and flatters a poor run: all days give {overall:.3g} fish an hour"
    yield replace(rate, note=notes(rate.note, outside))


def _run(inputs: Inputs) -> Iterator[Estimate]:
    days = inputs.view("daily_angling")
    outside = days.filter(~pl.col("in_season"), pl.col("in_season").any().over(_GROUP)).select(*_GROUP, "date")
    # The note counts these as days.
    inputs.leave_out("daily_angling", outside, "before the first catch or after the last", noted=False)
    return with_remarks(per_group(days, _GROUP, ["geometric"], _angler_rate), judge_daily_counts(days, _GROUP), _GROUP)


METHOD = Method(
    name="angler_cpue",
    summary="Catch per angler hour in the creel and logbook surveys",
    needs="angler_trip",
    views=("daily_angling",),
    run=_run,
    indices=("geometric",),
    record_types=("angler_trip",),
    description="Each day's catch is divided by its angler hours. The index is the geometric mean of those rates, "
    "with 1 added before taking logarithms and taken off after. It covers the days from the season's "
    "first catch to its last.",
    references=(MARYLAND_DNR_2021,),
    series="The survey: creel, or logbook for paper and online reports together",
    quantities=(
        Quantity(
            "geometric",
            "Relative abundance: the geometric mean of the anglers' daily catch rates (CPUE)",
            "fish per angler hour",
        ),
    ),
)
