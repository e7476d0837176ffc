"""What the three linear-model indices share: year and month as factors, and one model for each species and river."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from ..method import CannotEstimate, Estimate, notes, per_group
from ..uncertainty import Uncertain
from .catch_rates import Floats, checked_rates, days_fished, index_rows

CONFOUNDED = "year and month are confounded: too few months were fished in common with other years"
EXACT_FIT = 1e-12  # a residual variance below this, on the log scale, is rounding error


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


def indices_per_river(days: pl.DataFrame, fit: Callable[[pl.DataFrame], Mapping[int, Uncertain]]) -> Iterator[Estimate]:
    """Give `fit` each river's usable days, with `month` and a number for each `season`: a series in a year."""

    def river(rows: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
        seasons = rows.sort("year", "series").partition_by("year", "series")
        usable: dict[int, pl.DataFrame] = {}
        results: dict[int, Uncertain | CannotEstimate] = {}
        for number, season in enumerate(seasons):
            try:
                usable[number] = days_fished(season).with_columns(season=number, month=pl.col("date").dt.month())
            except CannotEstimate as reason:
                results[number] = reason
        if usable:
            results |= _fit_comparable(usable, fit)
        for number, season in enumerate(seasons):
            yield from index_rows(results[number], season, series=season["series"][0], year=season["year"][0])

    return per_group(days, ("species", "river"), ("index", "cv"), river)


def _fit_comparable(
    seasons: dict[int, pl.DataFrame], fit: Callable[[pl.DataFrame], Mapping[int, Uncertain]]
) -> dict[int, Uncertain | CannotEstimate]:
    days = pl.concat(seasons.values())
    days = days.filter(comparable_days(days["season"].to_numpy(), days["month"].to_numpy()))
    results: dict[int, Uncertain | CannotEstimate] = dict.fromkeys(seasons, CannotEstimate(CONFOUNDED))
    try:
        for number, index in ({} if days.is_empty() else fit(days)).items():
            results[number] = replace(index, note=notes(index.note, _caution(seasons[number], index)))
    except CannotEstimate as reason:
        results |= dict.fromkeys(days["season"].unique(), reason)
    return results


def _caution(season: pl.DataFrame, index: Uncertain) -> str | None:
    if season["cpue"].max() == 0 and index.value > 0:
        return "nothing was caught: this index comes from adults.glm_constant alone"
    return "rests on one day fished" if season.height == 1 else None
