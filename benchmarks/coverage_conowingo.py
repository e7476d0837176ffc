"""How often the 95% limits of the lift, tagging and age estimators cover a known truth.

python benchmarks/coverage_conowingo.py [REPLICATES]
"""

import sys
from functools import cache, partial

import numpy as np
from coverage_study import Study, Trial, expected_log, print_table, scatter
from numpy.random import Generator

from shadbook import estimators
from shadbook.analysis.uncertainty import Uncertain, Z

RUN = np.exp(-((np.arange(-30, 30) / 13) ** 2) / 2)
AGES, AGE_SHARES = np.arange(3, 9), np.array([0.05, 0.25, 0.35, 0.2, 0.1, 0.05])


@cache
def true_rate(peak: float, hours: float, step: int) -> float:
    return float(np.expm1(expected_log(peak * hours * RUN[::step], 0.5, hours).mean()))


def catch_rate(random: Generator, peak: float, hours: float, step: int = 1) -> Trial:
    """The truth is the geometric mean that these days would give on average."""
    caught = random.poisson(peak * hours * RUN[::step] * scatter(random, 0.5, len(RUN[::step])))
    return estimators.geometric_cpue(caught / hours), true_rate(peak, hours, step)


def petersen(random: Generator, marked: int, shyness: float = 1) -> Trial:
    run = 80_000
    recaptured = random.binomial(marked, 0.08 * shyness)
    return estimators.petersen(marked, random.binomial(run - marked, 0.08) + recaptured, recaptured), run


def mean_age(random: Generator) -> Trial:
    """Of 1,000 fish measured, 300 are aged."""
    ages = random.choice(len(AGES), 1000, p=AGE_SHARES)
    classes = (520 * (1 - np.exp(-0.38 * AGES[ages])) * scatter(random, 0.04, 1000) // 10).astype(int)
    aged = np.zeros((classes.max() + 1, len(AGES)))
    np.add.at(aged, (classes[:300], ages[:300]), 1)
    mean, se = estimators.age_length_key(np.bincount(classes), aged).mean(AGES)
    return Uncertain(mean, se, mean - Z * se, mean + Z * se), float(AGES @ AGE_SHARES)


def sex_ratio(random: Generator) -> Trial:
    females = random.binomial(300, 0.55)
    return estimators.sex_ratio(females, 300 - females), 0.55 / 0.45


def repeats(random: Generator, alike: bool) -> Trial:
    """Fish are taken 30 at a time. Where those of a day are `alike`, the day's share has an SD of 0.1."""
    shares = random.beta(9.2, 13.8, 10) if alike else np.full(10, 0.4)
    return estimators.repeat_spawners(int(random.binomial(30, shares).sum()), 300), 40


def readers(random: Generator, quantity: str) -> Trial:
    """The second reader is a year too low for a fifth of the fish."""
    ages = random.choice(AGES, 100, p=AGE_SHARES)
    truth = {"agreement": 80, "acv": float(20 * AGE_SHARES @ (np.sqrt(0.5) / (AGES - 0.5)))}
    return estimators.reader_agreement(ages, ages - (random.random(100) < 0.2))[quantity], truth[quantity]


STUDIES: dict[tuple[str, str], Study] = {
    ("lift_cpue", "60 days of a bell-shaped run, log SD 0.5"): partial(catch_rate, peak=50, hours=8),
    ("angler_cpue", "20 days of that run, 2 fish an hour at its peak"): partial(catch_rate, peak=2, hours=10, step=3),
    ("petersen", "400 tags, 8% of the run lifted"): partial(petersen, marked=400),
    ("petersen", "The same, 60 tags"): partial(petersen, marked=60),
    ("petersen", "400 tags, tagged fish 30% less likely to be lifted"): partial(petersen, marked=400, shyness=0.7),
    ("age_structure", "Mean age; 300 of 1,000 fish aged"): mean_age,
    ("age_structure", "Sex ratio; 300 fish"): sex_ratio,
    ("repeat_spawners", "300 fish, 40% repeat spawners"): partial(repeats, alike=False),
    ("repeat_spawners", "The same, from 10 days that differ (SD 10 points)"): partial(repeats, alike=True),
    ("reader_agreement", "Agreement; 100 fish"): partial(readers, quantity="agreement"),
    ("reader_agreement", "ACV; 100 fish"): partial(readers, quantity="acv"),
}

if __name__ == "__main__":
    print_table(STUDIES, *map(int, sys.argv[1:2]))
