"""A straight line by least squares, in closed form because a run fits hundreds of them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .method import CannotEstimate
from .uncertainty import t_critical


@dataclass(frozen=True)
class Line:
    """y = intercept + slope * x. `p` is the two-sided test of no slope; limits are 95%, from Student's t."""

    slope: float
    intercept: float
    r2: float
    p: float
    slope_se: float
    slope_lower: float
    slope_upper: float
    intercept_se: float
    intercept_lower: float
    intercept_upper: float
    n: int


def fit_line(x: ArrayLike, y: ArrayLike) -> Line:
    """Ordinary least squares on the pairs in which neither value is missing.

    A y that never varies has slope 0, r2 0 and p 1.
    """
    from scipy.special import stdtr

    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    paired = np.isfinite(x) & np.isfinite(y)
    x, y = x[paired], y[paired]
    n = len(x)
    if n < 3:
        raise CannotEstimate(f"a line needs 3 points, and has {n}")
    if np.ptp(x) == 0:
        raise CannotEstimate("the predictor has the same value at every point")
    if np.ptp(y) == 0:
        level = float(y[0])
        return Line(0.0, level, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, level, level, n)

    dx, dy = x - x.mean(), y - y.mean()
    sxx = float(dx @ dx)
    slope = float(dx @ dy) / sxx
    intercept = float(y.mean() - slope * x.mean())
    unexplained = float(np.sum((dy - slope * dx) ** 2))
    variance = unexplained / (n - 2)
    slope_se = math.sqrt(variance / sxx)
    intercept_se = math.sqrt(variance * (1 / n + x.mean() ** 2 / sxx))
    t = t_critical(n - 2)
    return Line(
        slope=slope,
        intercept=intercept,
        r2=max(0.0, 1 - unexplained / float(dy @ dy)),
        p=2 * float(stdtr(n - 2, -abs(slope) / slope_se)) if slope_se else 0.0,
        slope_se=slope_se,
        slope_lower=slope - t * slope_se,
        slope_upper=slope + t * slope_se,
        intercept_se=intercept_se,
        intercept_lower=intercept - t * intercept_se,
        intercept_upper=intercept + t * intercept_se,
        n=n,
    )
