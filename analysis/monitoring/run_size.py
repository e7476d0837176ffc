"""The size of a run, from counts made for a few minutes at a time."""

import datetime
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, notes, per_group
from ..references import COCHRAN_1977, NELSON_2006
from ..season_seen import CountedDays, judge_seasons
from ..uncertainty import t_critical

_BUSY_END = 0.2  # a first or last day with this share of the peak day's fish suggests that the run was under way


@dataclass(frozen=True)
class RunSize:
    """A season's run from timed counts.

    Args:
        total: The fish that passed in the periods that have a count.
        degrees_of_freedom: Satterthwaite's, for the total's limits. None where there are no limits.
        share_counted: The share of the periods, from the first day to the last, that have a count.
        daily: The same total for each day counted, by date.
    """

    total: Estimate
    degrees_of_freedom: float | None
    share_counted: float
    daily: dict[datetime.date, Estimate]


def run_size(
    dates: ArrayLike,
    hours: ArrayLike,
    counts: ArrayLike,
    minutes: ArrayLike = 10,
    periods: Sequence[float] = (7, 11, 15, 19),
) -> RunSize:
    """Estimate a season's run from timed counts, by the two-way stratified design of Nelson (2006).

    For each day and period, with N possible intervals of which n were counted, the total is Σ N × mean and its variance
    Σ N (N - n) s² / n. Counts of unequal length are weighted by their minutes, as a ratio estimator (Cochran 1977).
    A period with no count adds nothing, and one with a single count adds no variance; the note says how many there are.

    Args:
        dates: The date of each count, as dates or as text such as "2024-04-15".
        hours: The hour of the day at which each began, such as 7.5 for half past seven. Counts must not overlap.
        counts: The fish seen in each, zeros included.
        minutes: The length of each count, or one length for all.
        periods: The hours at which the periods begin, and then the hour at which the last ends.

    Returns:
        The total and each day's part of it, with limits from Student's t on Satterthwaite's degrees of freedom.

    >>> run = run_size(["2024-04-15"] * 7, [7, 9, 11, 12, 14, 15, 18], [3, 5, 10, 14, 12, 0, 2])
    >>> run.total.value, round(run.total.se**2), round(run.degrees_of_freedom, 3)  # 24 × (4 + 12 + 1)
    (408.0, 1728, 3.812)
    """
    return _expanded(_strata(_samples(dates, hours, counts, minutes, periods), periods), periods)


def _expanded(strata: pl.DataFrame, periods: Sequence[float]) -> RunSize:
    per_day = len(periods) - 1
    days = strata.group_by("date", maintain_order=True).agg(_SUMS).to_dicts()
    season = strata.select(_SUMS).row(0, named=True)
    length = (days[-1]["date"] - days[0]["date"]).days + 1
    total = _estimate("total", season, per_day * length)
    if season["total"] < 0:
        raise CannotEstimate("more fish passed downstream than upstream")
    note = notes(
        f"{days[0]['date']} to {days[-1]['date']}, hours {periods[0]:g} to {periods[-1]:g}",
        total.note,
        f"{length - len(days):,} whole days were not counted" if length > len(days) else None,
        _busy_ends(_counted_days(strata, per_day).fish.tolist()),
    )
    daily = {day["date"]: _estimate("daily", day, per_day) for day in days}
    return RunSize(replace(total, note=note), _degrees_of_freedom(season), strata.height / (per_day * length), daily)


def _samples(
    dates: ArrayLike, hours: ArrayLike, counts: ArrayLike, minutes: ArrayLike, periods: Sequence[float]
) -> pl.DataFrame:
    days = np.asarray(dates, dtype="datetime64[D]")
    hours, counts = np.asarray(hours, dtype=float), np.asarray(counts, dtype=float)
    minutes = np.full(len(days), minutes, dtype=float) if np.ndim(minutes) == 0 else np.asarray(minutes, dtype=float)
    if not 0 < len(days) == len(hours) == len(counts) == len(minutes):
        raise CannotEstimate("needs one or more counts, each with a date, an hour and its minutes")
    if np.isnat(days).any() or not np.all(np.isfinite(counts) & (minutes > 0)):
        raise CannotEstimate("a date or a count is missing, or a count has no minutes")
    if len(periods) < 2 or np.any(np.diff(periods) <= 0) or not np.all((hours >= periods[0]) & (hours < periods[-1])):
        raise CannotEstimate("the periods must be in order, and every count must begin in one of them")
    period = np.searchsorted(periods, hours, side="right") - 1
    samples = pl.DataFrame({"date": days, "hour": hours, "period": period, "count": counts, "minutes": minutes})
    samples = samples.sort("date", "hour")
    if samples.select((60 * pl.col("hour").diff() < pl.col("minutes").shift() - 0.01).over("date").any()).item():
        raise CannotEstimate("two counts overlap, so some fish would be counted twice")
    return samples


def _strata(samples: pl.DataFrame, periods: Sequence[float]) -> pl.DataFrame:
    """For each day and period: its counts, the fish seen, and the total and variance that it adds."""
    count, minutes, n = pl.col("count"), pl.col("minutes"), pl.col("n")
    strata = samples.group_by("date", "period", maintain_order=True).agg(
        n=pl.len(), seen=count.sum(), minutes=minutes.sum(), s2=(count - minutes * count.sum() / minutes.sum()).var()
    )
    length = pl.Series(60 * np.diff(np.asarray(periods, dtype=float))[strata["period"].to_numpy()])
    possible = n * length / minutes
    return strata.with_columns(
        total=pl.col("seen") * length / minutes,
        variance=(possible * (possible - n).clip(lower_bound=0) * pl.col("s2") / n).fill_null(0),
        sampled=minutes < length,
    )


_SUMS = (
    pl.col("n", "seen", "total", "variance", "sampled").sum(),
    pl.len().alias("periods"),
    ((pl.col("n") == 1) & pl.col("sampled")).sum().alias("singles"),
    (pl.col("variance") ** 2 / (pl.col("n") - 1).clip(lower_bound=1)).sum().alias("squares"),
)


def _degrees_of_freedom(sums: dict[str, Any]) -> float | None:
    return sums["variance"] ** 2 / sums["squares"] if sums["variance"] > 1e-9 else None


def _estimate(quantity: str, sums: dict[str, Any], periods: int) -> Estimate:
    total, missed, singles = sums["total"], periods - sums["periods"], sums["singles"]
    note = notes(
        f"{missed:,} of {periods:,} periods have no count and add nothing, so it may be too low" if missed else None,
        f"{singles:,} periods have one count and add no variance, so any limits are too narrow" if singles else None,
    )
    if not sums["sampled"]:
        return Estimate(quantity, total, n=sums["n"], note=notes(note, "counted without a break, so no sampling error"))
    if (df := _degrees_of_freedom(sums)) is None:
        return Estimate(quantity, total, n=sums["n"], note=notes(note, "no limits, as no period's counts differ"))
    se = math.sqrt(sums["variance"])
    half_width = t_critical(df) * se
    lower = max(total - half_width, 0.0) if total >= 0 else total - half_width
    return Estimate(quantity, total, se, lower, total + half_width, sums["n"], note)


def _counted_days(strata: pl.DataFrame, per_day: int) -> CountedDays:
    days = strata.group_by(pl.col("date").dt.ordinal_day(), maintain_order=True).agg(
        pl.col("total").sum().clip(lower_bound=0), pl.len() / per_day
    )
    return CountedDays(*days.cast(pl.Float64).to_numpy().T).without_strays()


def _busy_ends(totals: list[float]) -> str | None:
    ends = [name for name, fish in (("first", totals[0]), ("last", totals[-1])) if fish > _BUSY_END * max(totals)]
    return f"the run was under way on the {' and '.join(ends)} day, so part of it was missed" if ends else None


def _site(rows: pl.DataFrame, periods: Sequence[float]) -> Iterator[Estimate]:
    """Each year at one site. All are read first, as each is judged by the dates of the others."""
    seasons: dict[int, tuple[RunSize, CountedDays]] = {}
    for (year,), counts in rows.group_by("year", maintain_order=True):
        used = counts.filter(pl.col("left_out").is_null())
        try:
            if used.is_empty():
                raise CannotEstimate("no count can be used")
            strata = _strata(_samples(used["date"], used["hour"], used["count"], used["minutes"], periods), periods)
            seasons[year] = _expanded(strata, periods), _counted_days(strata, len(periods) - 1)
        except CannotEstimate as reason:
            yield Estimate("total", note=str(reason), year=year)
    judged = judge_seasons({year: days for year, (_, days) in seasons.items()})
    for year, (run, _) in seasons.items():
        seen, missed = judged[year]
        unknown = "no fish were seen" if seen is None else None
        yield replace(run.total, note=notes(run.total.note, missed), year=year)
        yield Estimate("share_counted", run.share_counted, n=len(run.daily), year=year)
        yield Estimate("share_seen", seen, n=len(run.daily), note=unknown, year=year)
        yield from (replace(day, stratum=date.isoformat(), year=year) for date, day in run.daily.items())


def _run(inputs: Inputs) -> Iterator[Estimate]:
    def estimate(rows: pl.DataFrame, group: dict[str, Any]) -> Iterator[Estimate]:
        return _site(rows, inputs.settings.get("rivers.*.count_periods", group["river"]))

    return per_group(inputs.view("counted_intervals"), ("species", "river", "series"), ["total"], estimate)


METHOD = Method(
    name="run_size",
    summary="The size of a run, from timed counts at a ladder",
    needs="timed_count",
    views=("counted_intervals",),
    record_types=("timed_count",),
    run=_run,
    indices=("total",),
    description="Short counts are scaled up to the whole of their period of the day, and summed over periods and "
    "days, as a two-way stratified sample. A period with no count adds nothing, nor do the hours "
    "outside the periods, so gaps make the total too low.",
    references=(NELSON_2006, COCHRAN_1977),
    series="The counting site, where one is named",
    quantities=(
        Quantity("total", "Abundance: the fish that passed in the season, in the periods that have a count", "fish"),
        Quantity(
            "daily",
            "Fish that passed on one day, in the periods that have a count",
            "fish",
            stratum="The date, as YYYY-MM-DD",
        ),
        Quantity(
            "share_counted", "Share of the periods from the first day to the last that have a count", "proportion"
        ),
        Quantity("share_seen", "Rough share of the run that passed in the periods that have a count", "proportion"),
    ),
)
