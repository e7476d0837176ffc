"""The maturity schedule, from spawning marks on fish that were all mature when caught."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, left_out, notes, per_group
from ..references import MAKI_2001
from ..uncertainty import logit_ci
from .catch_rates import Floats, Integers

_NAIVE = "ignores the immature fish at sea, so leans young: use proportion"
_MOST_UNLINKED = 0.1  # of the fish; with more, the ages that can be linked are not the whole schedule


@dataclass(frozen=True)
class Schedule:
    """The proportion of a year class that first spawns at each of `ages`, and the covariance of those proportions.

    `naive` is the plain share of the sample, which leans young because late spawners of young classes are at sea.
    `note` says which ages could not be linked to the rest, if any.
    """

    ages: Integers
    proportions: Floats
    covariance: Floats
    naive: Floats
    note: str | None = None


def maturity(
    ages: ArrayLike, ages_mature: ArrayLike, counts: ArrayLike = 1, *, survival_ratio: float = 1.0
) -> Schedule:
    """Estimate the proportion of a year class that first spawns at each age, from mature fish (Maki et al. 2001).

    The proportions π maximise Σ x(a,j) ln(πⱼ / Σ_{k≤a} πₖ), for x(a,j) fish caught at age a that matured at j. The
    maximum has a closed form, the product-limit estimate for right-truncated data: of the fish caught at j or older
    that were mature by j, a binomial share matured at j.

    A few fish at the youngest ages may have no older fish that matured as young. The maximum then gives those ages 0.
    A few that matured later than any other fish was caught would take the whole schedule, and are left out.

    Args:
        ages: a, the age at capture of each fish or group of fish.
        ages_mature: j, its age at first spawning: its age less its spawning marks.
        counts: x, the fish in each group; by default one.
        survival_ratio: the annual survival of mature fish over that of immature ones. The sample holds πⱼ in
            proportion to ratio^(−j), which is undone.

    Returns:
        The ages, the proportion at each, their covariance, and the sample's uncorrected shares.

    Only fish caught at 5 could have matured at either age, and 10 of those 40 did so at 4:

    >>> schedule = maturity(ages=[4, 5, 5], ages_mature=[4, 4, 5], counts=[20, 10, 30])
    >>> schedule.ages.tolist(), schedule.proportions.tolist(), schedule.naive.tolist()
    ([4, 5], [0.25, 0.75], [0.5, 0.5])
    """
    caught, matured = np.asarray(ages, dtype=float), np.asarray(ages_mature, dtype=float)
    fish = np.broadcast_to(np.asarray(counts, dtype=float), caught.shape)
    if caught.shape != matured.shape or not ((matured >= 1) & (matured <= caught) & (fish >= 0)).all():
        raise CannotEstimate("each fish needs an age at first spawning from 1 to its age")
    if len(np.unique(matured[fish > 0])) < 2:
        raise CannotEstimate("a schedule needs fish that first spawned at two or more different ages")
    schedule_ages = np.arange(matured[fish > 0].min(), matured[fish > 0].max() + 1).astype(np.int64)
    first, last = _linked_ages(caught, matured, fish, schedule_ages)
    proportions, covariance = _linked_schedule(
        caught, matured, fish * ((matured >= first) & (matured <= last)), survival_ratio
    )
    young, late = int(fish[matured < first].sum()), int(fish[matured > last].sum())
    padding = (first - schedule_ages[0], 0)
    shown = schedule_ages[schedule_ages <= last]
    first_spawners = (matured == shown[:, None]) @ fish
    note = notes(
        f"ages under {first} get 0: {young:,} fish first spawned that young, but none caught at {first} or older had"
        if young
        else None,
        left_out(
            late, f"fish that first spawned after age {last}, as no other fish that old can be compared with them"
        ),
    )
    naive = first_spawners / first_spawners.sum()
    return Schedule(shown, np.pad(proportions, padding), np.pad(covariance, padding), naive, note)


def _at_each_age(caught: Floats, matured: Floats, fish: Floats, ages: Integers) -> tuple[Floats, Floats]:
    """The fish that first spawned at each age, and those caught at that age or older that were mature by it."""
    return (matured == ages[:, None]) @ fish, ((matured <= ages[:, None]) & (caught >= ages[:, None])) @ fish


def _linked_ages(caught: Floats, matured: Floats, fish: Floats, ages: Integers) -> tuple[int, int]:
    """The first and last of the run of ages that holds most fish, each linked to the last by a repeat spawner."""
    first_spawners, mature_fish = _at_each_age(caught, matured, fish, ages)
    starts_run = first_spawners == mature_fish
    run = np.cumsum(starts_run)
    kept = run == np.bincount(run, first_spawners).argmax()
    if first_spawners[~kept].sum() > _MOST_UNLINKED * fish.sum() or np.count_nonzero(first_spawners[kept]) < 2:
        age = ages[starts_run][1]
        raise CannotEstimate(f"no fish aged {age} or more had spawned before that age, so ages cannot be linked")
    return int(ages[kept][0]), int(ages[kept & (first_spawners > 0)][-1])


def _linked_schedule(caught: Floats, matured: Floats, fish: Floats, survival_ratio: float) -> tuple[Floats, Floats]:
    """The proportions and their covariance."""
    schedule_ages = np.arange(matured[fish > 0].min(), matured[fish > 0].max() + 1).astype(np.int64)
    first_spawners, mature_fish = _at_each_age(caught, matured, fish, schedule_ages)
    hazard = first_spawners / mature_fish
    mature_by = np.append(np.cumprod((1 - hazard)[:0:-1])[::-1], 1)
    unweighted = hazard * mature_by
    # Rows are proportions and columns hazards. The first hazard is 1 by definition, and has no variance.
    slopes = np.diag(mature_by)[:, 1:] - np.triu(np.outer(unweighted, 1 / (1 - hazard[1:])))
    weights = survival_ratio ** (schedule_ages - schedule_ages[0]).astype(float)
    weights /= weights @ unweighted
    proportions = weights * unweighted
    slopes = (np.diag(weights) - np.outer(proportions, weights)) @ slopes
    return proportions, (slopes * (hazard * (1 - hazard) / mature_fish)[1:]) @ slopes.T


def usable_fish(fish: pl.DataFrame) -> pl.DataFrame:
    """The rows of `maturity_ages` that have an age and an age at first spawning that can be used."""
    return fish.filter(fish["left_out"].is_null())


def _run(inputs: Inputs) -> Iterator[Estimate]:
    ratio = inputs.settings.get("adults.mature_survival_ratio")

    def stock(rows: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
        fish = usable_fish(rows)
        if rows.filter(left_out="no_marks").height and fish.height and (fish["age"] > fish["age_mature"]).all():
            raise CannotEstimate("only repeat spawners have their marks written: enter 0 for a first-time spawner")
        sample, n = (fish["age"], fish["age_mature"], fish["fish"]), int(fish["fish"].sum())
        fit = maturity(*sample)
        note = fit.note
        if fit.ages[-1] == fish["age"].max():
            note = notes(f"assumes that all mature by {fit.ages[-1]}, the oldest age caught", note)
        unequal = f"if mature fish survive {ratio:g} times as well as immature ones (adults.mature_survival_ratio)"
        shifted = maturity(*sample, survival_ratio=ratio)
        for quantity, values, variances, remark in (
            ("proportion", fit.proportions, fit.covariance.diagonal(), None),
            ("naive_proportion", fit.naive, fit.naive * (1 - fit.naive) / n, _NAIVE),
            ("proportion_unequal_survival", shifted.proportions, shifted.covariance.diagonal(), unequal),
        ):
            for age, value, variance in zip(fit.ages, values, variances, strict=True):
                yield logit_ci(value, np.sqrt(variance)).row(quantity, n, remark, note, stratum=str(age))

    fish = inputs.view("maturity_ages")
    both = pl.concat([fish.filter(pl.col("series") != "unknown"), fish.with_columns(series=pl.lit("all"))])
    return per_group(both, ("species", "river", "series"), ("proportion", "naive_proportion"), stock)


METHOD = Method(
    name="maturity",
    summary="Proportion of a year class that first spawns at each age",
    needs="fish with age, and spawn_marks or age_mature",
    views=("maturity_ages",),
    record_types=("fish", "age_reading"),
    run=_run,
    pools=("year",),
    needs_rows=("maturity_ages where left_out is null",),
    description="A fish's age less its spawning marks is its age at first spawning. The share of a year class that "
    "first spawns at each age is estimated by maximum likelihood, allowing for the immature fish that "
    "are at sea and cannot be sampled. All years are pooled.",
    references=(MAKI_2001,),
    series="The sex: female, male or all",
    stratum="The age at first spawning, in years",
    quantities=(
        Quantity(
            "proportion",
            "Maturity schedule: the share of a year class that first spawns at this age (not the share mature by it)",
            "proportion",
        ),
        Quantity(
            "naive_proportion",
            "Share of the sampled fish that first spawned at this age. It ignores fish still at sea, so leans young",
            "proportion",
        ),
        Quantity(
            "proportion_unequal_survival",
            "The maturity schedule if mature and immature fish survive unequally, by adults.mature_survival_ratio",
            "proportion",
        ),
    ),
)
