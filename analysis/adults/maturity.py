"""The maturity schedule, from spawning marks on fish that were all mature when caught."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ..method import CannotEstimate, Estimate, Inputs, Method, left_out, notes, per_group
from ..uncertainty import logit_ci
from .catch_rates import Floats, Integers


@dataclass(frozen=True)
class Schedule:
    """The proportion of a year class that first spawns at each of `ages`, and the covariance of those proportions.

    `naive` is the plain share of the sample, which leans young because late spawners of young classes are at sea.
    """

    ages: Integers
    proportions: Floats
    covariance: Floats
    naive: Floats


def maturity(
    ages: ArrayLike, ages_mature: ArrayLike, counts: ArrayLike = 1, *, survival_ratio: float = 1.0
) -> Schedule:
    """Estimate the proportion of a year class that first spawns at each age, from mature fish (Maki et al. 2001).

    The proportions π maximise Σ x(a,j) ln(πⱼ / Σ_{k≤a} πₖ), for x(a,j) fish caught at age a that matured at j. The
    maximum has a closed form, the product-limit estimate for right-truncated data: of the fish caught at j or older
    that were mature by j, a binomial share matured at j.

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
    first_spawners = (matured == schedule_ages[:, None]) @ fish
    mature_fish = ((matured <= schedule_ages[:, None]) & (caught >= schedule_ages[:, None])) @ fish
    if len(unlinked := schedule_ages[1:][first_spawners[1:] == mature_fish[1:]]):
        raise CannotEstimate(
            f"no fish aged {unlinked[0]} or more had spawned before that age, so ages cannot be linked"
        )
    hazard = first_spawners / mature_fish
    mature_by = np.append(np.cumprod((1 - hazard)[:0:-1])[::-1], 1)
    unweighted = hazard * mature_by
    # Rows are proportions and columns hazards. The first hazard is 1 by definition, and has no variance.
    slopes = np.diag(mature_by)[:, 1:] - np.triu(np.outer(unweighted, 1 / (1 - hazard[1:])))
    weights = survival_ratio ** (schedule_ages - schedule_ages[0]).astype(float)
    weights /= weights @ unweighted
    proportions = weights * unweighted
    slopes = (np.diag(weights) - np.outer(proportions, weights)) @ slopes
    return Schedule(
        schedule_ages,
        proportions,
        (slopes * (hazard * (1 - hazard) / mature_fish)[1:]) @ slopes.T,
        first_spawners / first_spawners.sum(),
    )


def usable_fish(fish: pl.DataFrame) -> pl.DataFrame:
    """The rows of `maturity_ages` that have an age and an age at first spawning that can be used."""
    return fish.filter(fish["left_out"].is_null())


def left_out_note(fish: pl.DataFrame) -> str | None:
    """Say how many fish of `maturity_ages` were left out, and why."""
    reasons = {
        "no_marks": "aged fish with no count of spawning marks",
        "no_age": "fish with no agreed age",
        "impossible": "fish whose age, marks and age at first spawning disagree",
        "immature": "immature fish",
        "held": "aged fish in quarantine",
    }
    return notes(*(left_out(int(fish.filter(left_out=code)["fish"].sum()), what) for code, what in reasons.items()))


def _run(inputs: Inputs) -> Iterator[Estimate]:
    ratio = inputs.settings.get("adults.mature_survival_ratio")

    def stock(rows: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
        fish, note = usable_fish(rows), left_out_note(rows)
        sample, n = (fish["age"], fish["age_mature"], fish["fish"]), int(fish["fish"].sum())
        try:
            fit = maturity(*sample)
        except CannotEstimate as reason:
            raise CannotEstimate(notes(str(reason), note)) from None
        if fit.ages[-1] == fish["age"].max():
            note = notes(f"assumes that all mature by {fit.ages[-1]}, the oldest age caught", note)
        unequal = f"if mature fish survive {ratio:g} times as well as immature ones (adults.mature_survival_ratio)"
        shifted = maturity(*sample, survival_ratio=ratio)
        for quantity, values, variances, remark in (
            ("proportion", fit.proportions, fit.covariance.diagonal(), None),
            ("naive_proportion", fit.naive, fit.naive * (1 - fit.naive) / n, "ignores the immature fish at sea"),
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
    record_types=("fish",),
    run=_run,
    pools=("year",),
    needs_rows=("maturity_ages where left_out is null",),
)
