"""The size of the fish: means by year, sex and age, and the curves of weight on length and length on age."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ..cautions import caution
from ..means import arithmetic_mean
from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, Scope, Sources, notes, per_group
from ..references import ASMFC_2010, RICKER_1975
from ..uncertainty import Z
from .growth import length_weight, von_bertalanffy

_STOCK = ("species", "river", "series")
_YOUNG = "juvenile"
_FEW_OF_AN_AGE, _FEW_OF_ALL = 5, 0.05


def mean_size(sizes: ArrayLike) -> Estimate:
    """Estimate the mean length or weight of a sample, as reported each year under ASMFC (2010).

    Args:
        sizes: The length or the weight of each fish. A fish with NaN is left out.

    Returns:
        The mean, with limits from Student's t, which take the fish as a simple random sample.

    >>> size = mean_size([440, 460, np.nan])
    >>> size.value, round(size.se, 6), size.n
    (450.0, 10.0, 2)
    """
    sizes = np.asarray(sizes, dtype=float)
    sizes = sizes[np.isfinite(sizes)]
    if not sizes.size or sizes.min() <= 0:
        raise CannotEstimate("needs one or more sizes, each above zero")
    return arithmetic_mean(sizes).row("mean", sizes.size, "one fish gives no limits" if sizes.size == 1 else None)


def _gear_note(fish: pl.DataFrame) -> str | None:
    gears = fish["gear"].drop_nulls().unique().sort()
    return f"mixes gears ({', '.join(gears)}), which select for size; see age_gears" if len(gears) > 1 else None


def _means(fish: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
    length, gears = f"{fish['measure'][0]} length in mm", _gear_note(fish)
    ages = fish["age"].cast(pl.Float64).to_numpy()
    for quantity, column, unit in (("mean_length", "length_mm", length), ("mean_weight", "weight_g", "weight in g")):
        sizes = fish[column].to_numpy()
        measured = np.isfinite(sizes)
        if not measured.any():
            if quantity == "mean_length" and fish["other_length"].any():
                reason = f"no fish has a {length}, as most in this river do, and the two lengths are never mixed"
                yield Estimate(quantity, note=reason, stratum="all")
            continue
        mean = mean_size(sizes)
        note = notes(unit, mean.note, gears, None if measured.all() else f"from {mean.n:,} of {len(sizes):,} fish")
        yield replace(mean, quantity=quantity, stratum="all", note=note)
        for age in np.unique(ages[measured & np.isfinite(ages)]):
            mean = mean_size(sizes[ages == age])
            yield replace(mean, quantity=quantity, stratum=f"{age:.0f}", note=notes(unit, mean.note, gears))


def _described(fit: dict[str, Estimate], fish: pl.DataFrame, units: str | None) -> Iterator[Estimate]:
    return (replace(each, note=notes(units, each.note, _gear_note(fish))) for each in fit.values())


def _weight_curve(fish: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
    fit = length_weight(fish["length_mm"], fish["weight_g"])
    return _described(fit, fish, f"g on {fish['measure'][0]} length in mm")


def _growth_curve(fish: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
    fit = von_bertalanffy(fish["age"], fish["length_mm"])
    units = f"{fish['measure'][0]} length in mm; a run has only the mature fish of each age"
    return _described(fit, fish, notes(units, _rests_on_few(fit["k"], fish)))


def _rests_on_few(k: Estimate, fish: pl.DataFrame) -> str | None:
    """A fish or two at a far age, as from a mistyped one, can bend the whole curve."""
    rest = fish.filter(pl.len().over("age") >= _FEW_OF_AN_AGE)
    if not 0 < fish.height - rest.height < _FEW_OF_ALL * fish.height:
        return None
    try:
        without = von_bertalanffy(rest["age"], rest["length_mm"])["k"]
    except CannotEstimate:
        change = "there is no curve"
    else:
        if abs((without.value or 0) - (k.value or 0)) <= Z * max(k.se or 0, without.se or 0):
            return None
        change = f"k is {without.value:.3g}"
    ages = ", ".join(map(str, sorted(set(fish["age"]) - set(rest["age"]))))
    return caution(f"without the {fish.height - rest.height} fish of age {ages}, {change}")


def _run(inputs: Inputs) -> Iterator[Estimate]:
    fish = inputs.view("fish_sizes")
    both_sexes = fish.filter(pl.col("series") != _YOUNG).with_columns(series=pl.lit("all"))
    fish = pl.concat([fish.filter(pl.col("series") != "unknown"), both_sexes])
    yield from per_group(fish, (*_STOCK, "year"), ["mean_length", "mean_weight"], _means)
    yield from per_group(fish.drop_nulls(["length_mm", "weight_g"]), _STOCK, ["a", "b"], _weight_curve)
    yield from per_group(fish.drop_nulls(["length_mm", "age"]), _STOCK, ["linf", "k", "t0"], _growth_curve)


def _sources(inputs: Inputs, scope: Scope) -> Sources:
    if scope.get("series") == "all":
        scope = {**scope, "series": [name for name in inputs.view("fish_sizes")["series"].unique() if name != _YOUNG]}
    yield "fish_sizes", scope


METHOD = Method(
    name="size",
    summary="Mean length and weight by year, sex and age; length-weight and von Bertalanffy curves",
    needs="fish or juvenile, with lengths or weights",
    views=("fish_sizes",),
    record_types=("fish", "juvenile"),
    run=_run,
    sources=_sources,
    indices=(("mean_length", "all"), ("mean_weight", "all")),
    description="Mean length and weight are given by year, sex and age; fork and total lengths are never mixed. "
    "Over all years, weight is fitted to length on logarithmic scales, and length to age by the von "
    "Bertalanffy curve. A run holds only the mature fish of each age, so that curve does not describe "
    "the fish at sea.",
    references=(RICKER_1975, ASMFC_2010),
    series="female, male, all (every adult) or juvenile",
    quantities=(
        Quantity(
            "mean_length", "Mean length; the note says whether fork or total", "mm", stratum="The age in years, or all"
        ),
        Quantity("mean_weight", "Mean weight", "g", stratum="The age in years, or all"),
        Quantity("a", "The factor a in weight = a × length^b, for weight in g and length in mm"),
        Quantity("b", "The exponent b in weight = a × length^b; 3 if shape does not change with size"),
        Quantity("linf", "Von Bertalanffy growth: the mean length that old fish approach, L∞", "mm"),
        Quantity("k", "Von Bertalanffy growth: how quickly length approaches L∞, K", "per year"),
        Quantity("t0", "Von Bertalanffy growth: the age at which the curve gives a length of zero", "years"),
    ),
)
