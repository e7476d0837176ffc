"""Each season's index, share seen and mean day, from the fitted curves."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...cautions import caution
from ...method import left_out, notes
from ...uncertainty import Uncertain, Z, lognormal_ci, t_critical
from ..catch_rates import Floats, Integers, trapezoid_weights
from .dates import Fishing, by_season, run_dates, stacked
from .model import Fit, area_errors, fit_curves

CUT_OFF = "the run was still strong when fishing began or ended, and no other year covers the missed dates"
_TAIL_MISSED = caution("the index omits a tail of the run, on dates that no year covers")
_NO_SE = "the curves leave too few days from which to estimate a standard error"
_FEWEST_SPARE_DAYS = 3
_LEAST_SEEN = 0.25
# The curve's height, over its peak, on the first or last date fished in any season. A bell that is cut off at these
# heights loses 7% and 12% of its area.
_HIGH_END, _TOO_HIGH_END = 1 / 3, 1 / 2


@dataclass(frozen=True)
class SeasonRun:
    """One season's run. Where `index` is None, `note` says why.

    index: the area under the whole run, in the rates' unit times days.
    share_seen: the share of the run that passed between the first and last days fished, and within a week of one.
    mean_day: the mean day of the year of the run.
    curve: the fitted catch rate on each day of the year on which the river's run is known.
    days_left_out: the days of the year that were fished far from the run, or in the zeros before and after it.
    cut_off: the run was strong on the first or last date fished in any season, so `share_seen` is too high.
    """

    index: Uncertain | None = None
    share_seen: float | None = None
    mean_day: Uncertain | None = None
    curve: dict[int, float] = field(default_factory=dict, repr=False)
    days_left_out: tuple[int, ...] = ()
    cut_off: bool = False
    note: str | None = None


def run_curve(dates: ArrayLike, rates: ArrayLike, series: ArrayLike | None = None) -> dict[Any, SeasonRun]:
    """Estimate each season's run index on one river, allowing for the part of the run that its fishing missed.

    One curve of catch rate against date is fitted to all seasons, each with its own level, timing and width, as a
    penalised Tweedie model (Wood 2017). A season's index is its area as in `auc` (Latour et al. 2012), times the area
    under its whole curve, over the area that the curve gives on the days fished. The limits allow for both errors.

    Args:
        dates: the days fished in all years, in any order: date objects or ISO text. A season is a calendar year.
        rates: the catch per unit of effort on each of those days. A day with no catch is 0.
        series: the survey that each day belongs to, if there are several. Each has its own variance and seasons.

    Returns:
        The run of each year, or of each (series, year) if `series` is given.

    The run of 2023 is half that of 2022, whose area is 280, but fishing stopped at its peak:

    >>> weeks = np.arange(9) * 7
    >>> dates = [*(np.datetime64("2022-03-01") + weeks), *(np.datetime64("2023-03-01") + weeks[:5])]
    >>> runs = run_curve(dates, [0, 2, 4, 8, 12, 8, 4, 2, 0] + [0, 1, 2, 4, 6])
    >>> round(runs[2022].index.value), round(runs[2023].share_seen, 1)
    (280, 0.5)
    >>> runs[2023].index.lower < 140 < runs[2023].index.upper
    True
    """
    seasons = by_season(dates, rates, series)
    first, last = run_dates(list(seasons.values()))
    inside = {key: season.between(first, last) for key, season in seasons.items()}
    modelled = {key: season for key, season in inside.items() if season.rate.any()}
    days = stacked(list(modelled.values()), first)
    fit = fit_curves(days)
    weights = np.concatenate([trapezoid_weights(season.day) for season in modelled.values()])
    errors = dict(zip(modelled, zip(*area_errors(days, fit, weights), strict=True), strict=True))
    numbers = {key: number for number, key in enumerate(modelled)}

    runs = {}
    for key, season in seasons.items():
        curve, matrix = fit.curve(numbers.get(key))
        seen = season.dates_seen()[first : last + 1]
        run = SeasonRun(share_seen=float(curve[seen].sum() / curve.sum()), cut_off=_end_height(curve) > _TOO_HIGH_END)
        if reason := _why_no_index(run, inside[key]):
            run = replace(run, note=reason)
        elif key in modelled:
            index = _index(inside[key].day - first, inside[key].rate, fit, curve, matrix, *errors[key])
            fitted = dict(enumerate(curve.tolist(), first + season.leap))
            run = replace(run, index=index, mean_day=_mean_day(fit, curve, matrix, first + season.leap), curve=fitted)
        else:
            run = replace(run, index=Uncertain(0.0, note="nothing was caught, so there is no standard error"))
        strays = int(np.count_nonzero(season.rate) - np.count_nonzero(inside[key].rate))
        run = replace(run, days_left_out=tuple((np.setdiff1d(season.day, inside[key].day) + season.leap).tolist()))
        runs[key] = _noted(run, left_out(strays, "day(s) with a catch, far from the dates of the run"))
    return runs


def _noted(run: SeasonRun, remark: str | None) -> SeasonRun:
    if run.index is None:
        return replace(run, note=notes(run.note, remark))
    return replace(run, index=replace(run.index, note=notes(run.index.note, remark)))


def _end_height(curve: Floats) -> float:
    return float(curve[[0, -1]].max() / curve.max())


def _why_no_index(run: SeasonRun, season: Fishing) -> str | None:
    if (run.share_seen or 0) < _LEAST_SEEN:
        return f"too little of the run was seen: {run.share_seen:.0%}, where an index needs {_LEAST_SEEN:.0%}"
    if run.cut_off:
        return CUT_OFF
    return "an area needs two or more days fished" if len(season.day) < 2 else None


def _is_saturated(fit: Fit) -> bool:
    return bool((1 - fit.leverage).sum() < _FEWEST_SPARE_DAYS)


def _index(
    day: Integers, rate: Floats, fit: Fit, curve: Floats, matrix: Floats, area_variance: float, freedom: float
) -> Uncertain:
    weights = trapezoid_weights(day)
    whole, fished = trapezoid_weights(np.arange(len(curve))) * curve, weights * curve[day]
    value = weights @ rate * whole.sum() / fished.sum()
    gradient = whole @ matrix / whole.sum() - fished @ matrix[day] / fished.sum()
    cv = math.sqrt(area_variance / fished.sum() ** 2 + fit.variance(gradient))
    tails = _TAIL_MISSED if _end_height(curve) > _HIGH_END else None
    if _is_saturated(fit):
        return Uncertain(float(value), note=notes(_NO_SE, tails))
    return replace(lognormal_ci(float(value), float(value) * cv, t_critical(freedom)), note=tails)


def _mean_day(fit: Fit, curve: Floats, matrix: Floats, first: int) -> Uncertain:
    day, shares = first + np.arange(len(curve)), curve / curve.sum()
    mean = float(shares @ day)
    if _is_saturated(fit):
        return Uncertain(mean, note=_NO_SE)
    se = math.sqrt(fit.variance((shares * (day - mean)) @ matrix))
    return Uncertain(mean, se, mean - Z * se, mean + Z * se)
