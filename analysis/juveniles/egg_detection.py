"""The chance that a plankton survey finds an egg. The Versar memorandum proposes this model but gives no formula."""

import math
from collections.abc import Iterator
from typing import Any

import polars as pl

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, per_group
from ..references import VERSAR


def egg_probability(eggs_per_tow: float, clumping: float | None = None) -> float:
    """Compute the chance that one plankton tow takes at least one egg.

    The Versar memorandum proposes the model without a formula. This is 1 - exp(-μ) for eggs scattered at random, and
    1 - (1 + μ/k)^-k for eggs clumped as a negative binomial (Bliss and Fisher 1953).

    Args:
        eggs_per_tow: μ, the mean number of eggs in the water that one tow filters.
        clumping: k, which is smaller the more the eggs are clumped. Without it they are scattered at random.

    Returns:
        The probability, from 0 to 1.

    >>> round(egg_probability(3, clumping=1), 6)  # 1 - 1/4
    0.75
    """
    return -math.expm1(_log_chance_of_none(eggs_per_tow, clumping))


def tows_needed(eggs_per_tow: float, clumping: float | None = None, confidence: float = 0.95) -> int:
    """Compute how many independent tows are needed to find an egg (Versar memorandum, which gives no formula).

    This is ln(1 - confidence) / ln(1 - P), rounded up, where P is `egg_probability`.

    Args:
        eggs_per_tow: The mean number of eggs in the water that one tow filters.
        clumping: The negative binomial k. Without it the eggs are scattered at random.
        confidence: The chance wanted of taking at least one egg, between 0 and 1.

    Returns:
        The fewest tows that give that chance.

    >>> tows_needed(0.1)  # -ln(0.05) / 0.1 is 29.96
    30
    """
    if not 0 < confidence < 1:
        raise CannotEstimate("the confidence must be between 0 and 1")
    if eggs_per_tow == 0:
        raise CannotEstimate("there are no eggs to find")
    return max(1, math.ceil(math.log1p(-confidence) / _log_chance_of_none(eggs_per_tow, clumping)))


def _log_chance_of_none(mean: float, clumping: float | None) -> float:
    if not mean >= 0 or (clumping is not None and not clumping > 0):
        raise CannotEstimate("eggs per tow cannot be negative, and clumping must be above zero")
    return -mean if clumping is None else -clumping * math.log1p(mean / clumping)


def _run(inputs: Inputs) -> Iterator[Estimate]:
    def setting(name: str) -> float:
        return inputs.settings.get(f"juveniles.{name}")

    adrift = min(setting("egg_days") / setting("egg_season_days"), 1)
    eggs_per_spawner = setting("egg_female_share") * setting("eggs_per_female") * adrift
    species = inputs.settings.get("project.species")

    def river(rows: pl.DataFrame, group: dict[str, Any]) -> Iterator[Estimate]:
        volume = rows["volume_million_m3"][0]
        if not volume:
            raise CannotEstimate("the habitat has no volume")
        for spawners in sorted(set(inputs.settings.get("rivers.*.egg_spawners", group["river"]))):
            mean = spawners * eggs_per_spawner * setting("egg_tow_m3") / (volume * 1e6)
            note = f"a scenario from the settings, not a measurement: {mean:.3g} eggs per tow"
            for series, clumping in (("poisson", None), ("clumped", setting("egg_clumping"))):
                labels: dict[str, Any] = {"series": series, "stratum": f"spawners_{spawners}", "note": note}
                yield Estimate("probability", egg_probability(mean, clumping), **labels)
                tows = tows_needed(mean, clumping, setting("egg_confidence")) if mean else None
                yield Estimate("tows_needed", tows, **labels)

    habitat = inputs.view("habitat").with_columns(species=pl.lit(species))
    return per_group(habitat, ("species", "river"), ("probability", "tows_needed"), river)


METHOD = Method(
    name="egg_detection",
    summary="Chance that a plankton tow takes an egg, and the tows needed, for runs of stated sizes",
    needs="habitat with its volume",
    views=("habitat",),
    record_types=("habitat",),
    run=_run,
    needs_rows=("habitat where volume_million_m3 > 0",),
    description="The eggs expected in one plankton tow are worked out from an assumed number of spawners, their "
    "fecundity and the volume of the spawning habitat. The chance of finding an egg follows, for eggs "
    "scattered at random and for clumped eggs. These are scenarios for planning a survey, not "
    "measurements.",
    references=(VERSAR,),
    series="How eggs are spread: poisson (at random) or clumped",
    stratum="The assumed number of spawners, such as spawners_1000",
    quantities=(
        Quantity("probability", "Chance that one plankton tow takes at least one egg, in this scenario", "proportion"),
        Quantity(
            "tows_needed",
            "Tows needed to take at least one egg with the chance set in juveniles.egg_confidence",
            "tows",
        ),
    ),
)
