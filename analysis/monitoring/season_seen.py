"""How much of a run a season's timed counts saw."""

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_STRAY_GAP, _STRAY_SHARE = 7, 0.01  # days apart from the season, and share of its fish


class CountedDays(NamedTuple):
    """A season's days in order: the day of the year, the fish in the periods counted, and those periods' share."""

    day: NDArray[np.float64]
    fish: NDArray[np.float64]
    counted: NDArray[np.float64]

    def without_strays(self) -> "CountedDays":
        """Drop visits long before or after the season that saw next to nothing. They say nothing of its ends."""
        stretch = np.cumsum(np.diff(self.day, prepend=self.day[0]) > _STRAY_GAP)
        busy = np.flatnonzero(np.bincount(stretch, self.fish) >= _STRAY_SHARE * self.fish.sum())
        kept = (stretch >= busy[0]) & (stretch <= busy[-1])
        return CountedDays(self.day[kept], self.fish[kept], self.counted[kept])


def share_seen(season: CountedDays) -> float | None:
    """A rough share of the run that passed in the periods counted. None if no fish were seen.

    Gaps are filled by straight lines. Beyond each end is the tail of a bell that is cut off at that day's height.
    """
    day, fish, counted = season
    if not fish.any():
        return None
    whole_days = fish / counted
    between = fish.sum() / np.interp(np.arange(day[0], day[-1] + 1), day, whole_days).sum()
    heights = whole_days[[0, -1]] / whole_days.max()
    return float(between * math.prod(NormalDist().cdf(math.sqrt(-2 * math.log(h))) for h in heights if h > 0))


def share_on_other_dates(season: CountedDays, others: Sequence[CountedDays]) -> float:
    """The mean share of other years' fish that passed before this season's first day or after its last."""
    shares = [
        other.fish[(other.day < season.day[0]) | (other.day > season.day[-1])].sum() / other.fish.sum()
        for other in others
        if other.fish.any()
    ]
    return float(np.mean(shares)) if shares else 0.0
