"""Run size from the drop in catch between females going upriver and those coming back."""

import math
from collections.abc import Iterator

import numpy as np
import polars as pl

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, notes
from ..references import OLNEY_HOENIG_2001
from ..uncertainty import Uncertain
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


def index_removal(
    prespawning: float, spent: float, harvest: float | None = None, *, dispersion: float = 1.0
) -> Removal:
    """Estimate a run's exploitation rate and size by index removal (Olney and Hoenig 2001).

    u = (c₁ − c₂) / c₁ and N = R / u. The limits take c₂ as binomial, given c₁ + c₂.

    Args:
        prespawning: c₁, females caught on their way upriver in the season.
        spent: c₂, females caught on their way back down.
        harvest: R, females (not both sexes) taken between the two. Without it there is no run size.
        dispersion: the variance of the counts over their mean; 1 if fish arrive independently.

    Returns:
        The exploitation rate u and the number of females in the run N, each with its standard error and limits.

    A harvest of 500,000 took a quarter of the run:

    >>> index_removal(400, 300, harvest=500_000).run_size.value
    2000000.0
    """
    if prespawning <= 0 or spent < 0:
        raise CannotEstimate("no pre-spawning females were caught")
    if spent >= prespawning:
        raise CannotEstimate(
            f"an assumption fails: spent females ({spent:,.0f}) are no fewer than pre-spawning ones "
            f"({prespawning:,.0f}), so the two differ in catchability or the nets take other stocks"
        )
    if spent == 0:
        raise CannotEstimate("no spent females were caught: the nets may have been lifted before the fish came down")
    return with_run_size(_exploitation(prespawning, spent, dispersion), harvest)


def _exploitation(prespawning: float, spent: float, dispersion: float) -> Uncertain:
    from scipy.stats import beta

    escaped = spent / prespawning
    up, down = prespawning / dispersion, spent / dispersion
    most, least = (float(p / (1 - p)) for p in beta.ppf([0.975, 0.025], down + 0.5, up + 0.5))
    se = escaped * math.sqrt(1 / up + 1 / down)
    return Uncertain(1 - escaped, se, max(1 - most, 0.0), 1 - least)


def equal_indices(prespawning: float, spent: float, dispersion: float = 1.0) -> float:
    """The p value of the chi-square test that c₁ = c₂, as should hold in a moratorium."""
    from scipy.stats import chi2

    if prespawning + spent <= 0:
        raise CannotEstimate("no pre-spawning or spent females were caught")
    return float(chi2.sf((prespawning - spent) ** 2 / (prespawning + spent) / dispersion, 1))


def count_dispersion(*daily: Floats) -> float:
    """Variance over mean of daily counts, about the mean of the days on either side; at least 1."""
    long = [counts for counts in daily if np.count_nonzero(counts) >= FEWEST_DAYS]
    if not long:
        return 1.0
    squares = sum((np.diff(counts, 2) ** 2).sum() / 6 for counts in long)
    return max(float(squares / sum(counts[1:-1].sum() for counts in long)), 1.0)


def effort_weights(days: pl.DataFrame) -> Floats:
    """What turns each day's catch into that of one net fishing since the day before it in `pound_net_stages`.

    A net that does not say how long it had fished is taken to have fished throughout.
    """
    gaps = np.diff(days["date"].to_physical().to_numpy())
    since = np.concatenate([gaps[:1], gaps]) if len(gaps) else np.ones(days.height)
    return since / (days["net_days"].to_numpy() + days["days_assumed"].to_numpy() * (since - 1))


def _season(days: pl.DataFrame, harvest: Harvest | None) -> Iterator[Estimate]:
    daily = np.array([days[f"{stage}_females"].to_numpy() for stage in STAGES], dtype=float)
    n, fish = int(daily.sum()), daily.sum(axis=0)
    if not n:
        raise CannotEstimate("no pre-spawning or spent females were caught")
    # Scaled so that the two indices still add up to the fish caught. Unequal weights widen the limits (Kish 1965).
    weights = effort_weights(days)
    weights *= n / (weights @ fish)
    up, down = (daily @ weights).round(9).tolist()
    dispersion = count_dispersion(*daily) * float(weights**2 @ fish) / n
    basis = notes(
        f"{daily[0].sum():,.0f} pre-spawning and {daily[1].sum():,.0f} spent females, dispersion {dispersion:.2f}",
        None
        if np.allclose(weights[fish > 0], 1)
        else f"effort varied, so from catch per net-day: {up:,.1f} to {down:,.1f}",
    )
    yield Estimate("p", equal_indices(up, down, dispersion), n=n, note=f"test that the two are equal: {basis}")
    if up == down:
        yield _exploitation(up, down, dispersion).row("exploitation", n, basis)
        raise CannotEstimate("the index did not fall, so the harvest took no share of the run that can be measured")
    yield from removal_rows(index_removal(up, down, harvest[0] if harvest else None, dispersion=dispersion), n, basis)


def _run(inputs: Inputs) -> Iterator[Estimate]:
    return per_season(inputs, _season)


METHOD = Method(
    name="index_removal",
    summary="Run size from the drop from pre-spawning to spent females",
    needs="pound_net with sex and stage; landings",
    views=("pound_net_stages", "run_harvest"),
    record_types=("pound_net", "landings"),
    run=_run,
    sources=removal_sources,
    indices=("run_size",),
    description="The fall in pound-net catch from females going upriver to spent females coming back is taken as "
    "the share harvested. The harvest divided by that share is the number of females in the run. It "
    "assumes that both stages are equally catchable, and that only the harvest removes fish between "
    "them.",
    references=(OLNEY_HOENIG_2001,),
    quantities=(
        Quantity(
            "p",
            "P-value of the test that pre-spawning and spent females are caught in equal numbers, as with no harvest",
        ),
        EXPLOITATION,
        RUN_SIZE,
    ),
)
