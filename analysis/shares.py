"""A share of a sample as a percentage, with limits that stay between 0 and 100."""

import math

from .method import CannotEstimate, Estimate
from .uncertainty import Z


def score_limits(share: float, n: float) -> tuple[float, float]:
    """The 95% score limits of a share (Wilson 1927). `n` need not be whole, so it can be an effective sample size."""
    spread = Z**2 / n
    middle = (share + spread / 2) / (1 + spread)
    half_width = math.sqrt(spread * share * (1 - share) + spread**2 / 4) / (1 + spread)
    return (middle - half_width if share > 0 else 0.0), (middle + half_width if share < 1 else 1.0)


def percent_of(quantity: str, part: int, whole: int) -> Estimate:
    """`part` as a percentage of `whole`, with its binomial standard error and Wilson's limits."""
    if whole < 1:
        raise CannotEstimate("there are no fish to take a percentage of")
    if not 0 <= part <= whole:
        raise CannotEstimate(f"{part:,} fish cannot be a part of {whole:,}")
    share = part / whole
    lower, upper = score_limits(share, whole)
    return Estimate(
        quantity, 100 * share, 100 * math.sqrt(share * (1 - share) / whole), 100 * lower, 100 * upper, whole
    )
