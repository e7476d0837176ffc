"""The gamma index: the lognormal model's factors, with errors that need no back-transformation."""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity
from ..references import LATOUR_2012
from ..uncertainty import Uncertain, lognormal_ci, t_critical
from .catch_rates import CV, NEEDS, RATE_UNIT, RECORD_TYPES, SERIES
from .year_month_model import EXACT_FIT, checked_days, design, indices_per_river, with_cautions, with_stray_note


def glm_gamma(
    years: ArrayLike, months: ArrayLike, rates: ArrayLike, *, constant: float = 0.001
) -> dict[Any, Uncertain]:
    """Estimate each year's run index from a gamma model of year and month (Latour et al. 2012, equation 2).

    ln E(rate + constant) = mean + year + month. A year's index is its prediction, averaged equally over the months on
    the log scale. The constant stays in it.

    Args:
        years: the year of each day fished, or any other label of its season.
        months: the month of each day fished.
        rates: the catch per unit of effort of each day fished. A day with no catch is 0.
        constant: added to every rate, since a gamma variable cannot be zero.

    Returns:
        For each year its index, in the rates' unit, with its standard error and lognormal limits.

    With one month, an index is the year's mean rate:

    >>> indices = glm_gamma([2023, 2023, 2024, 2024], [4, 4, 4, 4], [1, 3, 5, 9], constant=0)
    >>> {year: round(index.value, 3) for year, index in indices.items()}
    {2023: 2.0, 2024: 7.0}
    """
    from statsmodels.genmod.families import Gamma, links
    from statsmodels.genmod.generalized_linear_model import GLM

    years, months, values = checked_days(years, months, rates)
    if values.min() + constant <= 0:
        raise CannotEstimate("a gamma model cannot take a rate of zero: add a constant")
    model = design(years, months)
    start = np.linalg.lstsq(model.matrix, np.log(values + constant))[0]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a fit that goes wrong is refused below
        # The usual reweighted least squares diverges on zeros among large catches; a trust region does not.
        fit = GLM(values + constant, model.matrix, Gamma(links.Log())).fit(
            start, 500, "minimize", min_method="trust-exact", max_start_irls=0, cov_type="eim", gtol=1e-9
        )
    if not np.abs(model.matrix.T @ ((values + constant) / fit.mu - 1)).max() < 1e-5 * len(values):
        raise CannotEstimate("the gamma model did not converge")
    b, v = model.year_means(fit.params, fit.cov_params())
    indices = {
        year: lognormal_ci(mean, mean * cv, t_critical(fit.df_resid))
        if fit.scale > EXACT_FIT
        else Uncertain(float(mean), note="the residuals give no standard error")
        for year, mean, cv in zip(model.years, np.exp(b), np.sqrt(v), strict=True)
    }
    return with_stray_note(indices, years, months)


def _run(inputs: Inputs) -> Iterator[Estimate]:
    constant = inputs.settings.get("adults.glm_constant")

    def fit(days: pl.DataFrame) -> dict[int, Uncertain]:
        indices = glm_gamma(days["season"], days["month"], days["cpue"], constant=constant)
        return with_cautions(indices, constant=constant)

    return indices_per_river(inputs, fit)


METHOD = Method(
    name="glm_gamma",
    summary="Run index: gamma model of year and month",
    needs=NEEDS,
    views=("daily_cpue",),
    record_types=RECORD_TYPES,
    run=_run,
    indices=("index",),
    pools=("year", "series"),
    description="The daily catch rate, plus a small constant, is modelled by year and month with gamma errors and a "
    "log link. A year's index is its prediction averaged over the months on the log scale.",
    references=(LATOUR_2012,),
    series=SERIES,
    quantities=(
        Quantity(
            "index",
            "Relative abundance of the adult run: the season's mean daily catch rate, by a gamma model",
            RATE_UNIT,
        ),
        CV,
    ),
)
