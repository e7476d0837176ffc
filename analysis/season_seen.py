"""How much of a run a season's counts saw, at a ladder, a lift or a fishery."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from .cautions import caution
from .method import Estimate, notes

_LONG_GAP, _STRAY_SHARE = 7, 0.01  # days between counts, and share of the season's fish
_END_DAYS = 3  # a flood may stop the fish for a day or two, and the counting for good
_FEWEST_DAYS = 4  # to judge daily counts by. A row or two may be a whole year's total
_ENOUGH_SEEN, _FEWEST_LIFTED = 0.9, 200
_MUCH_ON_OTHER_DATES, _MOST_ON_OTHER_DATES = 1 / 3, 2 / 3


class CountedDays(NamedTuple):
    """A season's days in order: the day of the year, the fish in the periods counted, and those periods' share."""

    day: NDArray[np.float64]
    fish: NDArray[np.float64]
    counted: NDArray[np.float64]

    def without_strays(self) -> "CountedDays":
        """Drop visits long before or after the season that saw next to nothing. They say nothing of its ends."""
        stretch = np.cumsum(np.diff(self.day, prepend=self.day[0]) > _LONG_GAP)
        busy = np.flatnonzero(np.bincount(stretch, self.fish) >= _STRAY_SHARE * self.fish.sum())
        kept = (stretch >= busy[0]) & (stretch <= busy[-1])
        return CountedDays(self.day[kept], self.fish[kept], self.counted[kept])

    def spans(self, days: NDArray[np.float64]) -> NDArray[np.bool_]:
        """Whether each day is within the season, and not in a gap that is long for it."""
        longest = max(_LONG_GAP, 2 * np.median(np.diff(self.day))) if len(self.day) > 1 else 0
        edges = np.concatenate([[-np.inf], self.day, [np.inf]])
        after = np.searchsorted(edges, days)
        return (edges[after] == days) | (edges[after] - edges[after - 1] <= longest)

    def with_short_gaps_filled(self) -> "CountedDays":
        days = np.arange(self.day[0], self.day[-1] + 1)
        days = days[self.spans(days)]
        return CountedDays(days, np.interp(days, self.day, self.fish), np.interp(days, self.day, self.counted))


class Seen(NamedTuple):
    """`share` is None where nothing tells it. `remark` is a caution, if part of the run was missed."""

    share: float | None
    remark: str | None


def judge_seasons(seasons: Mapping[int, CountedDays], *, at_lift: bool = False) -> dict[int, Seen]:
    """By year, at one site. A season is judged by its own shape, and by the dates of the fullest of the others.

    A lift also takes strays, and species that are there all season. Their counts have no shape to go by.
    """
    fewest = _FEWEST_LIFTED if at_lift else 0
    own = {year: share for year, days in seasons.items() if days.fish.sum() >= fewest and (share := _share_seen(days))}
    shapeless = at_lift and len(own) > 2 and np.median(list(own.values())) < _ENOUGH_SEEN
    judged = {}
    for year, days in seasons.items():
        others = {other: share for other, share in own.items() if other != year}
        fullest = [seasons[other] for other, share in others.items() if share >= _ENOUGH_SEEN * max(others.values())]
        judged[year] = _judged(None if shapeless else own.get(year), _share_on_other_dates(days, fullest))
    return judged


def judge_daily_counts(days: pl.DataFrame, group: Sequence[str]) -> dict[tuple, Seen]:
    """By `group`, which ends with the year. A lift or a net need not fish daily, so only a long gap is missed."""
    judged = {}
    for site, rows in days.drop_nulls(["count", "date"]).sort("date").group_by(group[:-1], maintain_order=True):
        seasons = {}
        for (year,), season in rows.group_by("year"):
            if season.height >= _FEWEST_DAYS:
                day, fish = season["date"].dt.ordinal_day(), season["count"].clip(lower_bound=0)
                counted = CountedDays(*np.array([day, fish, np.ones(season.height)], dtype=float))
                seasons[year] = counted.with_short_gaps_filled().without_strays()
        judged |= {(*site, year): seen for year, seen in judge_seasons(seasons, at_lift=True).items()}
    return judged


def with_remarks(
    estimates: Iterable[Estimate], judged: Mapping[tuple, Seen], group: Sequence[str]
) -> Iterator[Estimate]:
    for estimate in estimates:
        seen = judged.get(tuple(getattr(estimate, label) for label in group))
        yield replace(estimate, note=notes(estimate.note, seen and seen.remark))


def _judged(seen: float | None, on_other_dates: float | None) -> Seen:
    if seen is not None and seen < _ENOUGH_SEEN:
        return Seen(seen, caution("the counts missed part of the run"))
    if on_other_dates is None:
        return Seen(seen, None)
    # A run may come early or late, so other years outweigh a season's own shape only when they plainly differ.
    share = 1 - on_other_dates if seen is None or on_other_dates > _MOST_ON_OTHER_DATES else seen
    remark = caution("in other years much of the run passed on dates that were not counted")
    return Seen(share, remark if on_other_dates > _MUCH_ON_OTHER_DATES else None)


def _share_seen(season: CountedDays) -> float | None:
    """Gaps are filled by straight lines. Beyond each end is the tail of a bell that is cut off at that end's height."""
    day, fish, counted = season
    if not fish.any():
        return None
    whole_days = fish / counted
    between = fish.sum() / np.interp(np.arange(day[0], day[-1] + 1), day, whole_days).sum()
    end = int(np.clip(len(day) // 7, 1, _END_DAYS))
    heights = np.array([whole_days[:end].max(), whole_days[-end:].max()]) / whole_days.max()
    return float(between * math.prod(NormalDist().cdf(math.sqrt(-2 * math.log(h))) for h in heights if h > 0))


def _share_on_other_dates(season: CountedDays, others: Sequence[CountedDays]) -> float | None:
    shares = [other.fish[~season.spans(other.day)].sum() / other.fish.sum() for other in others]
    return float(np.mean(shares)) if shares else None
