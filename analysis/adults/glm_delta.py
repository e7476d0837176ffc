"""The delta-lognormal index: how often fish are caught, times how many when they are."""

import math
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity
from ..references import LO_1992
from ..uncertainty import Uncertain, lognormal_ci, t_critical
from .catch_rates import CV, NEEDS, RATE_UNIT, RECORD_TYPES, SERIES, Floats
from .glm import fit_logs
from .year_month_model import (
    Design,
    checked_days,
    comparable_days,
    design,
    indices_per_river,
    with_cautions,
    with_stray_note,
)


def glm_delta(years: ArrayLike, months: ArrayLike, rates: ArrayLike) -> dict[Any, Uncertain]:
    """Estimate each year's run index from a delta-lognormal model of year and month (Lo et al. 1992).

    The index is the chance of a catch, from a logistic model, times the lognormal index of the days with one. Its
    variance is that of a product of independent estimates (Goodman 1960).

    Args:
        years: the year of each day fished, or any other label of its season.
        months: the month of each day fished.
        rates: the catch per unit of effort of each day fished. A day with no catch is 0.

    Returns:
        For each year its index, in the rates' unit, with its standard error and lognormal limits. A year is left out
        if its catches share no month with the other years' catches.

    A rate of 2 on half of the days, and then of 4 on three quarters of them:

    >>> indices = glm_delta([2023] * 4 + [2024] * 4, [4] * 8, [2, 2, 0, 0, 4, 4, 4, 0])
    >>> {year: round(index.value, 6) for year, index in indices.items()}
    {2023: 1.0, 2024: 3.0}
    """
    years, months, values = checked_days(years, months, rates)
    model, caught = design(years, months), values > 0
    comparable = np.flatnonzero(caught)[comparable_days(years[caught], months[caught])]
    if not len(comparable):
        raise CannotEstimate("year and month are confounded among the days with a catch")
    sizes = fit_logs(years[comparable], months[comparable], values[comparable])

    indices: dict[Any, Uncertain] = {}
    for year, p, p_variance in zip(model.years, *_presence(model, caught), strict=True):
        size = sizes.indices.get(year)
        if not caught[years == year].any():
            indices[year] = Uncertain(0.0, note="nothing was caught, so there is no standard error")
        elif size and size.se:
            variance = p**2 * size.se**2 + max(size.value**2 - size.se**2, 0) * p_variance
            indices[year] = lognormal_ci(p * size.value, math.sqrt(variance), t_critical(sizes.degrees_of_freedom))
        elif size:
            indices[year] = Uncertain(float(p * size.value), note=size.note)
    return with_stray_note(indices, years, months)


def _presence(model: Design, caught: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """Each year's chance of a catch and its variance.

    Chances are averaged over the months, not logits: a month with fish on every day has an infinite logit, which
    would put every year's chance at 1.
    """
    from statsmodels.genmod.families import Binomial
    from statsmodels.genmod.generalized_linear_model import GLM

    if caught.all():
        return np.ones(len(model.years)), np.zeros(len(model.years))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # separation is ordinary here, and the chances converge although logits do not
        fit = GLM(caught.astype(float), model.matrix, Binomial()).fit()
        chances = fit.family.link.inverse(model.grid @ fit.params)
    gradient = ((chances * (1 - chances))[..., None] * model.grid).mean(axis=1)
    return chances.mean(axis=1), np.maximum(((gradient @ fit.cov_params()) * gradient).sum(axis=1), 0)


def _run(inputs: Inputs) -> Iterator[Estimate]:
    def fit(days: pl.DataFrame) -> dict[int, Uncertain]:
        logs = days.filter(pl.col("cpue") > 0).with_columns(log=pl.col("cpue").log())
        return with_cautions(glm_delta(days["season"], days["month"], days["cpue"]), logs=logs)

    return indices_per_river(inputs, fit)


METHOD = Method(
    name="glm_delta",
    summary="Run index: delta-lognormal model of year and month, which adds no constant to zeros",
    needs=NEEDS,
    views=("daily_cpue",),
    record_types=RECORD_TYPES,
    run=_run,
    indices=("index",),
    pools=("year", "series"),
    description="The chance of a catch on a day, and the catch rate on days with one, are each modelled by year and "
    "month. A year's index is the product of the two, so days with no catch need no added constant.",
    references=(LO_1992,),
    series=SERIES,
    quantities=(
        Quantity(
            "index",
            "Relative abundance of the adult run: the chance of a catch times the catch rate on days with one",
            RATE_UNIT,
        ),
        CV,
    ),
)
