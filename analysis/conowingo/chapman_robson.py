"""Total mortality from the descending limb of a catch curve."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, notes, per_group
from ..mortality_notes import Z_OVER_Z40, age_curve_cautions, over_z40
from ..references import CHAPMAN_ROBSON_1960, MARYLAND_DNR_2021
from ..uncertainty import Z
from .age_notes import describe_ages


def chapman_robson(
    ages: ArrayLike, counts: ArrayLike, *, corrected: bool = False, min_classes: int = 3, aged_share: float = 1.0
) -> Estimate:
    """Estimate total mortality Z from the catch at age (Chapman and Robson 1960).

    Z = -ln S and S = T / (N + T - 1), where N is the number of fish from the most frequent age on, as in Maryland DNR
    (2021), and T the sum of their years past that age.

    Args:
        ages: The ages in whole years. An age that is not listed has no fish.
        counts: The number of fish at each age.
        corrected: Take off the bias, (N - 1)(N - 2) / (N (T + 1)(N + T - 1)).
        min_classes: The fewest ages with fish, from the most frequent on, that give an estimate.
        aged_share: The share of the counts that was read and not aged by a key. Only those fish narrow the error.

    Returns:
        Z per year. Its standard error, (1 - S) / √(N S), is widened for overdispersion.

    >>> round(chapman_robson([4, 5, 6, 7], [20, 60, 31, 10]).value, 4)  # N 101, T 51: ln(151 / 51)
    1.0855
    """
    ages, counts = np.asarray(ages, dtype=int), np.asarray(counts, dtype=float)
    if not np.all(np.isfinite(counts) & (counts >= 0)):
        raise CannotEstimate("a count at age is missing or negative")
    if not counts.any():
        raise CannotEstimate("no fish were aged")
    # An age with no row is an age with no fish, not a year that the older ones skipped.
    curve = np.bincount(ages, weights=counts)
    recruited = int(curve.round(9).argmax())
    limb = np.trim_zeros(curve[recruited:], "b")
    if (classes := np.count_nonzero(limb)) < min_classes:
        raise CannotEstimate(f"needs fish at {min_classes} ages from the most frequent ({recruited}) on; has {classes}")
    n, t = float(limb.sum()), float(limb @ np.arange(len(limb)))
    if n <= 1 or t == 0:
        raise CannotEstimate("too few fish are fully recruited")

    survival = t / (n + t - 1)
    z = -math.log(survival) - corrected * (n - 1) * (n - 2) / (n * (t + 1) * (n + t - 1))
    dispersion = _dispersion(limb * aged_share, survival)
    se = (1 - survival) / math.sqrt(n * aged_share * survival) * math.sqrt(max(1.0, dispersion))
    note = notes(
        f"ages {recruited} to {recruited + len(limb) - 1}",
        f"SE widened for dispersion {dispersion:.2f}" if dispersion > 1 else None,
    )
    return Estimate("z_corrected" if corrected else "z", z, se, max(0.0, z - Z * se), z + Z * se, round(n), note)


def _dispersion(limb: np.ndarray, survival: float) -> float:
    """Pearson's chi-squared about the fitted geometric curve, per degree of freedom.

    The last class takes the curve's whole tail, and starts where that still expects a fish: otherwise one very old
    fish would swamp the sum.
    """
    tails = limb.sum() * survival ** np.arange(len(limb))
    last = np.count_nonzero(tails >= 1) - 1
    if last < 2:
        return 1.0
    expected = np.append(tails[:last] * (1 - survival), tails[last])
    observed = np.append(limb[:last], limb[last:].sum())
    return float(np.sum((observed - expected) ** 2 / expected) / (last - 1))


def _run(inputs: Inputs) -> Iterator[Estimate]:
    min_classes = inputs.settings.get("conowingo.min_age_classes")

    def estimate(ages: pl.DataFrame, group: dict[str, Any]) -> Iterator[Estimate]:
        source = notes(describe_ages(ages), age_curve_cautions(inputs, group))
        if ages["count"].has_nulls():
            raise CannotEstimate("percentages need a sample_size")
        aged_share = float(ages["aged"].sum()) / (float(ages["count"].sum()) or 1)
        fit = partial(chapman_robson, ages["age"], ages["count"], min_classes=min_classes, aged_share=aged_share)
        z, corrected = fit(), fit(corrected=True)
        yield replace(z, note=notes(z.note, source))
        yield replace(corrected, note=notes(corrected.note, source))
        yield from over_z40(z, inputs.settings, group, verdict=False)

    return per_group(inputs.view("catch_at_age"), ("species", "river", "year"), ["z", "z_corrected"], estimate)


METHOD = Method(
    name="chapman_robson",
    summary="Total mortality from the catch at age",
    needs="fish with ages; or age_composition",
    views=("catch_at_age", "mixed_gears"),
    run=_run,
    record_types=("fish", "age_reading", "age_composition"),
    indices=("z", "z_corrected"),
    description="Total mortality is estimated from how quickly numbers fall with age in one year's sample, from the "
    "most frequent age on. It assumes steady recruitment and survival, and that those ages are equally "
    "likely to be caught. The limits allow for sampling error only.",
    references=(CHAPMAN_ROBSON_1960, MARYLAND_DNR_2021),
    quantities=(
        Quantity(
            "z",
            "Instantaneous total mortality Z, from the most frequent age on. Annual survival is exp(-Z)",
            "per year",
        ),
        Quantity("z_corrected", "Instantaneous total mortality Z, less its bias in small samples", "per year"),
        Z_OVER_Z40,
    ),
)
