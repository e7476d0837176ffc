"""How often the 95% limits of run counts, sizes and trends cover a known truth.

python benchmarks/coverage_monitoring.py [REPLICATES]
"""

import sys
from functools import partial

import numpy as np
from coverage_study import Study, Trial, print_table, scatter
from numpy.random import Generator

from shadbook import estimators

DAYS = np.arange("2024-04-01", "2024-05-21", dtype="datetime64[D]")
RUN = np.exp(-((np.arange(-25, 25) / 9) ** 2) / 2)


def counts(random: Generator, each: int = 2, sd: float = 0.7, missed: float = 0) -> Trial:
    """`each` of the 24 intervals of a period are counted. The truth is the fish that passed in all of them."""
    passed = random.poisson(20 * RUN[:, None, None] * scatter(random, sd, (len(DAYS), 3, 24)))
    drawn = random.random(passed.shape).argsort(axis=2) < each
    day, period, interval = np.nonzero(drawn & (random.random((len(DAYS), 3, 1)) >= missed))
    run = estimators.run_size(DAYS[day], 7 + 4 * period + interval / 6, passed[day, period, interval])
    return run.total, passed.sum()


def mean_length(random: Generator, day_sd: float) -> Trial:
    lengths = np.repeat(random.normal(450, day_sd, 10), 20) + random.normal(0, 35, 200)
    return estimators.mean_size(lengths), 450


def curves(random: Generator, quantity: str) -> Trial:
    ages = random.choice(np.arange(3, 10), 500, p=[0.05, 0.25, 0.35, 0.2, 0.09, 0.04, 0.02])
    lengths = 520 * (1 - np.exp(-0.38 * ages)) * scatter(random, 0.04, 500)
    if quantity == "b":
        return estimators.length_weight(lengths, 1.6e-5 * lengths**3 * scatter(random, 0.06, 500))["b"], 3
    return estimators.von_bertalanffy(ages, lengths)[quantity], {"linf": 520, "k": 0.38}[quantity]


def trend(random: Generator, quantity: str, correlation: float = 0) -> Trial:
    years = np.arange(20)
    errors = np.linalg.cholesky(correlation ** np.abs(years - years[:, None])) @ random.normal(0, 5, 20)
    return estimators.trend(years, 50 - years + errors)[quantity], -1


STUDIES: dict[tuple[str, str], Study] = {
    ("run_size", "50 days, two counts in each of three periods, log SD 0.7"): counts,
    ("run_size", "The same, in dense schools (log SD 1.5)"): partial(counts, sd=1.5),
    ("run_size", "Log SD 0.7, a tenth of the periods not counted"): partial(counts, missed=0.1),
    ("size", "Mean length; 200 fish"): partial(mean_length, day_sd=0),
    ("size", "The same, from 10 days that differ (SD 12 mm)"): partial(mean_length, day_sd=12),
    ("size", "`b`; 500 fish"): partial(curves, quantity="b"),
    ("size", "`linf`; 500 fish of ages 3 to 9"): partial(curves, quantity="linf"),
    ("size", "`k`; the same fish"): partial(curves, quantity="k"),
    ("trend", "`slope`; 20 independent years"): partial(trend, quantity="slope"),
    ("trend", "`slope`; autocorrelation 0.5"): partial(trend, quantity="slope", correlation=0.5),
    ("trend", "`sen_slope`; 20 independent years"): partial(trend, quantity="sen_slope"),
    ("trend", "`sen_slope`; autocorrelation 0.5"): partial(trend, quantity="sen_slope", correlation=0.5),
}

if __name__ == "__main__":
    print_table(STUDIES, *map(int, sys.argv[1:2]))
