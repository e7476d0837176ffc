"""The area under a season's curve of daily catch rates."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ..method import CannotEstimate, Estimate, Inputs, Method, notes, per_group
from ..uncertainty import Uncertain, lognormal_ci
from .catch_rates import NEEDS, RECORD_TYPES, SEASON, Floats, Integers, days_fished, in_date_order, index_rows, month_of

_LONG_GAP = 21  # days: two weeks missed in a row by a weekly survey


def trapezoid_weights(days: Integers) -> Floats:
    """The time that each day stands for, along the last axis: half the gap on either side of it."""
    padded = np.concatenate([days[..., :1], days, days[..., -1:]], axis=-1)
    return (padded[..., 2:] - padded[..., :-2]) / 2


def auc(dates: ArrayLike, rates: ArrayLike, *, resamples: int = 2000, seed: int | np.random.Generator = 0) -> Uncertain:
    """Estimate a season's run index as the area under its daily catch rates (Latour et al. 2012, equation 1).

    AUC = ½ Σ Dᵢ(Rᵢ + Rᵢ₊₁), where Dᵢ is the days from one day fished to the next. No tails are added. The standard
    error is that of a bootstrap in which each day draws a rate from its own calendar month.

    Args:
        dates: the days fished, each once and in any order: date objects, ISO text or numbers of days.
        rates: R, the catch per unit of effort on each of those days. A day with no catch is 0.
        resamples: the number of bootstrap samples.
        seed: the seed of the bootstrap, or a NumPy generator.

    Returns:
        The area, in the rates' unit times days, with its standard error and lognormal limits.

    Two days at a mean rate of 2, and then one day at a mean rate of 4:

    >>> auc(["2024-04-01", "2024-04-03", "2024-04-04"], [1, 3, 5]).value
    8.0
    """
    days, values = in_date_order(dates, rates)
    if len(days) < 2:
        raise CannotEstimate("an area needs two or more days fished")
    weights = trapezoid_weights(days)
    area = float((weights * values).sum())
    gap = int(np.diff(days).max())
    bridged = f"the curve bridges a gap of {gap} days" if gap > _LONG_GAP else None
    if area == 0:
        return Uncertain(0.0, note=notes("nothing was caught, so there is no standard error", bridged))

    random, months = np.random.default_rng(seed), month_of(days)
    areas = np.zeros(resamples)
    for month in np.unique(months):
        pool = values[months == month]
        if np.ptp(pool) > 0:
            areas += pool[random.integers(len(pool), size=(resamples, len(pool)))] @ weights[months == month]
    if not areas.any():
        return Uncertain(area, note=notes("no month has two different rates, so there is no standard error", bridged))
    return replace(lognormal_ci(area, areas.std(ddof=1)), note=bridged)


def _run(inputs: Inputs) -> Iterator[Estimate]:
    resamples = inputs.settings.get("adults.resamples")

    def season(days: pl.DataFrame, group: dict[str, Any]) -> Iterator[Estimate]:
        try:
            fished = days_fished(days)
            index = auc(fished["date"], fished["cpue"], resamples=resamples, seed=inputs.random("auc", *group.values()))
        except CannotEstimate as reason:
            return index_rows(reason, days)
        return index_rows(index, days)

    return per_group(inputs.view("daily_cpue"), SEASON, ("index", "cv"), season)


METHOD = Method(
    name="auc",
    summary="Run index: area under the curve of daily catch rates",
    needs=NEEDS,
    views=("daily_cpue",),
    record_types=RECORD_TYPES,
    run=_run,
)
