"""The geometric mean catch per angler hour in the creel and logbook surveys (Maryland DNR 2021)."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import polars as pl

from ..method import CannotEstimate, Estimate, Inputs, Method, left_out, notes, per_group
from .lift_cpue import geometric_cpue


def _angler_rate(days: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
    unusable = left_out(int(days["left_out"].sum()), "trips in quarantine, illegible or without hours")
    fished = days.drop_nulls("fish_per_hour")
    season = fished.filter("in_season")
    if season.is_empty():
        raise CannotEstimate(notes("no trip with hours caught a fish, so the season has no start or end", unusable))
    outside = left_out(fished.height - season.height, "days before the first catch or after the last")
    rate = geometric_cpue(season["fish_per_hour"])
    yield replace(rate, note=notes(rate.note, outside, unusable))


def _run(inputs: Inputs) -> Iterator[Estimate]:
    return per_group(inputs.view("daily_angling"), ("species", "river", "series", "year"), ["geometric"], _angler_rate)


METHOD = Method(
    name="angler_cpue",
    summary="Catch per angler hour in the creel and logbook surveys",
    needs="angler_trip",
    views=("daily_angling",),
    run=_run,
    indices=("geometric",),
    record_types=("angler_trip",),
    unplaced_when={"angler_trip": "survey IS NULL"},
)
