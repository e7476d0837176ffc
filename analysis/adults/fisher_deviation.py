"""Whether one fisher's logbook can stand for the rest."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, notes, per_group
from ..references import OLNEY_HOENIG_2001
from ..uncertainty import Uncertain, lognormal_ci, t_critical
from .auc import trapezoid_weights
from .catch_rates import SEASON, SERIES, in_date_order

Days = NDArray[np.bool_]


def fisher_deviation(dates: ArrayLike, rates: ArrayLike, other_dates: ArrayLike, other_rates: ArrayLike) -> Uncertain:
    """Estimate how far one fisher's run index departs from the other fishers' (Olney and Hoenig 2001, figure 1).

    Each index is an area under the curve, as in `auc`. The standard error is a ratio estimator's: it comes from the
    days on which the fisher departs from the others' curve, so a pulse of fish that all of them meet adds nothing.

    Args:
        dates: the days that this fisher fished in one season, each once.
        rates: this fisher's catch per unit of effort on each of those days.
        other_dates: the days that any other fisher fished, each once.
        other_rates: the others' pooled catch over their pooled effort on each of those days.

    Returns:
        The percent by which this fisher's area exceeds the others', with its standard error and limits.

    Areas of 3 and 2:

    >>> days = ["1985-04-01", "1985-04-02"]
    >>> fisher_deviation(days, [2, 4], days, [1, 3]).value
    50.0
    """
    days, own = in_date_order(dates, rates)
    other_days, others = in_date_order(other_dates, other_rates)
    if len(days) < 2:
        raise CannotEstimate("this fisher has fewer than two days fished")
    if len(other_days) < 2:
        raise CannotEstimate("the other fishers have fewer than two days fished")
    weights, base = trapezoid_weights(days), float(trapezoid_weights(other_days) @ others)
    if base == 0:
        raise CannotEstimate("the other fishers caught nothing")
    ratio = float(weights @ own) / base
    if ratio == 0:
        return Uncertain(-100.0, note="this fisher caught nothing, so there is no standard error")
    departures = weights * (own - ratio * np.interp(days, other_days, others))
    se = float(np.std(departures, ddof=1) * np.sqrt(len(days)) / base)
    limits = lognormal_ci(ratio, se, t_critical(len(days) - 1))
    lower, upper = (limit and 100 * (limit - 1) for limit in (limits.lower, limits.upper))
    return Uncertain(100 * (ratio - 1), 100 * se, lower, upper)


def _season(rows: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
    fishers = rows["fisher"].to_list()
    days, day = np.unique(rows["date"].to_numpy(), return_inverse=True)
    catch, effort = (rows[name].fill_null(0).to_numpy() for name in ("catch_kg", "effort"))
    names = sorted(set(fishers) - {None})
    if not names:
        raise CannotEstimate("no record names its fisher")
    number = rows["fisher"].rank("dense").fill_null(0).to_numpy()
    for rank, name in enumerate(names, 1):
        own = number == rank
        caught, fished = (
            np.array([np.bincount(day, amount * chosen, len(days)) for chosen in (own, ~own)])
            for amount in (catch, effort)
        )
        compared = np.array(_comparable_days(*(fished > 0)))
        curves = []
        for side, kept in enumerate(compared):
            curves += [days[kept], caught[side, kept] / fished[side, kept]]
        n, note = len(curves[0]), None
        if (compared != (fished > 0)).any():
            note = f"compared only over the dates shared with the other fishers ({n:,} days)"
        try:
            yield fisher_deviation(*curves).row("percent", n, note, stratum=name)
        except CannotEstimate as reason:
            yield Estimate("percent", n=n, note=notes(str(reason), note), stratum=name)


def _comparable_days(own: Days, others: Days) -> tuple[Days, Days]:
    """The days that both fished. Where they mostly took turns, the days of each within the span that both cover."""
    if own.sum() < 2 or others.sum() < 2:
        return own, others
    span = np.ones_like(own)
    for fished in (own, others):
        span &= np.logical_or.accumulate(fished) & np.logical_or.accumulate(fished[::-1])[::-1]
    shared = own & others
    if 2 * shared.sum() >= max(4, min((own & span).sum(), (others & span).sum())):
        return shared, shared
    return own & span, others & span


def _run(inputs: Inputs) -> Iterator[Estimate]:
    return per_group(inputs.view("fisher_catch"), SEASON, ("percent",), _season)


METHOD = Method(
    name="fisher_deviation",
    summary="Each fisher's run index against that of all other fishers pooled",
    needs="logbook or microfilm, with two or more fishers in a year",
    views=("fisher_catch",),
    record_types=("microfilm", "logbook"),
    run=_run,
    needs_rows=("fisher_catch group by species, river, series, year having count(distinct coalesce(fisher, '')) > 1",),
    description="The area under each fisher's daily catch rates is compared with that of all other fishers pooled, "
    "over the dates that they share. This shows how well one fisher's records can stand for the "
    "fishery.",
    references=(OLNEY_HOENIG_2001,),
    series=SERIES,
    stratum="The fisher",
    quantities=(
        Quantity(
            "percent",
            "How far this fisher's run index is above (or, if negative, below) that of the other fishers",
            "%",
        ),
    ),
)
