"""Sorting a river's days into seasons, and finding the dates on which its run is known."""

import calendar
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...method import CannotEstimate
from ..catch_rates import Floats, Integers, checked_rates
from .model import Days

_DATES = 366
_REACH = 7  # a day fished speaks for dates up to a week away, so that fishing once a fortnight leaves no gap
_FEWEST_DATES = 5


@dataclass(frozen=True)
class Fishing:
    """The days that one series fished in one year, in order, and their rates.

    `day` is the day of the year less `leap`, 1 in a leap year, so that a date in spring has one number in all years.
    """

    series: int
    leap: int
    day: Integers
    rate: Floats

    def between(self, first: int, last: int) -> "Fishing":
        kept = (self.day >= first) & (self.day <= last)
        return replace(self, day=self.day[kept], rate=self.rate[kept])

    def dates_seen(self) -> NDArray[np.bool_]:
        """Which days of the year lie between the first and last days fished, and near one."""
        seen = np.zeros(_DATES, dtype=bool)
        seen[np.clip(self.day[:, None] + np.arange(-_REACH, _REACH + 1), self.day[0], self.day[-1])] = True
        return seen


def by_season(dates: ArrayLike, rates: ArrayLike, series: ArrayLike | None) -> dict[Any, Fishing]:
    """Each year's fishing; or with `series`, each (series, year)'s."""
    days = np.asarray(dates).astype("datetime64[D]")
    labels = np.zeros(days.shape) if series is None else np.asarray(series)
    values = checked_rates(rates, days, labels)
    names, survey = np.unique(labels, return_inverse=True)
    if np.isnat(days).any() or len(np.unique(days.astype(np.int64) * len(names) + survey)) < len(days):
        raise CannotEstimate("each catch rate of a series needs a date of its own")
    if not values.any():
        raise CannotEstimate("nothing was caught in any year")
    new_year = days.astype("datetime64[Y]")
    year, day = new_year.astype(np.int64) + 1970, (days - new_year).astype(np.int64) + 1
    order = np.lexsort((days, survey))
    seasons = {}
    for rows in np.split(order, np.flatnonzero(np.diff(year[order]) | np.diff(survey[order])) + 1):
        number, its_year = int(survey[rows[0]]), int(year[rows[0]])
        key = its_year if series is None else (names.tolist()[number], its_year)
        leap = int(calendar.isleap(its_year))
        seasons[key] = Fishing(number, leap, day[rows] - leap, values[rows])
    return seasons


def run_dates(seasons: list[Fishing]) -> tuple[int, int]:
    """The first and last day of the year of the run: the unbroken stretch of dates seen that holds the most catches,
    as far as the first day fished on either side of those catches."""
    with_catch = [season for season in seasons if season.rate.any()]
    stretch = np.cumsum(~np.any([season.dates_seen() for season in with_catch], axis=0))
    caught = np.concatenate([season.day[season.rate > 0] for season in with_catch])
    main = np.bincount(stretch[caught]).argmax()
    caught = np.unique(caught[stretch[caught] == main])
    if len(caught) < _FEWEST_DATES:
        raise CannotEstimate(f"a curve needs catches on {_FEWEST_DATES} or more dates, at most a fortnight apart")
    fished = np.concatenate([season.day for season in with_catch])
    fished = fished[stretch[fished] == main]
    first, last = (
        max(fished[fished < caught[0]], default=caught[0]),
        min(fished[fished > caught[-1]], default=caught[-1]),
    )
    return int(first), int(last)


def stacked(seasons: list[Fishing], first: int) -> Days:
    """The seasons as the model takes them, with dates counted from `first`."""
    lengths = [len(season.day) for season in seasons]
    series = np.unique([season.series for season in seasons], return_inverse=True)[1]
    return Days(
        np.repeat(np.arange(len(seasons)), lengths),
        np.repeat(series, lengths),
        np.concatenate([season.day for season in seasons]) - first,
        np.concatenate([season.rate for season in seasons]),
    )
