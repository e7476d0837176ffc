"""Pound-net catch as an index of a run, and how well it follows the tagging estimates."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, Scope, Sources, notes, per_group, within
from ..references import COCHRAN_1977, VERSAR
from ..season_seen import judge_daily_counts, with_remarks
from ..uncertainty import t_critical

_QUANTITIES = ("catch_per_day", "total", "days_with_catch")


def pound_net_index(counts: ArrayLike, net_days: ArrayLike) -> dict[str, Estimate]:
    """Index a run by a season's pound-net catch, in three ways (Versar memorandum).

    Args:
        counts: The fish caught on each day, zeros included.
        net_days: The effort behind each day's catch, in net-days.

    Returns:
        Estimates by name: `catch_per_day`, `total` and `days_with_catch`. The first is total catch over total effort,
        with the standard error of a ratio estimator (Cochran 1977).

    >>> {name: index.value for name, index in pound_net_index([6, 0, 14], [1, 1, 3]).items()}
    {'catch_per_day': 4.0, 'total': 20.0, 'days_with_catch': 2}
    """
    counts, net_days = np.asarray(counts, dtype=float), np.asarray(net_days, dtype=float)
    if not net_days.sum() > 0:
        raise CannotEstimate("no net has both a whole catch and time fished")
    n, rate = len(counts), float(counts.sum() / net_days.sum())
    index = Estimate("catch_per_day", rate, n=n)
    if n > 1:
        se = float(np.std(counts - rate * net_days, ddof=1) / net_days.mean()) / math.sqrt(n)
        half_width = t_critical(n - 1) * se
        index = replace(index, se=se, lower=max(0.0, rate - half_width), upper=rate + half_width)
    return {
        "catch_per_day": index,
        "total": Estimate("total", float(counts.sum()), n=n),
        "days_with_catch": Estimate("days_with_catch", int(np.count_nonzero(counts)), n=n),
    }


def kendall_tau(index: ArrayLike, abundance: ArrayLike) -> Estimate:
    """Measure how well an index ranks years by abundance, as the rank correlation tau-b (Kendall 1945).

    Args:
        index: The index, such as pound-net catch per day, in each of three or more years.
        abundance: The tagging estimate of abundance in the same years.

    Returns:
        Tau, from -1 to 1. The note has its two-sided p-value.

    >>> round(kendall_tau([1, 2, 3, 4, 5], [10, 30, 20, 40, 50]).value, 6)  # 9 pairs in order and 1 not, of 10
    0.8
    """
    from scipy.stats import kendalltau

    index, abundance = np.asarray(index, dtype=float), np.asarray(abundance, dtype=float)
    if len(index) < 3:
        raise CannotEstimate(f"needs 3 years with both an index and a tagging estimate; has {len(index)}")
    if np.ptp(index) == 0 or np.ptp(abundance) == 0:
        raise CannotEstimate("the index or the tagging estimate is the same in every year")
    tau, p = np.asarray(kendalltau(index, abundance)).tolist()
    return Estimate("kendall_tau", tau, n=len(index), note=f"p = {p:.3g}")


def _season(days: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
    assumed, zeros = int(days["days_assumed"].sum()), int(days["implied_zeros"].sum())
    note = notes(
        f"{assumed:,} catches with no days stated count as one day's" if assumed else None,
        f"{zeros:,} catches of other species only count as 0" if zeros else None,
    )
    days = days.drop_nulls("count")
    for result in pound_net_index(days["count"], days["net_days"]).values():
        effort = f"from {days['net_days'].sum():,.0f} net-days: to compare years of unequal effort, use catch_per_day"
        yield replace(result, note=notes(effort if result.quantity == "total" else None, note))


def _run(inputs: Inputs) -> Iterator[Estimate]:
    days = inputs.view("daily_pound_catch")
    group = ("species", "river", "year")
    yield from with_remarks(per_group(days, group, _QUANTITIES, _season), judge_daily_counts(days, group), group)

    def against_tagging(river: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
        years = river.drop_nulls(["rate", "abundance"])
        yield kendall_tau(years["rate"], years["abundance"])

    rate = pl.when(pl.col("count").count() > 0).then(pl.col("count").sum() / pl.col("net_days").sum())
    seasons = days.group_by("species", "river", "year", maintain_order=True).agg(rate=rate)
    paired = seasons.join(inputs.view("tagged_abundance"), ["species", "river", "year"], "left", maintain_order="left")
    yield from per_group(paired, ("species", "river"), ["kendall_tau"], against_tagging)


def _sources(inputs: Inputs, scope: Scope) -> Sources:
    """Only the rank correlation, which has no year, reads the tagging estimates."""
    yield "daily_pound_catch", scope
    if "year" not in scope:
        fished = within(inputs.view("daily_pound_catch"), scope, "species", "river")
        yield from petersen_sources(inputs.view("tagged_abundance").join(fished, ["species", "river", "year"], "semi"))


def petersen_sources(rows: pl.DataFrame) -> Sources:
    """List the Petersen estimates that these rows of `tagged_abundance` came from."""
    for study in rows.select("species", "year", river="tagging_river").drop_nulls().iter_rows(named=True):
        yield "petersen", study


METHOD = Method(
    name="pound_net_index",
    summary="Pound-net catch per day, and its rank correlation with tagging estimates",
    needs="pound_net",
    views=("daily_pound_catch", "tagged_abundance"),
    run=_run,
    indices=("catch_per_day", "total"),
    record_types=("pound_net",),
    after=("petersen",),
    sources=_sources,
    description="A season's pound-net catch is divided by its net-days of effort. Where there are tagging estimates "
    "for three or more of the same years, Kendall's rank correlation shows how well this index follows "
    "them.",
    references=(VERSAR, COCHRAN_1977),
    quantities=(
        Quantity(
            "catch_per_day",
            "Relative abundance: the season's pound-net catch over its effort (CPUE)",
            "fish per net-day",
        ),
        Quantity("total", "The season's pound-net catch, whatever the effort", "fish"),
        Quantity("days_with_catch", "Days on which the pound nets caught any", "days"),
        Quantity(
            "kendall_tau", "Rank correlation, from -1 to 1, of catch per net-day with tagging estimates across years"
        ),
    ),
)
