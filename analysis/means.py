"""The arithmetic and the geometric mean of catches or catch rates, with 95% limits from Student's t."""

import math

import numpy as np
from numpy.typing import NDArray

from .uncertainty import Uncertain, t_critical


def arithmetic_mean(catches: NDArray[np.float64]) -> Uncertain:
    """The mean of one or more catches, none negative. The lower limit stops at zero; one catch gives no limits."""
    mean, n = float(catches.mean()), len(catches)
    if n == 1:
        return Uncertain(mean)
    se = float(catches.std(ddof=1)) / math.sqrt(n)
    half_width = t_critical(n - 1) * se
    return Uncertain(mean, se, max(mean - half_width, 0.0), mean + half_width)


def geometric_mean(catches: NDArray[np.float64]) -> Uncertain:
    """exp(mean ln(C + 1)) - 1. The limits are set on the log scale, and the standard error is by the delta method."""
    logs = arithmetic_mean(np.log1p(catches))
    lower, upper = (None if limit is None else math.expm1(limit) for limit in (logs.lower, logs.upper))
    se = None if logs.se is None else math.exp(logs.value) * logs.se
    return Uncertain(math.expm1(logs.value), se, lower, upper)
