"""Whether one fisher's logbook can stand for the rest."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ..method import CannotEstimate, Estimate, Inputs, Method, left_out, notes, per_group
from ..uncertainty import Uncertain, lognormal_ci, t_critical
from .auc import trapezoid_weights
from .catch_rates import SEASON, in_date_order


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
    dropped = rows["left_out"].to_numpy()
    names = sorted(set(fishers) - {None})
    if not names:
        raise CannotEstimate("no record names its fisher")
    number = rows["fisher"].rank("dense").fill_null(0).to_numpy()
    for rank, name in enumerate(names, 1):
        own = number == rank
        curves = []
        for chosen in (own, ~own):
            caught, fished = (np.bincount(day, amount * chosen, len(days)) for amount in (catch, effort))
            curves += [days[fished > 0], caught[fished > 0] / fished[fished > 0]]
        n, note = len(curves[0]), left_out(dropped[own].sum(), "of this fisher's rows (see adult_catch and quarantine)")
        try:
            yield fisher_deviation(*curves).row("percent", n, note, stratum=name)
        except CannotEstimate as reason:
            yield Estimate("percent", n=n, note=notes(str(reason), note), stratum=name)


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
)
