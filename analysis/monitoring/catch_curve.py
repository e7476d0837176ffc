"""Total mortality from a Poisson catch curve with a fixed first age."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from ..conowingo.age_notes import describe_ages, table_remark
from ..conowingo.age_structure import apply_key
from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, notes, per_group
from ..mortality_notes import Z_OVER_Z40, age_curve_cautions, over_z40
from ..references import MILLAR_2015
from ..uncertainty import Z

_GROUP = ("species", "river", "year", "stratum")
_MIN_AGES, _MIN_FISH = 3, 30
_LEAST_Z, _GREATEST_Z = 1e-6, 30


def catch_curve(ages: ArrayLike, counts: ArrayLike, first_age: int = 5) -> Estimate:
    """Estimate total mortality Z as the fall with age in a Poisson log-linear model (Millar 2015; ASMFC 2024).

    The curve runs from `first_age` to twice the oldest age seen, with zeros where there were no fish. It needs 30 fish
    and three ages with fish.

    Args:
        ages: The ages in whole years. An age that is not listed has no fish.
        counts: The number of fish at each age.
        first_age: The first age at which all fish are in the run and open to the gear.

    Returns:
        Z per year, with the Poisson standard error. The note says where the counts do not follow the curve.

    >>> z = catch_curve([4, 5, 6, 7], [60, 109, 85, 30])
    >>> round(z.value, 4), round(z.se, 4)
    (0.9332, 0.0649)
    """
    ages, counts = np.asarray(ages, dtype=float), np.asarray(counts, dtype=float)
    if not np.all(np.isfinite(counts) & (counts >= 0) & (ages >= 0) & (ages == ages.round())):
        raise CannotEstimate("an age is not a whole number, or a count is missing or negative")
    curve = np.trim_zeros(np.bincount(ages.astype(int), weights=counts).astype(float), "b")
    limb, oldest = curve[first_age:], len(curve) - 1
    n, classes = float(limb.sum()), np.count_nonzero(limb)
    if classes < _MIN_AGES or round(n) < _MIN_FISH:
        raise CannotEstimate(
            f"needs {_MIN_FISH} fish and {_MIN_AGES} ages from age {first_age} on; has {n:.0f} and {classes}"
        )
    peak = int(curve.argmax())
    if _slope_score(0, limb) <= 0:
        raise CannotEstimate(f"numbers do not fall with age from age {first_age}; the most frequent age is {peak}")
    z, se = _fit(np.pad(limb, (0, oldest)))
    note = notes(
        f"ages {first_age} to {oldest}",
        f"the most frequent age is {peak}, so a curve from {first_age} may put Z too low" if peak > first_age else None,
    )
    return Estimate("z", z, se, max(0.0, z - Z * se), z + Z * se, round(n), note)


def _shares(z: float, classes: int) -> NDArray[np.float64]:
    survivors = np.exp(-z * np.arange(classes))
    return survivors / survivors.sum()


def _slope_score(z: float, counts: NDArray[np.float64]) -> float:
    """The curve's mean age less the sample's, which is zero where the likelihood is greatest."""
    return float((_shares(z, len(counts)) - counts / counts.sum()) @ np.arange(len(counts)))


def _fit(counts: NDArray[np.float64]) -> tuple[float, float]:
    """Z and its standard error. Solved directly, as a general fit is slow for the hundreds of curves in a run."""
    from scipy.optimize import root_scalar

    z = root_scalar(_slope_score, args=(counts,), bracket=(_LEAST_Z, _GREATEST_Z)).root
    shares, steps = _shares(z, len(counts)), np.arange(len(counts))
    return z, 1 / math.sqrt(counts.sum() * (shares @ steps**2 - (shares @ steps) ** 2))


def _both_sexes(ages: pl.DataFrame) -> tuple[list[int], NDArray[np.float64], str | None]:
    """The ages, and the fish at each. Counts from a key are scaled to the fish read, which alone narrow the error."""
    note = describe_ages(ages)
    if ages["count"].has_nulls():
        raise CannotEstimate("percentages need a sample_size")
    aged_share = float(ages["aged"].sum()) / (float(ages["count"].sum()) or 1)
    return ages["age"].to_list(), ages["count"].to_numpy() * aged_share, note


def _one_sex(fish: pl.DataFrame) -> tuple[list[int], NDArray[np.float64], str | None]:
    if fish["incomplete"].any():
        raise CannotEstimate("the age table is incomplete: some of its rows are in quarantine")
    if fish["count"].has_nulls():
        raise CannotEstimate("percentages need a sample_size")
    aged = fish.drop_nulls("age")
    if not (keyed := fish.filter(pl.col("age").is_null())["count"].sum()):
        return aged["age"].to_list(), aged["count"].to_numpy(), table_remark(fish)
    ages = aged["age"].unique().sort().to_list()
    note = f"{keyed:,.0f} fish were given ages by this sex's age-length key"
    return ages, apply_key(fish, ages).shares * aged["count"].sum(), note


def _run(inputs: Inputs) -> Iterator[Estimate]:
    def estimate(rows: pl.DataFrame, group: dict[str, Any]) -> Iterator[Estimate]:
        ages, counts, source = _both_sexes(rows) if group["stratum"] == "all" else _one_sex(rows)
        z = catch_curve(ages, counts, inputs.settings.for_stock("catch_curve_age", group["species"], group["river"]))
        yield replace(z, note=notes(z.note, source, age_curve_cautions(inputs, group)))
        yield from over_z40(z, inputs.settings, group, verdict=False)

    yield from per_group(inputs.view("catch_at_age").with_columns(stratum=pl.lit("all")), _GROUP, ["z"], estimate)
    yield from per_group(inputs.view("ages_by_sex").rename({"sex": "stratum"}), _GROUP, ["z"], estimate)


METHOD = Method(
    name="catch_curve",
    summary="Total mortality from a Poisson catch curve with a fixed first age, by sex",
    needs="fish with ages; or age_composition",
    views=("catch_at_age", "ages_by_sex", "mixed_gears"),
    record_types=("fish", "age_reading", "age_composition"),
    run=_run,
    indices=("z",),
    description="Total mortality is the rate at which numbers fall with age in one year's sample, fitted by a "
    "Poisson model from a fixed first age. It needs 30 fish and three ages, and assumes steady "
    "recruitment and survival. The limits allow for sampling error only.",
    references=(MILLAR_2015,),
    stratum="The sex: female, male or all",
    quantities=(
        Quantity(
            "z",
            "Instantaneous total mortality Z, from the age set in catch_curve_age on. Annual survival is exp(-Z)",
            "per year",
        ),
        Z_OVER_Z40,
    ),
)
