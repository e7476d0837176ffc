"""Annual survival from the years in which tags come back."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, per_group
from ..references import BROWNIE_1985, OLNEY_HOENIG_2001
from ..uncertainty import Uncertain, logit_ci, lognormal_ci


@dataclass(frozen=True)
class TagRates:
    """By year of release, counted from 0: each a rate, or the reason that the tags give none."""

    survival: list[Uncertain | str]
    recovery_rate: list[Uncertain | str]


def brownie(released: ArrayLike, recovered: ArrayLike) -> TagRates:
    """Estimate each year's survival and tag recovery rate by maximum likelihood (Brownie et al. 1985, model 1).

    With R the row totals of `recovered`, C its column totals and Tᵢ the tags out by year i that came back in it or
    later, fᵢ = RᵢCᵢ / (NᵢTᵢ) and Sᵢ = (Rᵢ/Nᵢ)(1 − Cᵢ/Tᵢ) / (Rᵢ₊₁/Nᵢ₊₁). Survival is not cut off at 1, which would bias
    a mean of several.

    Args:
        released: N, the tags released in each of a run of consecutive years.
        recovered: a table in which `recovered[i][j]` of year i's tags came back in year j, both counted from 0.

    Returns:
        The survival S and the recovery rate f of each year of release, or the reason that the tags give none.

    In the second year, the first year's tags came back half as often as the new ones:

    >>> rates = brownie([100, 100], [[10, 5], [0, 10]])
    >>> round(rates.survival[0].value, 6), round(rates.recovery_rate[0].value, 6)
    (0.5, 0.1)
    """
    tags, table = np.asarray(released, dtype=float), np.asarray(recovered, dtype=float)
    if table.ndim != 2 or not len(tags) == table.shape[0] <= table.shape[1]:
        raise CannotEstimate("the recoveries need a row for each year of release, and at least as many columns")
    rows, columns = table.sum(axis=1), table.sum(axis=0)
    if not (table >= 0).all() or np.tril(table, -1).any() or not (rows <= tags).all():
        raise CannotEstimate("recoveries cannot be negative, precede their release or outnumber the tags")
    at_large = [float(table[: year + 1, year:].sum()) for year in range(len(tags))]

    def returned(year: int, when: str) -> tuple[float, float]:
        """The share of a year's tags that ever came back, and its squared CV."""
        if year == len(tags) or not tags[year]:
            raise CannotEstimate(f"no tags were released {when}")
        if not rows[year]:
            raise CannotEstimate(f"none of the tags released {when} has come back")
        return rows[year] / tags[year], 1 / rows[year] - 1 / tags[year]

    def recovery_rate(year: int) -> Uncertain:
        ever, cv2 = returned(year, "in this year")
        if not columns[year]:
            return Uncertain(0.0, note="no tag came back in this year, so there is no standard error")
        rate = ever * columns[year] / at_large[year]
        return logit_ci(rate, rate * math.sqrt(cv2 + 1 / columns[year] - 1 / at_large[year]))

    def survival(year: int) -> Uncertain:
        (ever, cv2), (ever_next, cv2_next) = returned(year, "in this year"), returned(year + 1, "in the next year")
        later = at_large[year] - columns[year]
        if not later:
            raise CannotEstimate("no tag released by this year came back in a later one")
        rate = ever * later / at_large[year] / ever_next
        estimate = lognormal_ci(rate, rate * math.sqrt(cv2 + cv2_next + 1 / later - 1 / at_large[year]))
        return replace(estimate, note="above 1: too few tags came back, or an assumption fails" if rate > 1 else None)

    rates = TagRates([], [])
    for year in range(len(tags)):
        for results, rate in ((rates.survival, survival), (rates.recovery_rate, recovery_rate)):
            try:
                results.append(rate(year))
            except CannotEstimate as reason:
                results.append(str(reason))
    return rates


def _stock(cohorts: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
    """A matrix and single tags are separate studies: the matrix says nothing of the years after its last column."""
    for year, reason in cohorts.drop_nulls("left_out").select("year", "left_out").unique().sort("year").rows():
        yield from (Estimate(quantity, note=reason, year=year) for quantity in ("survival", "recovery_rate"))
    for study in cohorts.filter(pl.col("left_out").is_null()).sort("from_matrix").partition_by("from_matrix"):
        yield from _study(study)


def _study(cohorts: pl.DataFrame) -> Iterator[Estimate]:
    first = cohorts["year"].to_numpy().min().item()
    rows, columns = (cohorts[name].to_numpy() - first for name in ("year", "recovery_year"))
    released, recovered = np.zeros(rows.max() + 1), np.zeros((rows.max() + 1, columns.max() + 1))
    released[rows], recovered[rows, columns] = cohorts["released"], cohorts["recovered"]
    rates = brownie(released, recovered)
    for position in np.flatnonzero(released).tolist():
        n = int(released[position])
        for quantity, rate in (
            ("survival", rates.survival[position]),
            ("recovery_rate", rates.recovery_rate[position]),
        ):
            if isinstance(rate, str):
                yield Estimate(quantity, n=n, note=rate, year=first + position)
            else:
                yield rate.row(quantity, n, year=first + position)


def _run(inputs: Inputs) -> Iterator[Estimate]:
    return per_group(inputs.view("tag_recoveries"), ("species", "river"), ("survival", "recovery_rate"), _stock)


METHOD = Method(
    name="brownie",
    summary="Annual survival and tag recovery rate",
    needs="tag_release and tag_recapture, or recovery_matrix; survival needs releases in consecutive years",
    views=("tag_recoveries",),
    record_types=("tag_release", "tag_recapture", "recovery_matrix"),
    run=_run,
    indices=("survival",),
    pools=("year",),
    needs_rows=("tag_recoveries where recovered > 0",),
    description="Annual survival and the tag recovery rate are estimated by maximum likelihood from the years in "
    "which each year's tags came back. Both may differ from year to year. The model assumes that tags "
    "are not lost, and that newly tagged fish fare as those tagged earlier do.",
    references=(BROWNIE_1985, OLNEY_HOENIG_2001),
    quantities=(
        Quantity(
            "survival",
            "Share of tagged fish that survive from this year's tagging to the next. Few recoveries can put it above 1",
            "proportion",
        ),
        Quantity(
            "recovery_rate",
            "Share of the tagged fish alive at this year's tagging whose tags come back in this year",
            "proportion",
        ),
    ),
)
