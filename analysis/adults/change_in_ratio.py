"""Run size from the change in sex ratio that a harvest of mostly females makes."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity
from ..references import OLNEY_HOENIG_2001
from ..uncertainty import Uncertain, Z
from .catch_rates import Floats
from .removals import (
    EXPLOITATION,
    FEWEST_DAYS,
    RUN_SIZE,
    STAGES,
    Harvest,
    Removal,
    per_season,
    removal_rows,
    removal_sources,
    with_run_size,
)


def change_in_ratio(
    prespawning: tuple[float, float],
    spent: tuple[float, float],
    harvest: tuple[float, float],
    *,
    dispersion: float = 1.0,
) -> Removal:
    """Estimate a run's exploitation rate and size from the change in its sex ratio (Olney and Hoenig 2001).

    N = P₁(R_f − P₂R) / (P₁ − P₂) and u = R_f / N. The standard error is by the delta method.

    Args:
        prespawning: the (females, males) caught on their way upriver. P₁ is the share of females.
        spent: the (females, males) caught on their way back down. P₂ is the share of females.
        harvest: the (females, males) taken between the two. R_f is the females, and R both sexes.
        dispersion: the variance of P₁ and P₂ over the binomial one; 1 if fish arrive independently.

    Returns:
        The females' exploitation rate u and their number in the run N, each with its standard error and limits.

    Taking 500 females halved their number per male, so there were 1,000:

    >>> round(change_in_ratio((100, 100), (50, 100), harvest=(500, 0)).run_size.value)
    1000
    """
    (p1, n1), (p2, n2) = _female_share(prespawning, "pre-spawning"), _female_share(spent, "spent")
    females, removed = harvest[0], sum(harvest)
    if females <= 0:
        raise CannotEstimate("no females were harvested")
    if math.isclose(p1, p2):
        raise CannotEstimate(f"the share of females is {p1:.3f} both before and after spawning")
    run = p1 * (females - p2 * removed) / (p1 - p2)
    if run <= females:
        raise CannotEstimate(
            f"an assumption fails: a harvest that is {females / removed:.3f} female cannot have moved the share of "
            f"females from {p1:.3f} to {p2:.3f}"
        )
    variance = (p2 * (females - p2 * removed)) ** 2 * p1 * (1 - p1) / n1
    variance += (p1 * (females - p1 * removed)) ** 2 * p2 * (1 - p2) / n2
    u = females / run
    se = u * math.sqrt(dispersion * variance) / (p1 - p2) ** 2 / run
    return with_run_size(Uncertain(u, se, max(u - Z * se, 0.0), min(u + Z * se, 1.0)), females)


def _female_share(fish: tuple[float, float], stage: str) -> tuple[float, float]:
    if min(fish) <= 0:
        raise CannotEstimate(f"a sex ratio needs {stage} fish of both sexes")
    return fish[0] / sum(fish), sum(fish)


def equal_ratios(prespawning: tuple[float, float], spent: tuple[float, float], dispersion: float = 1.0) -> float:
    """The p value of the chi-square test that P₁ = P₂, as should hold in a moratorium."""
    from scipy.stats import chi2, chi2_contingency

    _female_share(prespawning, "pre-spawning")
    _female_share(spent, "spent")
    test: Any = chi2_contingency([prespawning, spent], correction=False)
    return float(chi2.sf(test.statistic / dispersion, 1))


def ratio_dispersion(*daily: tuple[Floats, Floats]) -> float:
    """The variance of the share of females with days as clusters of (females, males), over the binomial; at least 1."""
    clustered = binomial = 0.0
    for females, males in daily:
        fish = females + males
        days, n = np.count_nonzero(fish), fish.sum()
        if days >= FEWEST_DAYS:
            p = females.sum() / n
            clustered += ((females - p * fish) ** 2).sum() / n**2 * days / (days - 1)
            binomial += p * (1 - p) / n
    return max(float(clustered / binomial), 1.0) if binomial else 1.0


def _season(days: pl.DataFrame, harvest: Harvest | None) -> Iterator[Estimate]:
    daily = [(days[f"{stage}_females"].to_numpy(), days[f"{stage}_males"].to_numpy()) for stage in STAGES]
    up, down = ((float(females.sum()), float(males.sum())) for females, males in daily)
    n, dispersion = int(sum(up + down)), ratio_dispersion(*daily)
    p = equal_ratios(up, down, dispersion)
    basis = (
        f"females are {up[0] / sum(up):.3f} of pre-spawning and {down[0] / sum(down):.3f} of spent fish, "
        f"dispersion {dispersion:.2f}"
    )
    yield Estimate("p", p, n=n, note=f"test that the two are equal: {basis}")
    if harvest:
        yield from removal_rows(change_in_ratio(up, down, harvest, dispersion=dispersion), n, basis)


def _run(inputs: Inputs) -> Iterator[Estimate]:
    return per_season(inputs, _season)


METHOD = Method(
    name="change_in_ratio",
    summary="Run size from the change in sex ratio over the run",
    needs="pound_net with sex and stage; landings",
    views=("pound_net_stages", "run_harvest"),
    record_types=("pound_net", "landings"),
    run=_run,
    sources=removal_sources,
    indices=("run_size",),
    description="A harvest of mostly females lowers their share between the fish going upriver and those coming "
    "back. The size of that change in pound-net catches, with the harvest of each sex, gives the number "
    "of females in the run and the share taken. It assumes that only the harvest changes the sex "
    "ratio.",
    references=(OLNEY_HOENIG_2001,),
    quantities=(
        Quantity(
            "p",
            "P-value of the test that the share of females is the same before and after spawning, as with no harvest",
        ),
        EXPLOITATION,
        RUN_SIZE,
    ),
)
