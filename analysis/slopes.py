"""The slope of an annual series and its test, by least squares and by ranks."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .method import Estimate, notes
from .regression import Line, fit_line
from .uncertainty import Uncertain

_YEARS_FOR_LIMITS = 5  # with fewer, even the least and greatest slope are not 95% limits


def trend(years: ArrayLike, values: ArrayLike, alpha: float = 0.05) -> dict[str, Estimate]:
    """Test an annual series for a trend, by least squares (Maryland DNR 2021) and by ranks (Mann 1945; Sen 1968).

    Both tests take the years as independent. The note says so where the residuals show that they are not.

    Args:
        years: The years, which need not be consecutive or in order.
        values: The value in each year. A year with NaN is left out.
        alpha: The p-value below which the note calls the series rising or falling.

    Returns:
        Estimates by name. By least squares: `slope` (the change per year), `r2` and `p` (the two-sided test of no
        slope). By ranks: `mann_kendall_p`, corrected for ties and continuity, and `sen_slope`.

    >>> results = trend([2019, 2020, 2021], [2, 6, 4])
    >>> results["slope"].value, results["r2"].value, results["p"].note
    (1.0, 0.25, 'no significant trend at alpha 0.05')
    >>> trend([2017, 2018, 2019, 2020, 2021], [1, 2, 3, 4, 50])["sen_slope"].value
    1.0
    """
    x, y = np.asarray(years, dtype=float), np.asarray(values, dtype=float)
    line = fit_line(x, y)
    kept = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    kept = kept[np.argsort(x[kept])]
    x, y = x[kept], y[kept]
    caution = _autocorrelation_note(x, y, line)
    results = [*by_least_squares(line, alpha), *_by_ranks(x, y, alpha)]
    return {result.quantity: replace(result, note=notes(result.note, caution)) for result in results}


def _verdict(slope: float, p: float, alpha: float) -> str:
    direction = "rising" if slope > 0 else "falling"
    return f"{direction if p < alpha else 'no significant trend'} at alpha {alpha:g}"


def by_least_squares(line: Line, alpha: float) -> list[Estimate]:
    note = _verdict(line.slope, line.p, alpha)
    return [
        Estimate("slope", line.slope, line.slope_se, line.slope_lower, line.slope_upper, line.n, note),
        Estimate("r2", line.r2, n=line.n, note=note),
        Estimate("p", line.p, n=line.n, note=note),
    ]


def _by_ranks(years: NDArray[np.float64], values: NDArray[np.float64], alpha: float) -> list[Estimate]:
    if not np.diff(years).all():
        return [Estimate(name, note="a year has more than one value") for name in ("mann_kendall_p", "sen_slope")]
    s, p = _mann_kendall(values)
    note = _verdict(s, p, alpha)
    return [
        Estimate("mann_kendall_p", p, n=len(years), note=notes(note, f"S = {s}")),
        _sen_slope(years, values).row("sen_slope", len(years), note),
    ]


def _autocorrelation_note(years: NDArray[np.float64], values: NDArray[np.float64], line: Line) -> str | None:
    residuals, adjacent = values - line.intercept - line.slope * years, np.diff(years) == 1
    if not adjacent.any() or line.r2 > 1 - 1e-9 or np.ptp(values) == 0:
        return None
    r = float(np.sum((residuals[:-1] * residuals[1:])[adjacent]) / np.sum(residuals**2))
    if r < 2 / math.sqrt(adjacent.sum()):
        return None
    return f"neighbouring years are alike (autocorrelation {r:.2f}), so p is too small and the limits too narrow"


def _mann_kendall(values: NDArray[np.float64]) -> tuple[int, float]:
    """S and its two-sided p for values in order of year, corrected for ties and for continuity."""
    s = int(np.triu(np.sign(values - values[:, None])).sum())
    if s == 0:
        return 0, 1.0
    n, ties = len(values), np.unique(values, return_counts=True)[1]
    variance = (n * (n - 1) * (2 * n + 5) - np.sum(ties * (ties - 1) * (2 * ties + 5))) / 18
    return s, math.erfc((abs(s) - 1) / math.sqrt(2 * variance))


def _sen_slope(years: NDArray[np.float64], values: NDArray[np.float64]) -> Uncertain:
    """The median of the slopes between all pairs of years, with the limits of Sen (1968)."""
    from scipy.stats import theilslopes

    if np.ptp(values) == 0:
        return Uncertain(0.0)
    slope, _, lower, upper = np.array(theilslopes(values, years)).tolist()
    if len(years) < _YEARS_FOR_LIMITS:
        return Uncertain(slope, note=f"limits need {_YEARS_FOR_LIMITS} years")
    return Uncertain(slope, None, lower, upper)
