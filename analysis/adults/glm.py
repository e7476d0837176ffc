"""The lognormal index: a linear model of log catch rates, brought back to their scale without bias."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from ..cautions import caution
from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, notes
from ..references import LATOUR_2012, LO_1992
from ..uncertainty import Uncertain, lognormal_ci, t_critical
from .catch_rates import CV, NEEDS, RATE_UNIT, RECORD_TYPES, SEASON, SERIES, Floats
from .year_month_model import EXACT_FIT, checked_days, design, indices_per_river, with_cautions, with_stray_note

_MANY_ZEROS = 0.05  # zeros swell the residual variance, and with it the correction for bias


@dataclass(frozen=True)
class LognormalFit:
    """The index of each year; and for each day, in the order given, its fitted log rate and residual."""

    indices: dict[Any, Uncertain]
    fitted: Floats
    residuals: Floats
    degrees_of_freedom: float


def back_transform(b: ArrayLike, s2: ArrayLike, v: ArrayLike, m: ArrayLike) -> tuple[Floats, Floats]:
    """The unbiased mean on the original scale, and its variance (Lo et al. 1992).

    b is a prediction on the log scale, v its variance, and s2 the residual variance on m degrees of freedom.
    """
    b, s2, v, m = (np.asarray(argument, dtype=float) for argument in (b, s2, v, m))
    g1 = _finney((m + 1) * (s2 - v) / (2 * m), m)
    g2 = _finney((m + 1) * (s2 - 2 * v) / m, m)
    return np.exp(b) * g1, np.exp(2 * b) * (g1**2 - g2)


def _finney(t: Floats, m: Floats) -> Floats:
    """₀F₁(m/2; m²t / (2(m+1))), summed here because SciPy's overflows for a negative t and hundreds of days."""
    z = m**2 * t / (2 * (m + 1))
    term = total = np.ones_like(z)
    for k in range(2000):
        term = term * z / ((m / 2 + k) * (k + 1))
        total = total + term
        if (np.abs(term) <= 1e-17 * np.abs(total)).all():
            break
    return total


def glm(years: ArrayLike, months: ArrayLike, rates: ArrayLike, *, constant: float = 0.001) -> LognormalFit:
    """Estimate each year's run index from a lognormal model of year and month (Latour et al. 2012, equation 3).

    ln(rate + constant) = mean + year + month. A year's index is its prediction averaged equally over the months, and
    back-transformed without bias (Lo et al. 1992). The constant stays in it.

    Args:
        years: the year of each day fished, or any other label of its season.
        months: the month of each day fished.
        rates: the catch per unit of effort of each day fished. A day with no catch is 0.
        constant: added to every rate, so that a zero has a logarithm.

    Returns:
        The index of each year, in the rates' unit, and each day's fitted value and residual on the log scale.

    With no residual variance to correct for, an index is the geometric mean over the months, √(1 × 4) and √(2 × 8):

    >>> fit = glm([2023, 2023, 2024, 2024], [3, 4, 3, 4], [1, 4, 2, 8], constant=0)
    >>> {year: round(index.value, 6) for year, index in fit.indices.items()}
    {2023: 2.0, 2024: 4.0}
    """
    years, months, values = checked_days(years, months, rates)
    fit = fit_logs(years, months, values + constant)
    return replace(fit, indices=with_stray_note(fit.indices, years, months))


def fit_logs(years: NDArray, months: NDArray, values: Floats) -> LognormalFit:
    """Fit `glm` to rates that are all above zero."""
    from statsmodels.regression.linear_model import OLS

    if values.min() <= 0:
        raise CannotEstimate("a rate of zero has no logarithm: add a constant")
    model = design(years, months)
    fit = OLS(np.log(values), model.matrix, hasconst=True).fit()
    b, v = model.year_means(fit.params, fit.cov_params())
    means, variances = back_transform(b, fit.scale, v, fit.df_resid)
    if not (np.isfinite(variances).all() and (means > 0).all()):
        raise CannotEstimate("too few days for rates so variable: the correction for bias fails")
    indices = {
        year: lognormal_ci(mean, np.sqrt(variance), t_critical(fit.df_resid))
        if variance > 0 and fit.scale > EXACT_FIT
        else Uncertain(float(mean), note="the residuals give no standard error")
        for year, mean, variance in zip(model.years, means, variances, strict=True)
    }
    return LognormalFit(indices, fit.fittedvalues, fit.resid, fit.df_resid)


def _run(inputs: Inputs) -> Iterator[Estimate]:
    residuals: list[pl.DataFrame] = []
    constant = inputs.settings.get("adults.glm_constant")

    def fit(days: pl.DataFrame) -> dict[int, Uncertain]:
        result = glm(days["season"], days["month"], days["cpue"], constant=constant)
        residuals.append(
            days.select(*SEASON, "date", fitted=pl.Series(result.fitted), residual=pl.Series(result.residuals))
        )
        zeros = (days["cpue"] == 0).sum() / days.height
        many = caution(f"{zeros:.0%} of the model's days are zeros, so use run_curve") if zeros >= _MANY_ZEROS else None
        logs = days.with_columns(log=(pl.col("cpue") + constant).log())
        indices = with_cautions(result.indices, constant=constant, logs=logs)
        return {season: replace(index, note=notes(index.note, many)) for season, index in indices.items()}

    yield from indices_per_river(inputs, fit)
    inputs.store_table("glm_fit", pl.concat(residuals) if residuals else pl.DataFrame())


METHOD = Method(
    name="glm",
    summary="Run index: lognormal model of year and month",
    needs=NEEDS,
    views=("daily_cpue",),
    record_types=RECORD_TYPES,
    run=_run,
    indices=("index",),
    pools=("year", "series"),
    description="The logarithm of the daily catch rate, plus a small constant, is modelled by year and month, with "
    "one model for each river. A year's index is its prediction averaged over the months, and returned "
    "to the scale of the catch rates with a correction for bias.",
    references=(LATOUR_2012, LO_1992),
    series=SERIES,
    quantities=(
        Quantity(
            "index",
            "Relative abundance of the adult run: the season's mean daily catch rate, by a lognormal model",
            RATE_UNIT,
        ),
        CV,
    ),
)
