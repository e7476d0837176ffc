"""How often the 95% limits of the three estimators of total mortality cover the true Z.

python benchmarks/coverage_mortality.py [REPLICATES]
"""

import sys
from collections.abc import Callable
from functools import partial

import numpy as np
from coverage_study import Study, Trial, print_table, scatter
from numpy.random import Generator

from shadbook import estimators
from shadbook.demo.population import AGES, FIRST_SPAWNING, FIRST_YEAR, STOCKS, Population, simulate

FISH, INDEX_CV = 300, 0.15
AgeCurve = Callable[[np.ndarray, np.ndarray], estimators.Estimate]


def demo_year(random: Generator) -> tuple[Population, int]:
    """A new draw of the demo's Susquehanna stock, and the place of one of the years in which it is sampled."""
    return simulate(random, STOCKS["susquehanna"]), int(random.integers(1984, 2020)) - FIRST_YEAR


def steady(random: Generator, method: AgeCurve) -> Trial:
    ages = np.arange(5, 25)
    alive = np.exp(-0.9 * ages)
    return method(ages, random.multinomial(FISH, alive / alive.sum())), 0.9


def demo_ages(random: Generator, method: AgeCurve) -> Trial:
    stock, year = demo_year(random)
    run = stock.run[year].sum(axis=(0, 2))
    return method(AGES, random.multinomial(FISH, run / run.sum())), -np.log(stock.survival[year])


def spawners(random: Generator, years: int, drift: float = 0) -> Trial:
    """`drift` is the log SD of a year's catchability, which the index's standard error does not show."""
    stock, first = demo_year(random)
    runs = stock.run[first : first + years + 1]
    size = runs.sum(axis=(1, 2, 3))
    repeats = random.binomial(FISH, runs[:, :, AGES[:, None] > FIRST_SPAWNING].sum(axis=(1, 2)) / size)
    index = size * scatter(random, INDEX_CV, years + 1) * scatter(random, drift, years + 1)
    z = estimators.spawner_mortality(index, [INDEX_CV] * (years + 1), repeats[1:], [FISH] * years)
    return z, -np.log(stock.survival[first : first + years]).mean()


STUDIES: dict[tuple[str, str], Study] = {
    ("chapman_robson", "300 fish; equal year classes, all mature"): partial(steady, method=estimators.chapman_robson),
    ("chapman_robson", "300 fish; the demo's population"): partial(demo_ages, method=estimators.chapman_robson),
    ("catch_curve", "300 fish; equal year classes, all mature"): partial(steady, method=estimators.catch_curve),
    ("catch_curve", "300 fish; the demo's population"): partial(demo_ages, method=estimators.catch_curve),
    ("spawner_mortality", "One year; the demo's population, index CV 0.15"): partial(spawners, years=1),
    ("spawner_mortality", "The same, over five years"): partial(spawners, years=5),
    ("spawner_mortality", "The same, catchability varies (log SD 0.3)"): partial(spawners, years=5, drift=0.3),
}

if __name__ == "__main__":
    print_table(STUDIES, *map(int, sys.argv[1:2]))
