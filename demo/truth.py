"""What the estimates of the synthetic project should come near."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from .nursery import GROWTH_MM_PER_DAY, LOSS_PER_DAY
from .population import (
    AGES,
    CATCHABILITY,
    FIRST_SPAWNING,
    GEAR_FACTOR,
    GROWTH_K,
    LINF_MM,
    MATURITY,
    SEXES,
    YEARS,
    Population,
    Populations,
)
from .tailrace import HATCHERY_SHARE

_COLUMNS = {
    "quantity": pl.String,
    "species": pl.String,
    "river": pl.String,
    "year": pl.Int64,
    "sex": pl.String,
    "age": pl.Int64,
    "value": pl.Float64,
}


def truth(populations: Populations) -> pl.DataFrame:
    """A row for each true figure. An empty species, river, year, sex or age stands for all of them."""
    rows = [
        ("gear_factor", None, None, None, None, None, GEAR_FACTOR),
        ("juvenile_growth_mm", "american_shad", "pamunkey", None, None, None, GROWTH_MM_PER_DAY),
        ("juvenile_loss", "american_shad", "pamunkey", None, None, None, LOSS_PER_DAY),
        ("hatchery_percent", "american_shad", "susquehanna", None, None, None, 100 * HATCHERY_SHARE),
    ]
    for sex, schedule in zip(SEXES, MATURITY, strict=True):
        rows += [("maturity", None, None, None, sex, *at_age) for at_age in zip(FIRST_SPAWNING, schedule, strict=True)]
    for population in populations.values():
        stock = population.stock
        for sex, linf, k in zip(SEXES, stock.size * LINF_MM, GROWTH_K, strict=True):
            rows += [(name, stock.species, stock.river, None, sex, None, v) for name, v in (("linf", linf), ("k", k))]
        for quantity, sex, age, values in _annual(population):
            rows += [(quantity, stock.species, stock.river, y, sex, age, v) for y, v in zip(YEARS, values, strict=True)]
    return pl.DataFrame(rows, schema=_COLUMNS, orient="row").with_columns(pl.col("value").round(4))


def _annual(population: Population) -> Iterator[tuple[str, str | None, int | None, np.ndarray]]:
    run = population.run_size.sum(axis=1)
    first_timers = population.run[:, :, AGES[:, None] == FIRST_SPAWNING].sum(axis=(1, 2))
    yield "recruits", None, None, population.recruits.round()
    yield "run_size", None, None, run.round()
    for place, sex in enumerate(SEXES):
        yield "run_size", sex, None, population.run_size[:, place].round()
        yield "mean_length", sex, None, population.mean_length_mm[:, place]
        yield "exploitation", sex, None, population.exploitation[:, place]
    for place, age in enumerate(AGES.tolist()):
        yield "run_size", None, age, population.run[:, :, place].sum(axis=(1, 2)).round()
    yield "catch_index", "female", None, CATCHABILITY * population.biomass_kg[:, 0]
    yield "z", None, None, -np.log(population.survival)
    yield "repeat_spawner_percent", None, None, 100 * (1 - first_timers / run)
