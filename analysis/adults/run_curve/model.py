"""The model behind `run_curve`: one curve of catch rate against date for a river, which each season may shift or widen.

    ln mu = a[season] + b t + c t² + spline(t) + u[season] t + w[season] t²        variance = phi[series] mu^1.5

It is fitted here because statsmodels cannot estimate the variances of penalised terms in a Tweedie model. The tests
compare the fit with that of R's mgcv.
"""

from dataclasses import dataclass

import numpy as np

from ...method import CannotEstimate
from ..catch_rates import Floats, Integers

POWER = 1.5
_SPLINE_INTERVALS, _DATES_IN_AN_INTERVAL = 8, 3  # with fewer dates, the spline could swing freely between them
# The least standard deviation of the spline's coefficients, of u and of w. A few seasons that happen to agree must not
# make the next one's timing certain: with t in standard deviations of the run, 0.25 is a shift of three or four days.
_LEAST_SD = np.array([0.1, 0.25, 0.06])
_VAGUE_PRECISION = 0.01  # keeps b and c finite where one side of the run has only zeros
_LEAST_CV = 0.05  # of a day's rate, so that rates which lie exactly on a curve can be fitted
_POOLED_DAYS = 2  # the weight of all series together in the dispersion of each, which steadies a series of few days
_SERIES_DAYS = 30  # the weight of a series in the dispersion of each of its seasons
_TOLERANCE, _MOST_STEPS, _LONGEST_STEP = 1e-3, 200, 2.0


@dataclass(frozen=True)
class Days:
    """The days fished, in order of season and date. Seasons and series are numbered from 0, and `day` is 0 on the
    earliest date of any season. Every season has a catch."""

    season: Integers
    series: Integers
    day: Integers
    rate: Floats


@dataclass(frozen=True)
class Terms:
    """The model's terms on each date: `shared` by all seasons (t, t², the spline), and a season's `own` (1, t, t²).

    The coefficients are those of the shared terms, and then a, u and w of each season in turn.
    """

    shared: Floats
    own: Floats
    seasons: int

    def matrix(self, season: Integers, day: Integers) -> Floats:
        """The design matrix for these days of these seasons."""
        own = np.zeros((len(day), self.seasons, 3))
        own[np.arange(len(day)), season] = self.own[day]
        return np.hstack([self.shared[day], own.reshape(len(day), -1)])

    def penalised(self) -> list[Integers]:
        """The columns of the spline, of u and of w."""
        first = self.shared.shape[1]
        levels = first + 3 * np.arange(self.seasons)
        return [np.arange(2, first), levels + 1, levels + 2]


@dataclass(frozen=True)
class Fit:
    """`precision` is each coefficient's penalty and `dispersion` each series' phi; `fitted`, `leverage` are by day."""

    terms: Terms
    coefficients: Floats
    covariance: Floats
    precision: Floats
    dispersion: Floats
    fitted: Floats
    leverage: Floats

    def curve(self, season: int | None) -> tuple[Floats, Floats]:
        """A season's mu on every date, and the design matrix of those dates. None gives the shape of a usual season."""
        dates = np.arange(len(self.terms.own))
        matrix = self.terms.matrix(np.full(len(dates), season or 0), dates)
        if season is None:
            matrix[:, self.terms.shared.shape[1] :] = 0
        return np.exp(matrix @ self.coefficients), matrix

    def variance(self, gradient: Floats) -> float:
        """The delta-method variance of a function of the coefficients."""
        return float(gradient @ self.covariance @ gradient)


def fit_curves(days: Days) -> Fit:
    """Fit by Newton's method, estimating the dispersions and the penalised terms' variances after each step.

    The variances are those of Schall 1991: a term's sum of squares over its effective degrees of freedom.
    """
    terms = _terms(days)
    matrix, penalised = terms.matrix(days.season, days.day), terms.penalised()
    coefficients, precision = np.zeros((2, matrix.shape[1]))
    coefficients[penalised[1] - 1] = np.log(_season_means(days, days.rate))
    precision[:2] = _VAGUE_PRECISION
    for columns, least in zip(penalised, _LEAST_SD, strict=True):
        precision[columns] = least**-2
    fitted = np.exp(matrix @ coefficients)
    dispersion = _dispersions(days, fitted, np.zeros(len(fitted)))
    for _ in range(_MOST_STEPS):
        scale = fitted ** (1 - POWER) / dispersion[days.series]
        weights = scale * ((2 - POWER) * fitted + (POWER - 1) * days.rate)
        information = (matrix.T * weights) @ matrix
        covariance = np.linalg.inv(information + np.diag(precision)).astype(float)
        step = covariance @ (matrix.T @ (scale * (days.rate - fitted)) - precision * coefficients)
        change = np.abs(matrix @ step)
        coefficients = coefficients + step / max(1, change.max() / _LONGEST_STEP)
        fitted = np.exp(np.maximum(matrix @ coefficients, -300))
        leverage = weights * ((matrix @ covariance) * matrix).sum(axis=1)
        if np.average(change, weights=weights) < _TOLERANCE:
            return Fit(terms, coefficients, covariance, precision, dispersion, fitted, leverage)
        dispersion = _dispersions(days, fitted, leverage)
        freedom = 1 - precision * np.diag(covariance)
        for columns, least in zip(penalised, _LEAST_SD, strict=True):
            variance = (coefficients[columns] ** 2).sum() / max(freedom[columns].sum(), 0.5)
            precision[columns] = 1 / max(variance, least**2)
    raise CannotEstimate("the model of the run did not converge")


def area_errors(days: Days, fit: Fit, weights: Floats) -> tuple[Floats, Floats]:
    """For each season, the variance of Σ weights × rate and its degrees of freedom.

    A season's dispersion is its series', raised towards its own if that is higher, since no one power of the mean suits
    both rich and poor years. It is never lowered: a season that had none of the rare large catches looks steady.
    Days are correlated as the series' residuals are, less so the further they are apart.
    """
    squares, expected = (np.bincount(days.season, part) for part in _scatter(days, fit.fitted, fit.leverage))
    spread = weights * fit.fitted ** (POWER / 2)
    freedom = np.bincount(days.series, 1 - fit.leverage)
    correlations = [_daily_correlation(days, fit, series) for series in range(len(freedom))]
    variances, degrees = np.empty((2, fit.terms.seasons))
    for season in range(fit.terms.seasons):
        own = days.season == season
        series, day = days.series[own][0], days.day[own]
        spare = (1 - fit.leverage[own]).sum()
        excess = max(squares[season] / expected[season] - fit.dispersion[series], 0)
        phi = fit.dispersion[series] + excess * spare / (spare + _SERIES_DAYS)
        variances[season] = phi * spread[own] @ correlations[series] ** np.abs(day[:, None] - day) @ spread[own]
        degrees[season] = freedom[series] / 2 + _POOLED_DAYS
    return variances, degrees


def _terms(days: Days) -> Terms:
    """t is the date in standard deviations from the middle of the run, both roughly, so that u and w have one meaning
    however long the fishing went on."""
    from scipy.interpolate import BSpline

    dates = np.arange(days.day.max() + 1)
    # A short season says little about where the middle is.
    shares = days.rate * (np.bincount(days.season) / _season_means(days, days.rate))[days.season]
    middle = np.average(days.day, weights=shares)
    t = (dates - middle) / max(np.sqrt(np.average((days.day - middle) ** 2, weights=shares)), 1)
    intervals = min(_SPLINE_INTERVALS, len(np.unique(days.day)) // _DATES_IN_AN_INTERVAL)
    knots = np.arange(-3, intervals + 4) / intervals
    spline = BSpline.design_matrix(dates / dates[-1], knots, 3).toarray()
    return Terms(np.column_stack([t, t**2, spline]), np.vander(t, 3, increasing=True), int(days.season.max()) + 1)


def _season_means(days: Days, values: Floats) -> Floats:
    return np.bincount(days.season, values) / np.bincount(days.season)


def _scatter(days: Days, fitted: Floats, leverage: Floats) -> tuple[Floats, Floats]:
    """Each day's squared residual and what it would be at a dispersion of 1, both relative to its season's level.

    The ratio of their sums estimates the dispersion. Pearson's statistic would be ruled by one fish caught where
    almost none was expected, which hardly moves an area.
    """
    level = _season_means(days, fitted**POWER)[days.season]
    squares = np.maximum((days.rate - fitted) ** 2, (_LEAST_CV * fitted) ** 2)
    return squares / level, np.maximum(1 - leverage, 0.01) * fitted**POWER / level


def _dispersions(days: Days, fitted: Floats, leverage: Floats) -> Floats:
    squares, expected = (np.bincount(days.series, part) for part in _scatter(days, fitted, leverage))
    return (squares + _POOLED_DAYS * squares.sum() / expected.sum()) / (expected + _POOLED_DAYS)


def _daily_correlation(days: Days, fit: Fit, series: int) -> float:
    """The correlation of residuals one day apart, from the series' closest days; never below zero."""
    gaps = np.diff(days.day)
    pairs = (np.diff(days.season) == 0) & (days.series[1:] == series)
    if not pairs.any():
        return 0.0
    gap = np.quantile(gaps[pairs], 0.25, method="lower")
    first = np.flatnonzero(pairs & (gaps <= gap))
    residuals = (days.rate - fit.fitted) / np.sqrt(_season_means(days, fit.fitted**POWER))[days.season]
    before, after = residuals[first], residuals[first + 1]
    correlation = 2 * before @ after / max(before @ before + after @ after, 1e-300)
    # The fit takes up part of any slow swing, which lowers the correlation by about the mean leverage.
    absorbed = fit.leverage[first].mean()
    return float(np.clip(correlation + absorbed * (1 - correlation), 0, 0.9) ** (1 / gap))
