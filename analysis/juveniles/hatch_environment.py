"""When the surviving young hatched, against the water and the spawning run (Aiken 2000, chapter 2)."""

import calendar
from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ...schemas.settings import Settings
from ..method import (
    CannotEstimate,
    Estimate,
    Inputs,
    Method,
    Quantity,
    Scope,
    Sources,
    is_stated,
    left_out,
    notes,
    per_group,
)
from ..references import AIKEN_2000
from .samples import SURVEY_YEAR

_OF_WATER_ALONE = ("mean_flow", "mean_temperature", "flow_peaks")
_OF_SPAWNING = ("overlap", "percent_during")
_WATER = {"flow": "discharge_cms", "temperature": "water_temp_c"}


def flow_peaks(discharge: ArrayLike, threshold: float = 100) -> int:
    """Count the times that a river's flow rises above a threshold (Aiken 2000, chapter 2).

    Args:
        discharge: Daily flows in m³/s, in date order. A missing day (NaN) ends no peak.
        threshold: The flow, in m³/s, above which a day is part of a peak.

    Returns:
        The number of peaks, counting one that is under way on the first day.

    >>> flow_peaks([40, 120, 150, 80, 110])
    2
    """
    discharge = np.asarray(discharge, dtype=float)
    above = discharge[~np.isnan(discharge)] > threshold
    if not len(above):
        raise CannotEstimate("there is no flow")
    return int(above[0] + np.sum(above[1:] & ~above[:-1]))


def hatch_overlap(
    hatch_day: ArrayLike, day: ArrayLike, catch_rate: ArrayLike, period_days: int = 5, first_day: int = 91
) -> float:
    """Measure how far hatch dates coincide with spawning, as 100 Σ min(p, q) (Schoener 1970).

    p is a period's share of the hatch dates, and q its share of the periods' mean catch rates. This puts a number on
    the comparison in Aiken (2000, chapter 2).

    Args:
        hatch_day: The day of the year on which each juvenile hatched.
        day: The day of the year of each catch of broodstock, or of eggs and larvae.
        catch_rate: The catch rate on each of those days.
        period_days: The length of a period in days.
        first_day: A day of the year on which a period starts.

    Returns:
        The overlap in percent: 0 for none, and 100 for the same distribution.

    >>> hatch_overlap([91, 92, 93, 97], day=[92, 97], catch_rate=[1, 3])  # p is ¾ and ¼; q is ¼ and ¾
    50.0
    """
    hatched, fished = ((np.asarray(days, dtype=float) - first_day) // period_days for days in (hatch_day, day))
    periods, period_of_day = np.unique(fished, return_inverse=True)
    rates = np.bincount(period_of_day, np.asarray(catch_rate, dtype=float)) / np.bincount(period_of_day)
    if not len(hatched) or not rates.any():
        raise CannotEstimate("an overlap needs hatch dates and a catch")
    return 100 * float(np.minimum([np.mean(hatched == period) for period in periods], rates / rates.sum()).sum())


def _mean(quantity: str, days: pl.DataFrame, variable: str, expected: int, unit: str) -> Estimate:
    known = days.drop_nulls(_WATER[variable])
    if known.is_empty():
        return Estimate(
            quantity, note=f"no {variable} on these days: load environment, or set the river's {variable}_site"
        )
    filled = known.filter("temperature_filled")
    source = f"site {known[f'{variable}_site'][0]}"
    if variable == "temperature" and len(filled):
        source += f", filled from site {filled['fill_site'][0]} for {len(filled):,} {unit}"
    note = notes(source, left_out(expected - len(known), f"{unit} with no {variable}"))
    return Estimate(quantity, float(known[_WATER[variable]].to_numpy().mean()), n=len(known), note=note)


def _water(fish: pl.DataFrame, water: pl.DataFrame, group: dict[str, Any], settings: Settings) -> Iterator[Estimate]:
    year, (first, last) = group["year"], settings.get("juveniles.season_months")
    start, end = date(year, first, 1), date(year, last, calendar.monthrange(year, last)[1])
    season = water.filter(pl.col("date").is_between(start, end)).sort("date")
    length = (end - start).days + 1
    at_hatch = fish.select(date="hatch_date").join(water, on="date", maintain_order="left")
    for variable in _WATER:
        yield _mean(f"{variable}_at_hatch", at_hatch, variable, len(fish), "fish")
        yield _mean(f"mean_{variable}", season, variable, length, "days")

    flows = season.drop_nulls("discharge_cms")
    if flows.is_empty():
        yield from (Estimate(name, note="no flow in the season") for name in ("flow_peaks", "percent_after_peaks"))
        return
    threshold = settings.get("rivers.*.flow_peak_cms", group["river"])
    borrowed = None
    if group["river"] != "pamunkey" and not is_stated(settings, "rivers.*.flow_peak_cms", group["river"]):
        borrowed = f"that is a peak on the Pamunkey: set rivers.{group['river']}.flow_peak_cms"
    note = notes(f"above {threshold:g} m³/s", borrowed, left_out(length - len(flows), "days with no flow"))
    yield Estimate("flow_peaks", flow_peaks(flows["discharge_cms"], threshold), n=len(flows), note=note)
    # A flood after the last fish hatched says nothing about which hatch dates survived.
    high = flows.filter(pl.col("discharge_cms") > threshold, pl.col("date") <= fish["hatch_date"].max())["date"]
    if high.is_empty():
        yield Estimate("percent_after_peaks", n=len(fish), note="there was no peak before the last hatch")
    else:
        after = int((fish["hatch_date"] > high[-1]).sum())
        yield Estimate(
            "percent_after_peaks",
            100 * after / len(fish),
            n=len(fish),
            note=notes(f"after {high[-1]}", borrowed and f"above {threshold:g} m³/s", borrowed),
        )


def _spawning(fish: pl.DataFrame, activity: pl.DataFrame, settings: Settings) -> Iterator[Estimate]:
    periods = settings.get("juveniles.cohort_days"), settings.get("juveniles.cohort_first_day")
    for source in ("broodstock", "plankton"):
        listed = activity.filter(source=source).sort("date")
        days = listed.drop_nulls("catch_rate")
        caught = days.filter(pl.col("catch_rate") > 0)["date"]
        if caught.is_empty():
            reason = f"there is no {source} catch for this river and year"
            yield from (Estimate(name, note=reason, stratum=source) for name in _OF_SPAWNING)
            continue
        unrated = left_out(len(listed) - len(days), "days with no catch rate")
        overlap = hatch_overlap(fish["hatch_day"], days["date"].dt.ordinal_day(), days["catch_rate"], *periods)
        yield Estimate("overlap", overlap, n=len(fish), note=unrated, stratum=source)
        during = int(fish["hatch_date"].is_between(caught[0], caught[-1]).sum())
        note = notes(f"{caught[0]} to {caught[-1]}", unrated)
        yield Estimate("percent_during", 100 * during / len(fish), n=len(fish), note=note, stratum=source)


def _run(inputs: Inputs) -> Iterator[Estimate]:
    water, activity = inputs.view("river_conditions"), inputs.view("spawning_activity")

    def year(rows: pl.DataFrame, group: dict[str, Any]) -> Iterator[Estimate]:
        fish = rows.drop_nulls("hatch_date")
        if fish.is_empty():
            raise CannotEstimate("no fish has an age")
        days = fish["hatch_day"].to_numpy()
        for name, day in (("first", days.min()), ("median", np.median(days)), ("last", days.max())):
            yield Estimate("hatch_day", float(day), n=len(fish), stratum=name)
        yield from _water(fish, water.filter(river=group["river"]), group, inputs.settings)
        spawning = activity.filter(species=group["species"], river=group["river"], year=group["year"])
        yield from _spawning(fish, spawning, inputs.settings)

    return per_group(inputs.view("hatch_dates"), SURVEY_YEAR, ["hatch_day"], year)


def _sources(_: Inputs, scope: Scope) -> Sources:
    quantity, any_series = scope.get("quantity"), {**scope, "series": None}
    if quantity not in _OF_WATER_ALONE:
        yield "hatch_dates", scope
    if quantity not in ("hatch_day", *_OF_SPAWNING):
        yield "river_conditions", any_series
    if quantity in (None, *_OF_SPAWNING):
        yield "spawning_activity", any_series


_SPAWNING = "The evidence of spawning: broodstock, or plankton for eggs and larvae"

METHOD = Method(
    name="hatch_environment",
    summary="Hatch dates against flow, temperature, broodstock catches, and eggs and larvae",
    needs="juvenile and pushnet, with environment, broodstock or plankton",
    views=("hatch_dates", "river_conditions", "spawning_activity"),
    record_types=("juvenile", "pushnet", "environment", "broodstock", "plankton"),
    sources=_sources,
    run=_run,
    description="The hatch dates of surviving juveniles are worked back from their otolith ages. They are set "
    "beside river flow and water temperature, and beside the timing of spawning as shown by catches of "
    "broodstock and of eggs and larvae. The comparison is descriptive.",
    references=(AIKEN_2000,),
    series="The gear: pushnet",
    quantities=(
        Quantity(
            "hatch_day",
            "Hatch date of the aged juveniles",
            "day of the year",
            stratum="Which date: first, median or last",
        ),
        Quantity("flow_at_hatch", "River flow on the day that each juvenile hatched, averaged over the fish", "m³/s"),
        Quantity(
            "temperature_at_hatch",
            "Water temperature on the day that each juvenile hatched, averaged over the fish",
            "°C",
        ),
        Quantity("mean_flow", "Mean daily river flow in the months of juveniles.season_months", "m³/s"),
        Quantity("mean_temperature", "Mean daily water temperature in the months of juveniles.season_months", "°C"),
        Quantity("flow_peaks", "Times in the season that flow rose above the river's flow_peak_cms", "peaks"),
        Quantity(
            "percent_after_peaks",
            "Share of juveniles that hatched after the last high flow up to the end of hatching",
            "%",
        ),
        Quantity(
            "overlap",
            "Overlap in time of hatching and spawning, from 0 (none) to 100 (the same timing)",
            "%",
            stratum=_SPAWNING,
        ),
        Quantity(
            "percent_during",
            "Share of juveniles that hatched between the first and last catch that shows spawning",
            "%",
            stratum=_SPAWNING,
        ),
    ),
)
