"""What the three linear-model indices share: year and month as factors, and one model for each species and river."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from ..cautions import caution
from ..method import CannotEstimate, Estimate, Inputs, notes, per_group
from ..uncertainty import Uncertain
from .catch_rates import SEASON, Floats, checked_rates, days_fished, index_rows
from .run_curve.coverage import river_seasons

CONFOUNDED = "year and month are confounded: too few months were fished in common with other years"
EXACT_FIT = 1e-12  # a residual variance below this, on the log scale, is rounding error
_MISLEADING = 0.1  # a bias that is worth a caution
_FEWEST_FOR_VARIANCE = 15  # degrees of freedom


@dataclass(frozen=True)
class Design:
    """`matrix` has a row for each day. `grid[y, m]` is the row that a day of year y and month m would have."""

    years: list[Any]
    matrix: Floats
    grid: Floats

    def year_means(self, coefficients: Floats, covariance: Floats) -> tuple[Floats, Floats]:
        """Each year's linear prediction, averaged equally over the months, and its variance."""
        rows = self.grid.mean(axis=1)
        return rows @ coefficients, ((rows @ covariance) * rows).sum(axis=1)


def checked_days(years: ArrayLike, months: ArrayLike, rates: ArrayLike) -> tuple[NDArray, NDArray, Floats]:
    """The three as arrays, refused unless they match and something was caught."""
    years, months = np.asarray(years), np.asarray(months)
    values = checked_rates(rates, years, months)
    if not values.any():
        raise CannotEstimate("nothing was caught in any year")
    return years, months, values


def design(years: NDArray, months: NDArray) -> Design:
    """The design matrix of year and month as factors, refused if the days cannot tell the two apart."""
    if not comparable_days(years, months).all():
        raise CannotEstimate(CONFOUNDED)
    levels, year = np.unique(years, return_inverse=True)
    month = np.unique(months, return_inverse=True)[1]
    k, m = len(levels), month.max() + 1
    if len(years) < k + m:
        raise CannotEstimate("too few days: the year and month effects leave none from which to estimate the variance")
    grid = np.concatenate([np.repeat(np.eye(k)[:, None], m, axis=1), np.tile(np.eye(m)[:, 1:], (k, 1, 1))], axis=2)
    return Design(levels.tolist(), grid[year, month], grid)


def comparable_days(years: NDArray, months: NDArray) -> NDArray[np.bool_]:
    """Which days belong to the largest set of years that shared months tie together; none if two sets are as large.

    Between one such set and another, a difference of years cannot be told from a difference of months.
    """
    from scipy.sparse.csgraph import connected_components

    year, month = (np.unique(factor, return_inverse=True)[1] for factor in (years, months))
    fished = np.zeros((year.max() + 1, month.max() + 1))
    fished[year, month] = 1
    sets = connected_components(fished @ fished.T, directed=False)[1]
    sizes = np.bincount(sets)
    return (sets[year] == sizes.argmax()) & ((sizes == sizes.max()).sum() == 1)


def stray_days(years: NDArray, months: NDArray) -> NDArray[np.bool_]:
    """Which days lie in a month that was hardly fished: on few days, and in no more than half of the years.

    Every month has the same weight in every year's index, so such days would set the level of them all.
    """
    year, month = (np.unique(factor, return_inverse=True)[1] for factor in (years, months))
    days = np.zeros((year.max() + 1, month.max() + 1))
    np.add.at(days, (year, month), 1)
    years_fished, share = (days > 0).sum(axis=0), days.sum(axis=0) / days.sum(axis=0).max()
    # A month of one year alone says nothing about how years compare, so less is lost by leaving it out.
    thin = share < np.where(years_fished == 1, 1 / 5, 1 / 10)
    return (thin & (years_fished <= len(days) / 2))[month]


def with_stray_note(indices: dict[Any, Uncertain], years: NDArray, months: NDArray) -> dict[Any, Uncertain]:
    """Warn a caller who has left stray days in the model."""
    if not (strays := stray_days(years, months)).any():
        return indices
    which = ", ".join(map(str, np.unique(months[strays])))
    warning = caution(f"month {which} was hardly fished, yet has a full month's weight in every index")
    return {year: replace(index, note=notes(index.note, warning)) for year, index in indices.items()}


def with_cautions(
    indices: Mapping[int, Uncertain], *, constant: float = 0, logs: pl.DataFrame | None = None
) -> dict[int, Uncertain]:
    """Say where a model is known to mislead. `constant` was added to its rates. `logs` are its days, with the `log`
    to which it fitted one variance."""
    uneven = logs is not None and _scatter_bias(logs) > _MISLEADING
    scatter = caution("the series scatter unequally, which biases one against another, so use run_curve")
    inflated = caution(f"adults.glm_constant is over {_MISLEADING:.0%} of the index and inflates it, so use run_curve")
    return {
        season: replace(
            index,
            note=notes(
                index.note, inflated if constant > _MISLEADING * index.value else None, scatter if uneven else None
            ),
        )
        for season, index in indices.items()
    }


def _scatter_bias(logs: pl.DataFrame) -> float:
    """How much one variance for all overstates the steadiest series against the noisiest: a mean is exp(b + s²/2)."""
    months = logs.group_by("series", "season", "month").agg(variance=pl.col("log").var(), freedom=pl.len() - 1)
    series = months.group_by("series").agg(pl.col("variance").dot("freedom") / pl.sum("freedom"), pl.sum("freedom"))
    variances = series.filter(pl.col("freedom") >= _FEWEST_FOR_VARIANCE)["variance"].to_numpy()
    return float(np.expm1(np.ptp(variances) / 2)) if len(variances) else 0.0


def indices_per_river(inputs: Inputs, fit: Callable[[pl.DataFrame], Mapping[int, Uncertain]]) -> Iterator[Estimate]:
    """Give `fit` each river's usable days, with `month` and a number for each `season`: a series in a year."""

    def river(rows: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
        seasons = river_seasons(rows)
        usable: dict[int, pl.DataFrame] = {}
        results: dict[int, Uncertain | CannotEstimate] = {}
        for number, season in enumerate(seasons):
            try:
                usable[number] = days_fished(season.rows).with_columns(season=number, month=pl.col("date").dt.month())
            except CannotEstimate as reason:
                results[number] = reason
        if usable:
            results |= _fit_comparable(inputs, usable, fit)
        for number, season in enumerate(seasons):
            if isinstance(index := results[number], Uncertain):
                index = replace(index, note=notes(season.missed_note(inputs.settings), index.note))
            yield from index_rows(index, season.rows, series=season.series, year=season.year)

    return per_group(inputs.view("daily_cpue"), ("species", "river"), ("index", "cv"), river)


def _fit_comparable(
    inputs: Inputs, seasons: dict[int, pl.DataFrame], fit: Callable[[pl.DataFrame], Mapping[int, Uncertain]]
) -> dict[int, Uncertain | CannotEstimate]:
    results: dict[int, Uncertain | CannotEstimate] = dict.fromkeys(seasons, CannotEstimate(CONFOUNDED))
    days = _comparable(pl.concat(seasons.values()))
    if days.is_empty():
        return results
    is_stray = stray_days(days["season"].to_numpy(), days["month"].to_numpy())
    inputs.leave_out("daily_cpue", days.filter(is_stray).select(*SEASON, "date"), "in a month that was hardly fished")
    days = _comparable(days.filter(~is_stray))
    try:
        for number, index in ({} if days.is_empty() else fit(days)).items():
            results[number] = replace(index, note=notes(index.note, _thin_note(days.filter(season=number), index)))
    except CannotEstimate as reason:
        results |= dict.fromkeys(days["season"].unique(), reason)
    return results


def _comparable(days: pl.DataFrame) -> pl.DataFrame:
    return days.filter(comparable_days(days["season"].to_numpy(), days["month"].to_numpy()))


def _thin_note(season: pl.DataFrame, index: Uncertain) -> str | None:
    if season["cpue"].max() == 0 and index.value > 0:
        return "nothing was caught: this index comes from adults.glm_constant alone"
    return "rests on one day fished" if season.height == 1 else None
