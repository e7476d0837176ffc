"""The geometric mean catch per hour at a dam's lifts, and the size and timing of the lifted run."""

import datetime
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ..cautions import caution
from ..means import geometric_mean
from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, left_out, notes, per_group
from ..references import MARYLAND_DNR_2021
from ..season_seen import judge_daily_counts, with_remarks

_GROUP = ("species", "river", "series", "year")
_FATES = ("transported", "released", "sacrificed", "died")
_SPARSE = "under one fish an hour, the added 1 distorts a comparison with better years: use total"
_NOTABLE_LOSS = 0.05  # of the fish counted
_RUN_PERCENTS = (5, 25, 50, 75, 95)


def geometric_cpue(rates: ArrayLike) -> Estimate:
    """Estimate a season's catch per hour as exp(mean ln(rate + 1)) - 1 (Maryland DNR 2021, Relative Abundance).

    Args:
        rates: The fish per lift hour or angler hour on each day, zeros included.

    Returns:
        The geometric mean. Its limits are Student's t on the log scale, and its standard error is by the delta method.

    >>> round(geometric_cpue([1, 7]).value, 6)  # √(2 × 8) - 1
    3.0
    """
    rates = np.asarray(rates, dtype=float)
    if not rates.size:
        raise CannotEstimate("no day has both a count and hours")
    if not np.all(np.isfinite(rates) & (rates >= 0)):
        raise CannotEstimate("a catch rate is missing or negative")
    note = "one day gives no standard error" if rates.size == 1 else None
    return geometric_mean(rates).row("geometric", rates.size, note)


def run_timing(days: ArrayLike, counts: ArrayLike, percent: float = 50) -> int:
    """Find the day by which a share of the run had passed, from daily lift counts such as in Maryland DNR (2021).

    Args:
        days: The day of the year of each count, in any order.
        counts: The net number of fish that passed upstream on each day.
        percent: The percentage of the season's total, above 0 and at most 100.

    Returns:
        The first of the `days` on which the running total reaches that percentage.

    >>> run_timing([120, 121, 122], [10, 30, 60], percent=25)
    121
    """
    days, counts = np.asarray(days), np.asarray(counts, dtype=float)
    if not 0 < percent <= 100:
        raise CannotEstimate("the percentage of the run must be above 0 and at most 100")
    if not counts.sum() > 0:
        raise CannotEstimate("no fish passed upstream")
    order = np.argsort(days)
    passed = np.cumsum(counts[order])
    return int(days[order][np.argmax(100 * passed >= percent * passed[-1])])


def _lift_rate(days: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
    rates = days["fish_per_hour"].drop_nulls()
    downstream = int((rates < 0).sum())
    rate = geometric_cpue(rates.clip(lower_bound=0))
    note = notes(
        rate.note,
        left_out(days["count"].count() - len(rates), "days without hours, which count in the total only"),
        f"{downstream} days of net passage downstream count as 0" if downstream else None,
        _lift_remarks(days),
        _SPARSE if 0 < rates.to_numpy().mean() < 1 else None,
    )
    yield replace(rate, note=note)


def _lift_run(days: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
    remarks = _lift_remarks(days)
    days = days.drop_nulls("count").sort("date")
    dates, counts, n = days["date"], days["count"].to_numpy(), days.height
    if not n:
        raise CannotEstimate(notes("no day has a count", remarks))
    total = int(counts.sum())
    if total < 0:
        raise CannotEstimate(f"{-total:,} more fish passed downstream than upstream")
    yield Estimate("total", total, n=n, note=remarks)
    if fates := {fate: int(days[fate].sum()) for fate in _FATES if days[fate].count()}:
        for fate, fish in fates.items():
            yield Estimate("fate", fish, n=n, stratum=fate)
        rest = total - sum(fates.values())
        excess = f"the fates add up to {-rest:,} more than the count" if rest < 0 else None
        yield Estimate("fate", None if excess else rest, n=n, stratum="not_stated", note=excess)

    ordinals = dates.dt.ordinal_day().to_numpy()
    timing = {percent: run_timing(ordinals, counts, percent) for percent in _RUN_PERCENTS}
    on_day: dict[int, datetime.date] = dict(zip(ordinals.tolist(), dates, strict=True))
    peak = int(counts.argmax())
    yield Estimate("peak_day", int(ordinals[peak]), n=n, note=notes(f"{counts[peak]:,} fish on {dates[peak]}", remarks))
    for percent, day in timing.items():
        note = notes(f"{percent}% had passed by {on_day[day]}", remarks)
        yield Estimate("run_timing", day, n=n, stratum=str(percent), note=note)


def _lift_remarks(days: pl.DataFrame) -> str | None:
    zeros = int(days["implied_zeros"].sum())
    implied = f"{zeros:,} lift days with rows for other species only count as 0" if zeros else None
    return notes(implied, _lost_days(days))


def _lost_days(days: pl.DataFrame) -> str | None:
    """A few days at the peak are a small share of the records but not of the fish, so go by their neighbours."""
    lost, whole = days.filter(pl.col("left_out") > 0), days.filter(left_out=0).sort("date")
    if lost.is_empty() or whole.is_empty():
        return None
    expected = np.interp(lost["date"].to_physical(), whole["date"].to_physical(), whole["count"])
    missing = (expected - lost["count"].fill_null(0).to_numpy()).clip(min=0).sum()
    if missing > _NOTABLE_LOSS * abs(int(days["count"].sum())):
        return caution("lift counts in quarantine or illegible may hold a good part of the run")
    return None


def _run(inputs: Inputs) -> Iterator[Estimate]:
    days = inputs.view("daily_lift")
    judged = judge_daily_counts(days, _GROUP)
    yield from with_remarks(per_group(days, _GROUP, ["geometric"], _lift_rate), judged, _GROUP)
    yield from with_remarks(per_group(days, _GROUP, ["total", "peak_day", "run_timing"], _lift_run), judged, _GROUP)
    for group, seen in judged.items():
        if seen.share is not None:
            yield Estimate("share_seen", seen.share, **dict(zip(_GROUP, group, strict=True)))


METHOD = Method(
    name="lift_cpue",
    summary="Fish per lift hour, and the total, peak and timing of the lifted run",
    needs="lift; the rate also needs hours",
    views=("daily_lift",),
    run=_run,
    indices=("geometric", "total", "peak_day", ("run_timing", "50")),
    record_types=("lift",),
    description="Each day's count at a fish lift is divided by the hours that the lift ran. The index is the "
    "geometric mean of those rates, with 1 added before taking logarithms and taken off after. The "
    "season's total and its timing come from the daily counts.",
    references=(MARYLAND_DNR_2021,),
    series="The lift, or all. At a dam other than the river's own, the dam's name comes first",
    quantities=(
        Quantity(
            "geometric",
            "Relative abundance: the geometric mean of the daily catch rates (CPUE) at the lift",
            "fish per lift hour",
        ),
        Quantity("total", "Fish lifted or passed upstream in the season, net of any counted going down", "fish"),
        Quantity(
            "fate",
            "Lifted fish that met this fate",
            "fish",
            stratum="The fate: transported, released, sacrificed, died or not_stated",
        ),
        Quantity("share_seen", "Rough share of the run that came while the lift was in use", "proportion"),
        Quantity("peak_day", "Timing of the run: the day with the highest count", "day of the year"),
        Quantity(
            "run_timing",
            "Timing of the run: the day by which this share of the season's fish had passed",
            "day of the year",
            stratum="The percentage of the run: 5, 25, 50, 75 or 95",
        ),
    ),
)
