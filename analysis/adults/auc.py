"""The area under a season's curve of daily catch rates."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ..cautions import caution
from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, notes, per_group
from ..references import LATOUR_2012, OLNEY_HOENIG_2001
from ..uncertainty import Uncertain, lognormal_ci
from .catch_rates import (
    AREA_UNIT,
    CV,
    NEEDS,
    RECORD_TYPES,
    SERIES,
    days_fished,
    in_date_order,
    index_rows,
    month_of,
    trapezoid_weights,
)
from .run_curve.coverage import Season, river_seasons

_NARROW = 2 / 3  # of run_curve's CV: 95% limits that are so much too narrow cover about 80%
_LONG_GAP = 21  # days: two weeks missed in a row by a weekly survey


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
    bridged = caution(f"the curve bridges a gap of {gap} days") if gap > _LONG_GAP else None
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


def _narrow_limits(index: Uncertain, modelled: Uncertain | None) -> str | None:
    """A bootstrap of few or very uneven days misses the large catches that were not made; other years show them."""
    if index.se and modelled and modelled.se and index.se / index.value < _NARROW * modelled.se / modelled.value:
        return caution("the limits may be too narrow for so few or such uneven catches, so use run_curve")
    return None


def _season_index(inputs: Inputs, season: Season, stock: dict[str, Any]) -> Uncertain | CannotEstimate:
    random = inputs.random("auc", *stock.values(), season.series, season.year)
    try:
        fished = days_fished(season.rows)
        index = auc(fished["date"], fished["cpue"], resamples=inputs.settings.get("adults.resamples"), seed=random)
    except CannotEstimate as reason:
        return reason
    warning = season.missed_note(inputs.settings) or _narrow_limits(index, season.run.index)
    return replace(index, note=notes(warning, index.note))


def _run(inputs: Inputs) -> Iterator[Estimate]:
    coverage: list[dict[str, Any]] = []

    def river(rows: pl.DataFrame, stock: dict[str, Any]) -> Iterator[Estimate]:
        for season in river_seasons(rows):
            labels = {"series": season.series, "year": season.year}
            seen = {"share_seen": season.run.share_seen, "short": season.is_short(inputs.settings)}
            coverage.append(stock | labels | seen)
            yield from index_rows(_season_index(inputs, season, stock), season.rows, **labels)

    yield from per_group(inputs.view("daily_cpue"), ("species", "river"), ("index", "cv"), river)
    inputs.store_table("run_coverage", pl.DataFrame(coverage, schema_overrides={"share_seen": pl.Float64}))


METHOD = Method(
    name="auc",
    summary="Run index: area under the curve of daily catch rates",
    needs=NEEDS,
    views=("daily_cpue",),
    record_types=RECORD_TYPES,
    run=_run,
    indices=("index",),
    description="The run index is the area under a season's daily catch rates, joined by straight lines from the "
    "first day fished to the last. Nothing is added for fish that passed before or after those days. "
    "Its standard error is from a bootstrap of the days within each month.",
    references=(LATOUR_2012, OLNEY_HOENIG_2001),
    series=SERIES,
    quantities=(
        Quantity(
            "index", "Relative abundance of the adult run: the area under the season's daily catch rates", AREA_UNIT
        ),
        CV,
    ),
)
