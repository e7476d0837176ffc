"""Next year's first-time spawners, from this year's and the maturity schedule."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, Scope, Sources, notes, per_group
from ..references import MAKI_2001, OLNEY_HOENIG_2001
from ..uncertainty import Uncertain, lognormal_ci
from .catch_rates import AREA_UNIT
from .maturity import Schedule, maturity, usable_fish


def recruit_forecast(
    index: Uncertain, first_time: Mapping[int, float], sampled: float, schedule: Schedule, survival: float
) -> dict[int | None, Uncertain]:
    """Forecast next year's first-time spawners from this year's and the maturity schedule (Olney and Hoenig 2001).

    First-time spawners of age a are πₐ of their year class, so π₍ₐ₊₁₎ / πₐ times as many are due next year, less those
    that die. The youngest spawners have no such forerunners and are not forecast. Errors are by the delta method.

    Args:
        index: this year's run index, with its standard error.
        first_time: the number of first-time spawners at each age in this year's sample.
        sampled: the number of fish in that sample, repeat spawners included.
        schedule: π, as `maturity` gives it.
        survival: the share of immature fish that survive the year at sea.

    Returns:
        The forecast for each age next year, and under None their sum, in the unit of `index`.

    A fifth of an index of 10 first spawned at 4. Three times as many mature at 5, and half of those survive:

    >>> schedule = maturity(ages=[5, 5], ages_mature=[4, 5], counts=[10, 30])
    >>> round(recruit_forecast(Uncertain(10, se=1), {4: 20}, 100, schedule, survival=0.5)[5].value, 6)
    3.0
    """
    pi = schedule.proportions
    known = np.flatnonzero(pi[:-1] > 0)
    if sampled <= 0 or not len(known):
        raise CannotEstimate("a forecast needs aged fish, and a schedule of two or more ages")
    shares = np.array([first_time.get(age, 0) for age in schedule.ages.tolist()]) / sampled
    share_covariance = (np.diag(shares) - np.outer(shares, shares)) / sampled

    def forecast(ages: np.ndarray) -> Uncertain:
        by_share, by_pi = np.zeros(len(pi)), np.zeros(len(pi))
        by_share[ages] = pi[ages + 1] / pi[ages]
        by_pi[ages + 1] += shares[ages] / pi[ages]
        by_pi[ages] -= shares[ages] * by_share[ages] / pi[ages]
        per_unit = float(by_share @ shares)
        value = survival * index.value * per_unit
        if value == 0:
            return Uncertain(0.0, note="no forerunners were sampled, so there is no standard error")
        if index.se is None:
            return Uncertain(value, note="this year's index has no standard error")
        variance = by_share @ share_covariance @ by_share + by_pi @ schedule.covariance @ by_pi
        return lognormal_ci(value, value * math.sqrt(variance / per_unit**2 + (index.se / index.value) ** 2))

    return {int(schedule.ages[position]) + 1: forecast(np.array([position])) for position in known} | {
        None: forecast(known)
    }


def _run(inputs: Inputs) -> Iterator[Estimate]:
    survival = inputs.settings.get("adults.sea_survival")
    assumed = f"adults.sea_survival = {survival:g}" + (", so this is a ceiling" if survival == 1 else "")
    indices = inputs.view("run_indices").filter(method="auc", series="monitoring").drop_nulls("value")

    def stock(rows: pl.DataFrame, group: dict[str, Any]) -> Iterator[Estimate]:
        if inputs.settings.get("rivers.*.catch", group["river"]) == "female":
            rows = rows.filter(sex="female")
        runs, fish = indices.filter(**group), usable_fish(rows)
        if runs.is_empty() or fish.is_empty():
            raise CannotEstimate("a forecast needs a monitoring index, and aged fish of the sex that it counts")
        schedule = maturity(fish["age"], fish["age_mature"], fish["fish"])

        def season(aged: pl.DataFrame, year_group: dict[str, Any]) -> Iterator[Estimate]:
            run = runs.filter(**year_group)
            if run.is_empty():
                raise CannotEstimate(f"there is no monitoring index for {year_group['year']}")
            if run["short"][0]:
                raise CannotEstimate(f"the fishing of {year_group['year']} missed much of the run")
            # Other gears select other ages, so their fish stand in only where the monitoring net's were not aged.
            aged = aged.filter("monitored") if usable_fish(aged)["monitored"].any() else aged
            sample = usable_fish(aged)
            n = int(sample["fish"].sum())
            first = sample.filter(pl.col("age") == pl.col("age_mature")).group_by("age").agg(pl.sum("fish"))
            index = Uncertain(run["value"][0], run["se"][0])
            for age, due in recruit_forecast(index, dict(first.iter_rows()), n, schedule, survival).items():
                partial = None if age else f"ages over {schedule.ages[schedule.proportions > 0][0]} only"
                yield due.row("index", n, notes(assumed, partial, schedule.note), stratum=str(age or "all"))

        for row in per_group(rows.sort("year", maintain_order=True), ("year",), ("index",), season):
            yield replace(row, year=row.year and row.year + 1)

    return per_group(inputs.view("maturity_ages"), ("species", "river"), ("index",), stock)


def _sources(_: Inputs, scope: Scope) -> Sources:
    """The schedule pools every year; the index is that of the year before the one forecast."""
    stock = {name: scope[name] for name in ("species", "river") if name in scope}
    last_year = scope["year"] - 1 if "year" in scope else None
    return [("maturity_ages", stock), ("auc", stock | {"series": "monitoring", "year": last_year})]


METHOD = Method(
    name="recruit_forecast",
    summary="Next year's first-time spawners by age, in the units of the run index",
    needs="net_set, and fish with age and spawn_marks",
    views=("maturity_ages", "run_indices"),
    record_types=("fish", "age_reading"),
    run=_run,
    after=("auc",),
    pools=("year",),
    sources=_sources,
    needs_rows=("maturity_ages semi join net_set using (river) where left_out is null",),
    description="This year's monitoring index is divided among the ages of its first-time spawners. The maturity "
    "schedule then gives how many more of each year class are due to spawn first next year, less those "
    "that die at sea. The youngest spawners cannot be forecast.",
    references=(OLNEY_HOENIG_2001, MAKI_2001),
    stratum="The age in the year forecast, or all for the sum of those ages",
    quantities=(
        Quantity(
            "index",
            "Forecast of the part of this year's auc run index made up of first-time spawners, from the year before",
            AREA_UNIT,
        ),
    ),
)
