"""Weight against length, and length against age."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..method import CannotEstimate, Estimate
from ..regression import fit_line
from ..uncertainty import t_critical

Floats = NDArray[np.float64]
_MIN_FISH, _MIN_AGES = 10, 4
_K_TRIED = np.geomspace(0.01, 5, 60)


def length_weight(lengths: ArrayLike, weights: ArrayLike) -> dict[str, Estimate]:
    """Fit weight = a × length^b by least squares on the logarithms (Ricker 1975).

    The curve gives the median weight at a length: no correction is made for going back from logarithms.

    Args:
        lengths: The length of each fish, all measured the same way.
        weights: Its weight. A fish with NaN for either is left out. Ten fish are needed.

    Returns:
        Estimates by name: `a`, in the units given, and `b`.

    >>> lengths = np.arange(300, 500, 20)
    >>> round(length_weight(lengths, 1e-5 * lengths**3.0)["b"].value, 6)
    3.0
    """
    lengths, weights = _pairs(lengths, weights, "a length and a weight")
    if min(lengths.min(), weights.min()) <= 0:
        raise CannotEstimate("a length or weight is zero or negative")
    line = fit_line(np.log(lengths), np.log(weights))
    if line.slope_lower <= 0:
        raise CannotEstimate("weight does not clearly rise with length in these fish")
    a, lower, upper = map(math.exp, (line.intercept, line.intercept_lower, line.intercept_upper))
    note = f"lengths {lengths.min():g} to {lengths.max():g}"
    return {
        "a": Estimate("a", a, a * line.intercept_se, lower, upper, line.n, note),
        "b": Estimate("b", line.slope, line.slope_se, line.slope_lower, line.slope_upper, line.n, note),
    }


def von_bertalanffy(ages: ArrayLike, lengths: ArrayLike) -> dict[str, Estimate]:
    """Fit length = L∞ (1 - exp(-k (age - t₀))) by least squares (Beverton and Holt 1957).

    Args:
        ages: The age of each fish, in years.
        lengths: Its length. A fish with NaN for either is left out. Ten fish and four ages are needed.

    Returns:
        Estimates by name: `linf`, `k` (per year) and `t0` (years). Lengths that do not level off give none.

    >>> ages = np.repeat([3, 4, 5, 6, 7], 2)
    >>> fit = von_bertalanffy(ages, 500 * (1 - np.exp(-0.4 * ages)) + np.tile([-5, 5], 5))
    >>> round(fit["linf"].value), round(fit["k"].value, 3)
    (500, 0.4)
    """
    from scipy.optimize import curve_fit

    ages, lengths = _pairs(ages, lengths, "an age and a length")
    if (classes := len(np.unique(ages))) < _MIN_AGES:
        raise CannotEstimate(f"a growth curve needs fish of {_MIN_AGES} ages, and has {classes}")
    try:
        fitted, covariance = curve_fit(_length_at_age, ages, lengths, _starting_values(ages, lengths), ftol=1e-12)
    except RuntimeError:
        raise CannotEstimate("the growth curve did not converge") from None
    errors, t = np.sqrt(np.diag(covariance)), t_critical(len(ages) - 3)
    if not (np.isfinite(errors).all() and np.all(fitted[:2] > t * errors[:2])):
        raise CannotEstimate("these ages do not show where length levels off")
    note = f"ages {ages.min():g} to {ages.max():g}"
    return {
        name: Estimate(name, value, se, value - t * se, value + t * se, len(ages), note)
        for name, value, se in zip(("linf", "k", "t0"), fitted.tolist(), errors.tolist(), strict=True)
    }


def _length_at_age(age: Floats, linf: float, k: float, t0: float) -> Floats:
    return linf * -np.expm1(-k * (age - t0))


def _starting_values(ages: Floats, lengths: Floats) -> tuple[float, float, float]:
    """For a given k the curve is a straight line in exp(-k age), so take the k whose line fits best."""
    classes, which, fish = np.unique(ages, return_inverse=True, return_counts=True)
    means = np.bincount(which, lengths) / fish
    fits = [np.polyfit(np.exp(-k * (classes - classes[0])), means, 1, w=np.sqrt(fish), full=True) for k in _K_TRIED]
    best = int(np.argmin([fit[1].sum() for fit in fits]))
    (slope, linf), k = fits[best][0], _K_TRIED[best]
    if best in (0, len(_K_TRIED) - 1) or not slope < 0 < linf:
        raise CannotEstimate("length does not rise with age and level off in these fish")
    return linf, k, classes[0] + math.log(-slope / linf) / k


def _pairs(x: ArrayLike, y: ArrayLike, what: str) -> tuple[Floats, Floats]:
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    both = np.isfinite(x) & np.isfinite(y)
    if both.sum() < _MIN_FISH:
        raise CannotEstimate(f"needs {_MIN_FISH} fish with {what}, and has {both.sum()}")
    return x[both], y[both]
