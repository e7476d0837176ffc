"""The rank test of a trend, and the slope that goes with it. One odd year moves neither much."""

import math

import numpy as np
from numpy.typing import NDArray

from ..uncertainty import Uncertain

_YEARS_FOR_LIMITS = 5  # with fewer, even the least and greatest slope are not 95% limits


def mann_kendall(values: NDArray[np.float64]) -> tuple[int, float]:
    """S and its two-sided p for values in order of year, corrected for ties and for continuity."""
    s = int(np.triu(np.sign(values - values[:, None])).sum())
    if s == 0:
        return 0, 1.0
    n, ties = len(values), np.unique(values, return_counts=True)[1]
    variance = (n * (n - 1) * (2 * n + 5) - np.sum(ties * (ties - 1) * (2 * ties + 5))) / 18
    return s, math.erfc((abs(s) - 1) / math.sqrt(2 * variance))


def sen_slope(years: NDArray[np.float64], values: NDArray[np.float64]) -> Uncertain:
    """The median of the slopes between all pairs of years, with the limits of Sen (1968)."""
    from scipy.stats import theilslopes

    if np.ptp(values) == 0:
        return Uncertain(0.0)
    slope, _, lower, upper = np.array(theilslopes(values, years)).tolist()
    if len(years) < _YEARS_FOR_LIMITS:
        return Uncertain(slope, note=f"limits need {_YEARS_FOR_LIMITS} years")
    return Uncertain(slope, None, lower, upper)
